#include "method/engine.h"

#include "method/linearisation.h"

void problem_list_formulas(term_vec *out, const problem *p)
{
    vec_append(out, p->facts.data, p->facts.size);
    vec_append(out, p->assumptions.data, p->assumptions.size);
}

void problem_survey(problem *p)
{
    term_vec formulas = {0}, nodes = {0};
    problem_list_formulas(&formulas, p);
    term_list_nodes(&nodes, p->store, formulas.data, formulas.size);
    features f = {.nodes = nodes.size};
    VEC_EACH (t, &nodes) {
        const term_node *node = term_at(p->store, *t);
        f.products += node->kind == KIND_PRODUCT ||
                      (kind_is_division(node->kind) && !term_constant(p->store, node->args[1]));
        f.reals += node->sort == SORT_REAL;
        f.uninterpreted += node->kind == KIND_APPLY || node->sort >= SORT_USER;
    }
    p->features = f;
    vec_clear(&formulas);
    vec_clear(&nodes);
}

void problem_clear(problem *p)
{
    if (p->linearisation)
        linearisation_free(p->linearisation);
    p->linearisation = NULL;
    vec_clear(&p->facts);
    vec_clear(&p->assumptions);
    vec_clear(&p->core);
    model_clear(&p->model);
}
