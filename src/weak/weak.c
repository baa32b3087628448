/* The search of the weak theory, and its link to linear arithmetic. */
#include "weak/weak.h"

#include "smt/support.h"
#include "term/evaluate.h"

/* Integer steps after which cutting planes take over, as branching alone need not end. */
enum { PATIENCE = 300 };

void weak_init(weak *w, env *e, term_store *store, ring *r, uint32_t reserved,
               const term_vec *formulas, const term_vec *assumptions)
{
    *w = (weak){.env = e, .asserted = formulas->size};
    weak_form_init(&w->form, store, r, reserved);
    cone_init(&w->cone, e, r);
    VEC_EACH (formula, formulas)
        vec_push(&w->roots, weak_form_skeleton(&w->form, *formula));
    VEC_EACH (formula, assumptions)
        vec_push(&w->roots, weak_form_skeleton(&w->form, *formula));
    encoder_init(&w->encoder, e, store, &w->roots);
    for (uint32_t i = 0; i < w->roots.size; i++) {
        if (i < w->asserted)
            encoder_assert(&w->encoder, w->roots.data[i]);
        else
            vec_push(&w->assumed, encoder_literal(&w->encoder, w->roots.data[i]));
    }
}

void weak_clear(weak *w)
{
    VEC_EACH (frame, &w->frames) {
        vec_clear(&frame->atoms);
        vec_clear(&frame->zeros.members);
    }
    vec_clear(&w->frames);
    cone_clear(&w->cone);
    encoder_clear(&w->encoder);
    weak_form_clear(&w->form);
    index_vec *lists[] = {&w->roots, &w->assumed, &w->columns, &w->held, &w->denied, &w->flags};
    for (uint32_t i = 0; i < LENGTH(lists); i++)
        vec_clear(lists[i]);
}

lit weak_linear_literal(weak *w, const mpoly *p, int sign, bool is_equation)
{
    arith *a = w->encoder.arith;
    linear form = {.constant = rat_copy(mpoly_constant(p))};
    VEC_EACH (entry, &p->entries) {
        monomial m = entry->var;
        if (m != MONOMIAL_ONE && index_vec_get(&w->columns, m) == NONE)
            index_vec_set(&w->columns, m,
                          arith_add_column(a, bitset_has(&w->form.integers, m),
                                           monomial_at(w->form.ring, m)->degree > 1));
        if (m != MONOMIAL_ONE)
            linear_push(&form, &entry->coef, w->columns.data[m]);
    }
    linear_divide(&form, RAT(sign));
    return is_equation ? arith_eq(a, &form) : arith_ge(a, &form);
}

static lit guard_literal(weak *w, uint32_t atom)
{
    return encoder_literal(&w->encoder, w->form.atoms.data[atom].guard);
}

void weak_learn(weak *w, const bitset *origins, lit conclusion)
{
    lit_vec clause = {0};
    BITSET_EACH (atom, origins)
        vec_push(&clause, lit_not(guard_literal(w, atom)));
    vec_push(&clause, conclusion);
    cdcl_add_clause(w->encoder.core, RULE_CONE, clause.data, clause.size, GROUP_ALWAYS);
    vec_clear(&clause);
}

static void add_implication(weak *w, lit premise, lit conclusion)
{
    cdcl_add_clause(w->encoder.core, RULE_CLAUSE_FORM, (lit[]){lit_not(premise), conclusion}, 2,
                    GROUP_ALWAYS);
}

/* A consistent cone has a point with integer values for the integers. Without integers, it has
 * one that is off all of any finitely many planes outside its ideal. */
static void link_atom(weak *w, uint32_t atom)
{
    const mpoly *p = weak_form_polynomial_of(&w->form, atom);
    weak_kind kind = w->form.atoms.data[atom].kind;
    bool is_generic = !w->form.integers.size;
    lit guard = guard_literal(w, atom);
    if (kind == WEAK_POSITIVE && is_generic)
        add_implication(w, guard, lit_not(weak_linear_literal(w, p, -1, false)));
    else if (kind != WEAK_INTEGER)
        add_implication(w, guard, weak_linear_literal(w, p, 1, kind == WEAK_ZERO));
    if (kind == WEAK_ZERO && is_generic)
        add_implication(w, lit_not(guard), lit_not(weak_linear_literal(w, p, 1, true)));
}

