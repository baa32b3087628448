/* The contents of single objects, as arrays. A region is one field in each element of an object.
 * The regions of an object may overlap, and a write that does not fit one leaves nothing known of
 * it. */
#pragma once

#include "program/pointers.h"

typedef struct region {
    uint32_t object;
    int64_t pitch, start; /* in bytes: between elements, and from an element to the field */
    word type;            /* of a part of a pointer, with the bits of the pointer */
    bool is_flag;         /* an element is 1 if the field is set, and else 0 */
    term array, first;    /* its variable, and its value when the program starts */
} region;

typedef struct regions {
    program *program;
    pointers pointers;
    VEC(region) all;
    VEC(bitset) live; /* by node, those that may still be read */
    map fresh;        /* by edge and region, the variable for what is not known */
    term index;       /* the variable of every `forall` */
    term inner_index; /* but of one inside another */
} regions;

void regions_init(regions *r, program *p);
void regions_clear(regions *r);

/* Does to the arrays, which are by region, what an operation does with these arguments. Returns
 * what a load gives, or NONE. */
term regions_apply(term *arrays, regions *r, uint32_t index, const term *args);

/* The region with this variable, or NULL. */
const region *regions_find(const regions *r, term array);
