/* One circuit for a problem over the integers, with each variable limited to a width. */
#pragma once

#include "engine/blast/word.h"
#include "method/engine.h"
#include "term/range.h"

typedef struct blaster {
    problem *problem;
    circuit circuit;
    uint32_t width;
    bool is_exact;  /* no solution was cut off */
    bool is_broken; /* it got too large to finish */
    ranges ranges;
    term_walk walk;
    VEC(word) words; /* by node; a formula has one bit */
    byte_vec has_word;
    term_vec variables;
    term_vec side_conditions;
    wire_vec assumptions;
} blaster;

void blaster_build(blaster *b, problem *p, uint32_t width);
void blaster_clear(blaster *b);

/* After SAT, sets the problem's model. */
void blaster_take_model(blaster *b);
