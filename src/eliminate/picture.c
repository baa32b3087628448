#include "eliminate/picture.h"

#include <math.h>

enum { LEFT = 84, TOP = 20, SIZE = 480, BAND = 48, RIGHT = 28, BOTTOM = 84, ABOUT_TICKS = 7 };

#define AREA "#b5d4ee"
#define INCLUDED "#14508c"
#define EXCLUDED "#e08214"

static const char *const styles[MARK_KINDS] = {
    [MARK_AREA] = "fill=\"" AREA "\"",
    [MARK_OPEN_BORDER] = "stroke=\"" EXCLUDED "\" stroke-width=\"18\"",
    [MARK_BORDER] = "stroke=\"" INCLUDED "\" stroke-width=\"24\"",
    [MARK_HOLE] = "stroke=\"" EXCLUDED "\" stroke-width=\"70\"",
    [MARK_POINT] = "stroke=\"" INCLUDED "\" stroke-width=\"70\"",
};

static int height_of(const picture *p)
{
    return p->dimensions == 2 ? SIZE : BAND;
}

/* In tenths of a pixel, as whole numbers do not depend on the locale. */
static long place(const picture *p, uint32_t which, double value)
{
    const axis *a = &p->axes[which];
    double part = fmin(1, fmax(0, (value - a->low) / (a->high - a->low)));
    return lround(10 * (which ? TOP + (1 - part) * height_of(p) : LEFT + part * SIZE));
}

static void write_name(text *svg, const char *name)
{
    for (const char *c = name; *c; c++) {
        if (strchr("<>&", *c))
            text_format(svg, "&#%d;", *c);
        else
            vec_push(svg, (unsigned char)*c < ' ' ? (char)' ' : *c);
    }
}

static void write_marks(text *svg, const picture *p, mark_kind kind)
{
    text_format(svg, "<path transform=\"scale(.1)\" %s d=\"", styles[kind]);
    VEC_EACH (m, &p->marks) {
        if (m->kind != kind)
            continue;
        long x = place(p, 0, m->at[0]), y = place(p, 1, m->at[1]);
        text_format(svg, "M%ld %ld", x, y);
        if (kind == MARK_AREA)
            text_format(svg, "H%ldV%ldH%ldz", place(p, 0, m->to[0]), place(p, 1, m->to[1]), x);
        else
            text_add(svg, "h.1");
    }
    text_add(svg, "\"/>\n");
}

/* 1, 2 or 5 times a power of ten. */
static double tick_step(const axis *a)
{
    double rough = (a->high - a->low) / ABOUT_TICKS, unit = pow(10, floor(log10(rough)));
    double step = unit * (rough > 5 * unit ? 10 : (rough > 2 * unit ? 5 : 2));
    return a->is_integer ? fmax(1, step) : step;
}

static void write_axis(text *svg, const picture *p, uint32_t which)
{
    const axis *a = &p->axes[which];
    int bottom = TOP + height_of(p);
    double step = tick_step(a), first = ceil(a->low / step);
    for (int i = 0; i <= 2 * ABOUT_TICKS && (first + i) * step <= a->high; i++) {
        double value = (first + i) * step + 0.0;
        long at = (place(p, which, value) + 5) / 10;
        const char *opacity = fabs(value) < step / 2 ? ".5" : ".12";
        text_format(svg, "<path stroke=\"black\" stroke-opacity=\"%s\" ", opacity);
        if (which)
            text_format(svg, "d=\"M%d %ldh%d\"/><text x=\"%d\" y=\"%ld\" text-anchor=\"end\">",
                        LEFT, at, SIZE, LEFT - 8, at + 4);
        else
            text_format(svg, "d=\"M%ld %dV%d\"/><text x=\"%ld\" y=\"%d\">", at, TOP, bottom, at,
                        bottom + 18);
        text_format(svg, "%.10g</text>\n", value);
    }
    if (which)
        text_format(svg, "<text transform=\"translate(22 %d) rotate(-90)\"", TOP + SIZE / 2);
    else
        text_format(svg, "<text x=\"%d\" y=\"%d\"", LEFT + SIZE / 2, bottom + 42);
    text_add(svg, " font-size=\"16\" font-style=\"italic\">");
    write_name(svg, a->name);
    text_add(svg, "</text>\n");
}

static void write_key(text *svg, int x, int y, const char *colour, const char *words)
{
    text_format(svg,
                "<rect x=\"%d\" y=\"%d\" width=\"12\" height=\"12\" fill=\"%s\"/>"
                "<text x=\"%d\" y=\"%d\" text-anchor=\"start\">%s</text>\n",
                x, y - 11, colour, x + 18, y, words);
}

void picture_write(text *svg, const picture *p)
{
    int width = LEFT + SIZE + RIGHT, height = TOP + height_of(p) + BOTTOM;
    text_format(svg,
                "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
                "viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"13\" "
                "text-anchor=\"middle\" stroke-linecap=\"round\">\n"
                "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
                width, height, width, height);
    write_marks(svg, p, MARK_AREA);
    for (uint32_t which = 0; which < p->dimensions; which++)
        write_axis(svg, p, which);
    text_format(svg, "<path fill=\"none\" stroke=\"#555\" d=\"M%d %dh%dv%dH%dz\"/>\n", LEFT, TOP,
                SIZE, height_of(p), LEFT);
    for (mark_kind kind = MARK_AREA + 1; kind < MARK_KINDS; kind++)
        write_marks(svg, p, kind);
    write_key(svg, LEFT, height - 14, AREA, "holds");
    write_key(svg, LEFT + 90, height - 14, INCLUDED, "holds on this line or point");
    write_key(svg, LEFT + 310, height - 14, EXCLUDED, "excluded border");
    text_add(svg, "</svg>\n");
}
