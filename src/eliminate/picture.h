/* What is to be drawn, in the coordinates of the variables, and how that is written as SVG. */
#pragma once

#include "base/text.h"

typedef struct axis {
    const char *name;
    double low, high;
    bool is_integer;
} axis;

typedef enum mark_kind {
    MARK_AREA, /* a rectangle from one corner to the other */
    MARK_OPEN_BORDER,
    MARK_BORDER,
    MARK_HOLE, /* these two are single points that stand out */
    MARK_POINT,
    MARK_KINDS
} mark_kind;

typedef struct mark {
    mark_kind kind;
    double at[2], to[2];
} mark;

/* With one axis, the second coordinate runs from -1 to 1. */
typedef struct picture {
    uint32_t dimensions;
    axis axes[2];
    VEC(mark) marks;
} picture;

void picture_write(text *svg, const picture *p);
