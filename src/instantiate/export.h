/* The lemmas of a refutation, for a certificate. */
#pragma once

#include "instantiate/ground.h"
#include "instantiate/instances.h"

/* Sets the query's `made` and `values`. */
void export_instances(instantiation *query, ground *g, const instances *n);
