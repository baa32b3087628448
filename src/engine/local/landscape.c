#include "engine/local/landscape.h"

#include "term/build.h"
#include "term/range.h"

#include <math.h>

/* A disjunction up to this long is written out in the clause of a conjunction above it. */
enum { MAX_INLINED = 8, TICKS_PER_ITEM = 12 };

static const double farthest = 0x1p44, rounding_error = 1e-11;

typedef struct builder {
    landscape *l;
    term_store *store;
    budget *budget;
    ranges bounds;
    index_vec var_of, comparison_of; /* by node */
    index_vec name_of;               /* by formula: a literal that implies it */
    VEC(struct duty {
        uint32_t unless; /* a literal, or NONE */
        term formula;
    }) duties;
    index_vec clause;
    bool failed;
} builder;

static void require(builder *b, uint32_t unless, term formula)
{
    vec_push(&b->duties, (struct duty){unless, formula});
}

static uint32_t new_var(builder *b, sort which, uint32_t symbol)
{
    coordinate c = {.symbol = symbol, .is_real = which == SORT_REAL, .end = {-farthest, farthest}};
    if (which == SORT_BOOL)
        c = (coordinate){.symbol = symbol, .is_boolean = true, .end = {0, 1}};
    b->l->has_reals = b->l->has_reals || c.is_real;
    vec_push(&b->l->vars, c);
    return b->l->vars.size - 1;
}

static void define(builder *b, term t, uint32_t var)
{
    term_store *s = b->store;
    const term_node *node = term_at(s, t);
    if (node->kind == KIND_SUM || node->kind == KIND_PRODUCT) {
        term name = term_new_var(s, node->sort, NULL);
        index_vec_set(&b->var_of, term_id(name), var);
        require(b, NONE, term_equal(s, name, t));
        return;
    }
    require(b, NONE, term_definition(s, t));
    /* A model's functions give 0 unless it says otherwise. */
    if (kind_is_division(node->kind))
        require(b, NONE, term_or2(s, term_not(term_eq_zero(s, node->args[1])), term_eq_zero(s, t)));
}

static uint32_t var_of(builder *b, term t)
{
    uint32_t var = index_vec_get(&b->var_of, term_id(t));
    if (var != NONE)
        return var;
    const term_node *node = term_at(b->store, t);
    var = new_var(b, node->sort, node->kind == KIND_VAR ? node->symbol : NONE);
    index_vec_set(&b->var_of, term_id(t), var);
    const interval *bounds = ranges_at(&b->bounds, b->store, t);
    for (side s = LOWER; s <= UPPER; s++)
        if (bounds->finite[s])
            b->l->vars.data[var].end[s] =
                fmin(farthest, fmax(-farthest, rat_approximate(&bounds->end[s])));
    b->failed = b->failed || interval_is_empty(bounds);
    if (node->kind != KIND_VAR)
        define(b, t, var);
    return var;
}

static void add_summand(builder *b, const rat *coef, uint32_t first_factor)
{
    summand s = {rat_approximate(coef), coef, {first_factor, b->l->factors.size}};
    b->failed = b->failed || !isfinite(s.coef);
    vec_push(&b->l->summands, s);
    budget_spend(b->budget, TICKS_PER_ITEM * (uint64_t)(1 + s.factors.end - first_factor));
}

static void add_monomial(builder *b, const rat *coef, term t)
{
    const term_node *node = term_at(b->store, t);
    uint32_t first = b->l->factors.size;
    bool is_product = node->kind == KIND_PRODUCT;
    for (uint32_t i = 0; i < (is_product ? node->arity : 1); i++) {
        uint32_t var = var_of(b, is_product ? node->args[i] : t);
        uint32_t exponent = is_product ? term_exponent(node, i) : 1;
        b->failed = b->failed || exponent > LANDSCAPE_MAX_DEGREE;
        while (!b->failed && exponent--)
            vec_push(&b->l->factors, var);
    }
    add_summand(b, coef, first);
}

