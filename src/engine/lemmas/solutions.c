/* Equations over the integers that have few solutions even over the reals. Their Groebner basis
 * holds linear equations, and for each variable a polynomial whose integer roots are its only
 * possible values. The size of those values hardly matters. */
#include "engine/lemmas/refiner.h"

#include "algebra/eliminant.h"
#include "nra/justify.h"
#include "poly/real.h"
#include "term/build.h"
#include "term/expand.h"

enum { MAX_EQUATIONS = 100, MAX_SUMMANDS = 100, MAX_ELIMINANT_DEGREE = 100 };

typedef struct integer_system {
    refiner *refiner;
    signs equations;
    VEC(struct equation {
        index_vec variables;
        bool is_dropped, has_few_zeros;
    }) about;
    index_vec uses; /* by variable: the equations that have it and are not dropped */
    basis ideal;
} integer_system;

static const mpoly *equation_at(const integer_system *x, uint32_t i)
{
    return &x->equations.system.facts.data[i].p;
}

/* Returns false if there are too many, or none with a product. */
static bool list_equations(term_vec *out, const linearisation *lin)
{
    bool has_product = false;
    VEC_EACH (atom, &lin->atoms) {
        const term_node *p = term_at(lin->store, term_at(lin->store, *atom)->args[0]);
        if (term_is(lin->store, *atom, KIND_ZERO) && !term_is_negated(*atom) &&
            p->sort == SORT_INT && p->arity <= MAX_SUMMANDS && p->degree <= MAX_ELIMINANT_DEGREE) {
            vec_push(out, *atom);
            has_product = has_product || p->degree > 1;
        }
    }
    return has_product && out->size <= MAX_EQUATIONS;
}

static void survey(integer_system *x)
{
    ring *r = &x->equations.ring;
    vec_fill(&x->uses, x->equations.leaves.size, 0);
    for (uint32_t i = 0; i < x->equations.literals.size; i++) {
        struct equation e = {0};
        mpoly_vec squared = {0};
        mpoly_variables(&e.variables, r, equation_at(x, i));
        e.has_few_zeros = mpoly_degree(r, equation_at(x, i)) > 1 &&
                          (e.variables.size == 1 ||
                           update_real_radical(&squared, r, equation_at(x, i)) == RADICAL_SQUARES);
        mpoly_vec_clear(&squared);
        VEC_EACH (var, &e.variables)
            x->uses.data[*var]++;
        vec_push(&x->about, e);
    }
}

/* An equation with a variable of its own says next to nothing of the others. */
static void drop_definitions(integer_system *x)
{
    for (bool changed = true; changed;) {
        changed = false;
        VEC_EACH (e, &x->about) {
            bool defines = false;
            VEC_EACH (var, &e->variables)
                defines = defines || x->uses.data[*var] == 1;
            if (!defines || e->is_dropped || e->has_few_zeros)
                continue;
            changed = e->is_dropped = true;
            VEC_EACH (var, &e->variables)
                x->uses.data[*var]--;
        }
        budget_spend(x->equations.ring.budget, 4 * (uint64_t)x->about.size);
    }
}

/* Whether what is left has a product, and no more variables than equations. */
static bool looks_determined(const integer_system *x)
{
    uint32_t equations = 0, variables = 0, degree = 0;
    for (uint32_t i = 0; i < x->about.size; i++) {
        if (x->about.data[i].has_few_zeros)
            return true;
        if (!x->about.data[i].is_dropped) {
            equations++;
            degree = MAX(degree, mpoly_degree(&x->equations.ring, equation_at(x, i)));
        }
    }
    VEC_EACH (count, &x->uses)
        variables += *count > 0;
    return degree > 1 && variables <= equations;
}

/* Adds that the origins imply one of the formulas of `clause`, which is freed. */
static void conclude(const integer_system *x, rule why, const bitset *origins, term_vec *clause)
{
    BITSET_EACH (i, origins)
        vec_push(clause, term_not(x->equations.literals.data[i]));
    refiner_add(x->refiner, why, clause->data, clause->size);
    vec_clear(clause);
}

