/* Puts a model of the ground problem before the caller's judge. */
#pragma once

#include "instantiate/ground.h"
#include "instantiate/instances.h"

/* The model is that of the present round. If the judge does not accept it, its objections become
 * candidates. */
bool trial_is_accepted(instances *n, ground *g, bool is_last);
