/* The stack as cubes, in SMT-LIB text. */
#include "context/internal.h"

#include "solver/cubes.h"
#include "term/expand.h"
#include "term/print.h"
#include "term/relation.h"

static void print_atom(text *out, const term_store *store, term atom)
{
    const term_node *node = term_at(store, atom);
    if (!kind_is_comparison(node->kind)) {
        print_term(out, store, atom);
        return;
    }
    budget unlimited = {0};
    budget_lift(&unlimited);
    ring polynomials;
    term_vec leaves = {0};
    ring_init(&polynomials, &unlimited);
    mpoly p = {0};
    term_expand_over(&p, &polynomials, store, node->args[0], &leaves);
    print_relation(out, &(notation){&polynomials, store, leaves.data, false}, &p,
                   node->kind == KIND_ZERO);
    linear_clear(&p);
    ring_clear(&polynomials);
    vec_clear(&leaves);
}

const char *context_split(text_vec *cubes, context *c, uint32_t count)
{
    solver *s = c->solver;
    cube_list found = {0};
    context_prepare(c);
    cubes_split(&found, s, count);
    VEC_EACH (cube, &found) {
        text out = {0};
        VEC_EACH (literal, cube) {
            text_add(&out, term_is_negated(*literal) ? "(assert (not " : "(assert ");
            print_atom(&out, &s->store, term_positive(*literal));
            text_add(&out, term_is_negated(*literal) ? "))\n" : ")\n");
        }
        vec_push(cubes, out);
    }
    cube_list_clear(&found);
    return s->env.budget.stopped ? solver_reason_unknown(s) : NULL;
}