static int by_key(const void *a, const void *b)
{
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

/* Makes a comparison of the summands from `first` on, and returns its literal. */
static uint32_t add_comparison(landscape *l, uint32_t first, bool is_equation)
{
    comparison c = {{first, l->summands.size}, {l->uses.size, 0}, .is_equation = is_equation};
    VEC(uint64_t) keys = {0};
    for (uint32_t i = first; i < l->summands.size; i++)
        SPAN_EACH (var, &l->factors, l->summands.data[i].factors)
            vec_push(&keys, pair_key(*var, i));
    vec_sort(&keys, by_key);
    for (uint32_t i = 0, exponent = 0; i < keys.size; i++) {
        uint32_t var = (uint32_t)(keys.data[i] >> 32);
        if (!i || keys.data[i - 1] >> 32 != var) {
            vec_push(&l->vars.data[var].uses, l->uses.size);
            vec_push(
                &l->uses,
                (use){.comparison = l->comparisons.size, .var = var, .parts = {l->parts.size, 0}});
            c.has_reals = c.has_reals || l->vars.data[var].is_real;
        }
        exponent = i && keys.data[i - 1] == keys.data[i] ? exponent + 1 : 1;
        if (exponent == 1)
            vec_push(&l->parts, (uint32_t)keys.data[i]);
        use *u = &vec_last(&l->uses);
        u->degree = MAX(u->degree, exponent);
        u->parts.end = l->parts.size;
    }
    vec_clear(&keys);
    c.uses.end = l->uses.size;
    vec_push(&l->comparisons, c);
    return 2 * (l->comparisons.size - 1);
}

static uint32_t add_boolean(builder *b, uint32_t symbol)
{
    static const rat one = {.num = 1}, minus_one = {.num = -1};
    landscape *l = b->l;
    vec_push(&l->factors, new_var(b, SORT_BOOL, symbol));
    add_summand(b, &one, l->factors.size - 1);
    add_summand(b, &minus_one, l->factors.size);
    return add_comparison(l, l->summands.size - 2, false);
}

static uint32_t add_atom(builder *b, const term_node *atom)
{
    if (atom->kind == KIND_VAR)
        return add_boolean(b, atom->symbol);
    term_sum sum = term_as_sum(b->store, atom->args);
    uint32_t first = b->l->summands.size;
    for (uint32_t i = 0; i < sum.size; i++)
        add_monomial(b, &sum.coefs[i], sum.monomials[i]);
    if (!rat_is_zero(&sum.coefs[sum.size]))
        add_summand(b, &sum.coefs[sum.size], b->l->factors.size);
    return add_comparison(b->l, first, atom->kind == KIND_ZERO);
}

static bool is_atom(const term_node *node)
{
    return node->kind == KIND_VAR || kind_is_comparison(node->kind);
}

static uint32_t literal_of(builder *b, term formula)
{
    const term_node *node = term_at(b->store, formula);
    if (is_atom(node)) {
        if (index_vec_get(&b->comparison_of, term_id(formula)) == NONE)
            index_vec_set(&b->comparison_of, term_id(formula), add_atom(b, node));
        return b->comparison_of.data[term_id(formula)] + term_is_negated(formula);
    }
    if (index_vec_get(&b->name_of, formula) == NONE) {
        index_vec_set(&b->name_of, formula, add_boolean(b, NONE));
        require(b, b->name_of.data[formula] ^ 1, formula);
    }
    return b->name_of.data[formula];
}

static void add_clause(builder *b, uint32_t unless, const term *formulas, uint32_t count)
{
    landscape *l = b->l;
    b->clause.size = 0;
    if (unless != NONE)
        vec_push(&b->clause, unless);
    for (uint32_t i = 0; i < count; i++)
        vec_push(&b->clause, literal_of(b, formulas[i]));
    index_vec_normalise(&b->clause);
    VEC_EACH (literal, &b->clause)
        vec_push(&l->comparisons.data[*literal / 2].clauses[*literal & 1], l->clauses.size);
    vec_push(&l->clauses, (span){l->literals.size, l->literals.size + b->clause.size});
    vec_append(&l->literals, b->clause.data, b->clause.size);
    budget_spend(b->budget, TICKS_PER_ITEM * (uint64_t)(1 + count));
}

static void add_conjunct(builder *b, uint32_t unless, term formula)
{
    const term_node *node = term_at(b->store, formula);
    if (node->kind == KIND_OR && !term_is_negated(formula) && node->arity <= MAX_INLINED)
        add_clause(b, unless, node->args, node->arity);
    else
        add_clause(b, unless, &formula, 1);
}

static void discharge(builder *b, struct duty d)
{
    const term_node *node = term_at(b->store, d.formula);
    const term *args = node->args;
    uint32_t negated = term_is_negated(d.formula);
    if (node->kind == KIND_TRUE) {
        b->failed = b->failed || negated;
    } else if (is_atom(node)) {
        add_clause(b, d.unless, &d.formula, 1);
    } else if (node->kind == KIND_OR && !negated) {
        add_clause(b, d.unless, args, node->arity);
    } else if (node->kind == KIND_OR) {
        for (uint32_t i = 0; i < node->arity; i++)
            add_conjunct(b, d.unless, term_not(args[i]));
    } else {
        term otherwise = node->kind == KIND_ITE ? args[2] : term_not(args[1]);
        add_clause(b, d.unless, (term[]){term_not(args[0]), args[1] ^ negated}, 2);
        add_clause(b, d.unless, (term[]){args[0], otherwise ^ negated}, 2);
    }
}

bool landscape_init(landscape *l, problem *p)
{
    *l = (landscape){0};
    builder b = {.l = l, .store = p->store, .budget = &p->env->budget};
    term_vec formulas = {0};
    problem_list_formulas(&formulas, p);
    ranges_assume(&b.bounds, p->store, formulas.data, formulas.size);
    VEC_EACH (formula, &formulas)
        require(&b, NONE, *formula);
    for (uint32_t i = 0; i < b.duties.size && !b.failed; i++) {
        discharge(&b, b.duties.data[i]);
        budget_spend(b.budget, term_store_take_work(p->store));
        b.failed = b.failed || budget_stopped(b.budget);
    }
    vec_clear(&formulas);
    ranges_clear(&b.bounds);
    vec_clear(&b.var_of);
    vec_clear(&b.comparison_of);
    vec_clear(&b.name_of);
    vec_clear(&b.duties);
    vec_clear(&b.clause);
    return !b.failed;
}

void landscape_clear(landscape *l)
{
    VEC_EACH (var, &l->vars)
        vec_clear(&var->uses);
    VEC_EACH (c, &l->comparisons) {
        vec_clear(&c->clauses[0]);
        vec_clear(&c->clauses[1]);
    }
    vec_clear(&l->vars);
    vec_clear(&l->comparisons);
    vec_clear(&l->clauses);
    vec_clear(&l->summands);
    vec_clear(&l->uses);
    vec_clear(&l->literals);
    vec_clear(&l->factors);
    vec_clear(&l->parts);
}

double comparison_value(const landscape *l, const comparison *c, const double *point)
{
    double sum = 0, size = 0;
    SPAN_EACH (s, &l->summands, c->summands) {
        double value = summand_value(l, s, point);
        sum += value;
        size += fabs(value);
    }
    return c->has_reals && fabs(sum) < rounding_error * size ? 0 : sum;
}

bool clause_holds(const landscape *l, span literals, const double *point, budget *b)
{
    SPAN_EACH (literal, &l->literals, literals) {
        const comparison *c = &l->comparisons.data[*literal / 2];
        budget_spend(b, comparison_cost(c));
        if (comparison_holds(c, comparison_value(l, c, point)) != (*literal & 1))
            return true;
    }
    return false;
}

void use_coefficients(double *coefs, const landscape *l, const use *u, const double *point)
{
    coefs[0] = coefs[1] = 0;
    for (uint32_t i = 2; i <= u->degree; i++)
        coefs[i] = 0;
    SPAN_EACH (part, &l->parts, u->parts) {
        const summand *s = &l->summands.data[*part];
        double product = s->coef;
        uint32_t exponent = 0;
        SPAN_EACH (var, &l->factors, s->factors) {
            exponent += *var == u->var;
            product *= *var == u->var ? 1 : point[*var];
        }
        coefs[exponent] += product;
    }
}

double use_slope(const landscape *l, const use *u, const double *point)
{
    double coefs[LANDSCAPE_MAX_DEGREE + 1], slope = 0;
    use_coefficients(coefs, l, u, point);
    for (uint32_t i = u->degree; i; i--)
        slope = slope * point[u->var] + i * coefs[i];
    return slope;
}
