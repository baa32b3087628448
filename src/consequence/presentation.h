/* Puts polynomial relations in the form that users see. */
#pragma once

#include "algebra/polyhedron.h"

/* Drops what the others imply, as far as the turn allows, and sorts the rest. `is_minimal` says
 * that they are a Groebner basis and positives that a map of cones left. */
void relations_present(polyhedron *relations, ring *r, const byte_vec *roles, env *e,
                       bool is_minimal);
