/* The theories of a linearisation, beside linear arithmetic. */
#pragma once

#include "smt/linearisation.h"

/* Sets up the host and the E-graph, and has every theory join. No term is encoded yet. */
void theories_join(linearisation *lin);

/* Asks the theories in turn, until one does not accept. */
final_result theories_check(linearisation *lin, const valuation *v);

/* The same for the last solution of the search, whose `leaves` are traced. */
final_result theories_check_solution(linearisation *lin);

/* Adds their parts of the valuation that all have just accepted. */
void theories_complete_model(const linearisation *lin, model *m);