static void prepare(weak *w)
{
    VEC_EACH (definition, &w->form.definitions) {
        vec_insert(&w->roots, w->asserted, *definition);
        encoder_assert(&w->encoder, *definition);
        w->asserted++;
    }
    w->form.definitions.size = 0;
    encoder_flush(&w->encoder);
    for (uint32_t i = 0; i < w->form.atoms.size && !budget_stopped(&w->env->budget); i++)
        if (encoder_handle(&w->encoder, w->form.atoms.data[i].guard) != NONE)
            link_atom(w, i);
    w->is_prepared = true;
}

static void read_solution(weak *w, uint32_t excluded)
{
    term_vec comparisons = {0}, leaves = {0};
    support_trace(&comparisons, &leaves, &w->encoder, &w->roots);
    w->held.size = w->denied.size = w->flags.size = 0;
    VEC_EACH (leaf, &leaves) {
        uint32_t atom = map_get(&w->form.atom_by_guard, *leaf);
        bool is_true = encoder_truth(&w->encoder, *leaf) > 0;
        index_vec *list = atom == NONE ? &w->flags : (is_true ? &w->held : &w->denied);
        vec_push(list, atom == NONE ? *leaf ^ !is_true : atom);
    }
    if (excluded != NONE)
        vec_push(&w->denied, excluded);
    vec_clear(&comparisons);
    vec_clear(&leaves);
}

static answer search(weak *w, uint32_t excluded)
{
    encoder *e = &w->encoder;
    for (uint32_t steps = 0;;) {
        answer result = cdcl_solve(e->core);
        if (result != ANSWER_SAT)
            return result;
        if (steps < PATIENCE && !arith_settle_integers(e->arith)) {
            steps++;
            continue;
        }
        if (!arith_settle_values(e->arith))
            continue;
        steps = 0;
        read_solution(w, excluded);
        result = weak_build_model(w);
        if (result != ANSWER_UNSAT)
            return result;
    }
}

answer weak_check(weak *w, const mpoly *excluded)
{
    if (!w->is_prepared)
        prepare(w);
    if (w->form.failed || budget_out(&w->env->budget))
        return ANSWER_UNKNOWN;
    uint32_t given = w->assumed.size, atom = NONE;
    if (excluded) {
        mpoly copy = linear_copy(excluded);
        atom = weak_form_atom(&w->form, WEAK_NONNEGATIVE, &copy);
        vec_push(&w->assumed, lit_not(guard_literal(w, atom)));
        /* One polynomial outside the cone is negative at a point of it, which is integral unless
         * integers and reals mix. */
        if (!w->form.has_reals || !w->form.integers.size)
            vec_push(&w->assumed, lit_not(weak_linear_literal(w, excluded, 1, false)));
    }
    cdcl_assume(w->encoder.core, w->assumed.data, w->assumed.size, w->assumed.size);
    w->assumed.size = given;
    return search(w, atom);
}

void weak_block(weak *w)
{
    bitset atoms = {0};
    VEC_EACH (atom, &w->held)
        bitset_add(&atoms, *atom);
    weak_learn(w, &atoms, LIT_FALSE);
    vec_clear(&atoms);
}

bool weak_confirm(weak *w)
{
    const term_store *store = w->form.store;
    model truths = {0};
    VEC_EACH (flag, &w->flags)
        model_set(&truths, term_at(store, *flag)->symbol, REAL(RAT(!term_is_negated(*flag))));
    bool ok = cone_is_consistent(&w->cone);
    for (uint32_t i = 0; ok && i < w->form.atoms.size; i++) {
        answer holds = weak_holds(NULL, w, i);
        model_set(&truths, term_at(store, w->form.atoms.data[i].guard)->symbol,
                  REAL(RAT(holds == ANSWER_SAT)));
        ok = holds != ANSWER_UNKNOWN;
    }
    evaluator e;
    evaluator_init(&e, store, &truths, &w->env->budget);
    ok = ok && evaluator_confirms(&e, w->roots.data, w->roots.size);
    evaluator_clear(&e);
    model_clear(&truths);
    return ok;
}
