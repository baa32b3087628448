/* What the linearisation gives to the other engines, and takes from them. */
#pragma once

#include "smt/linearisation.h"

/* Publishes the literals and the bounds on variables that it has found to follow from the facts. */
void sharing_give(linearisation *lin);

/* Asserts the findings of other threads, and moves towards the hint. */
void sharing_take(linearisation *lin);
