/* Shortens a sum of bits before it is added up. */
#pragma once

#include "engine/blast/word.h"

/* Joins the bits of each wire, and writes a + b - (a and b) as one gate, and likewise
 * a + b - 2 (a and b). So an `or` that is spelt as arithmetic needs no adder. */
void tally_regroup(circuit *c, tally *t);
