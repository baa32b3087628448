/* Integer powers with variable exponents, by incremental linearisation, after Frohn and Giesl's
 * "Satisfiability Modulo Exponential Integer Arithmetic". */
#pragma once

#include "theory/host.h"

void powers_join(const theory_host *host);