static void add_linear_member(const integer_system *x, const derived *member)
{
    const signs *e = &x->equations;
    term_vec clause = {0};
    vec_push(&clause, term_eq_zero(e->store, term_from_polynomial(e->store, &e->ring, &member->p,
                                                                  e->leaves.data)));
    conclude(x, RULE_IDEAL, &member->origins, &clause);
}

/* For a certificate: the origins make the eliminant 0, and that leaves only the cases. */
static bool justify_roots(integer_system *x, const derived *eliminant, const term_vec *cases)
{
    const signs *e = &x->equations;
    linearisation *lin = x->refiner->lin;
    term equation = term_eq_zero(
        e->store, term_from_polynomial(e->store, &e->ring, &eliminant->p, e->leaves.data));
    term_vec clause = {0};
    vec_push(&clause, equation);
    BITSET_EACH (i, &eliminant->origins)
        vec_push(&clause, term_not(e->literals.data[i]));
    linearisation_add_witness(lin, RULE_IDEAL, clause.data, clause.size, NULL);
    clause.size = 0;
    vec_append(&clause, cases->data, cases->size);
    vec_push(&clause, term_not(equation));
    bool holds = equation == TERM_FALSE || justify_clause(lin->problem, &clause, true);
    vec_clear(&clause);
    return holds;
}

static void add_roots(integer_system *x, uint32_t var)
{
    signs *e = &x->equations;
    derived eliminant = {0};
    if (!eliminant_find(&eliminant, &x->ideal, var, MAX_ELIMINANT_DEGREE))
        return;
    rat_vec coefs = {0};
    real_vec roots = {0};
    vec_fill(&coefs, mpoly_degree(&e->ring, &eliminant.p) + 1, 0);
    VEC_EACH (entry, &eliminant.p.entries)
        rat_set(&coefs.data[monomial_at(&e->ring, entry->var)->degree], &entry->coef);
    if (coefs.size > 2 && real_roots(&roots, &coefs, e->ring.budget) && !e->ring.budget->stopped) {
        term_vec clause = {0};
        VEC_EACH (root, &roots)
            if (!root->root && rat_is_int(&root->rational))
                vec_push(&clause, term_equal(e->store, e->leaves.data[var],
                                             term_number(e->store, &root->rational)));
        if (!linearisation_is_logged(x->refiner->lin) || justify_roots(x, &eliminant, &clause))
            conclude(x, RULE_ROOTS, &eliminant.origins, &clause);
        vec_clear(&clause);
    }
    real_vec_clear(&roots);
    rat_vec_clear(&coefs);
    derived_clear(&eliminant);
}

static void solve(integer_system *x)
{
    basis_init(&x->ideal, &x->equations.ring, order_degree_reverse_lexical, update_real_radical,
               false);
    x->ideal.goes_by_degree = true;
    for (uint32_t i = 0; i < x->about.size; i++) {
        bitset origin = {0};
        bitset_add(&origin, i);
        if (!x->about.data[i].is_dropped)
            basis_add(&x->ideal, equation_at(x, i), &origin);
        vec_clear(&origin);
    }
    basis_complete(&x->ideal);
    for (uint32_t i = 0; i < x->ideal.members.size && !x->equations.ring.budget->stopped; i++)
        if (mpoly_degree(x->ideal.ring, &basis_member(&x->ideal, i)->p) <= 1)
            add_linear_member(x, basis_member(&x->ideal, i));
    for (uint32_t var = 0; var < x->uses.size; var++)
        add_roots(x, var);
    basis_clear(&x->ideal);
    x->refiner->lin->env->stats.lemmas_systems++;
}

void refine_by_solving(refiner *r, uint64_t ticks)
{
    term_vec atoms = {0};
    if (list_equations(&atoms, r->lin) && refiner_is_untried(r, RULE_ROOTS, &atoms, ticks)) {
        integer_system x = {.refiner = r};
        signs_init(&x.equations, r->lin->env, r->lin->store);
        VEC_EACH (atom, &atoms)
            signs_add(&x.equations, *atom);
        survey(&x);
        drop_definitions(&x);
        if (looks_determined(&x))
            solve(&x);
        VEC_EACH (e, &x.about)
            vec_clear(&e->variables);
        vec_clear(&x.about);
        vec_clear(&x.uses);
        signs_clear(&x.equations);
    }
    vec_clear(&atoms);
}
