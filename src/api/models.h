/* Models in terms of the pool. */
#pragma once

#include "api/handles.h"

struct conifer_model {
    pool *pool;
    expr_model values; /* it has an entry without arguments for each of the symbols */
    expr_vec symbols;
    expr_vec members; /* of declared sorts; they are held */
};

/* Makes sure that the solver has the `model` of its verdict, or fails. */
bool api_need_model(conifer_solver *s);

/* For a model that is not among the users of its pool. It needs the lock. */
void model_discard(conifer_model *m);
