#include "poly/point.h"
#include "project/project.h"
#include "term/build.h"
#include "term/expand.h"

/* A polynomial that is 0, is not negative, or is a multiple of the modulus. */
typedef struct row {
    enum { ROW_ZERO, ROW_BOUND, ROW_MULTIPLE } kind;
    mpoly p;
    rat modulus;
} row;

typedef struct row_system {
    view *view;
    ring *ring;
    VEC(row) rows;
    monomial subject; /* the variable that is being eliminated */
    bool failed;
} row_system;

static const rat *slope(const row_system *s, const row *r)
{
    return linear_coefficient(&r->p, s->subject);
}

static void add_term(mpoly *p, const rat *coef, monomial m)
{
    linear_push(p, coef, m);
    linear_normalise(p);
}

static void scale(mpoly *p, const rat *factor)
{
    VEC_EACH (entry, &p->entries)
        rat_mul(&entry->coef, &entry->coef, factor);
}

static void evaluate(rat *out, row_system *s, const mpoly *p)
{
    real value = {0};
    s->failed = s->failed || !point_value(&value, s->ring, p, &s->view->point);
    rat_set(out, &value.rational);
    real_clear(&value);
}

/* A variable that moves, or NONE. */
static uint32_t find_moving(const row_system *s, const mpoly *p)
{
    index_vec vars = {0};
    mpoly_variables(&vars, s->ring, p);
    uint32_t found = NONE;
    VEC_EACH (var, &vars)
        found = view_moves(s->view, s->view->leaves.data[*var]) ? *var : found;
    vec_clear(&vars);
    return found;
}

static term term_of(row_system *s, const mpoly *p)
{
    return term_from_polynomial(s->view->store, s->ring, p, s->view->leaves.data);
}

/* Moves the summands that hold a real variable to `reals`. */
static void take_reals(mpoly *reals, row_system *s, mpoly *p)
{
    VEC_EACH (entry, &p->entries) {
        const monomial_info *info = monomial_at(s->ring, entry->var);
        bool is_real = false;
        for (uint32_t i = 0; i < info->size; i++)
            is_real = is_real || !view_is_integer(s->view, info->powers[i].var);
        if (is_real)
            linear_push(reals, &entry->coef, entry->var);
    }
    linear_addmul(p, RAT(-1), reals);
    s->failed = s->failed || find_moving(s, reals) != NONE;
}

/* For an integer n, n + r >= 0 says n + floor(r) >= 0, and n + r > 0 says n - floor(-r) > 0. An
 * equation also says that r is whole, which goes to `rest`. */
static void round_reals(constraint_vec *rest, row_system *s, row *r, bool is_strict)
{
    view *v = s->view;
    mpoly reals = {0}, rounded = {0};
    take_reals(&reals, s, &r->p);
    if (reals.entries.size && !s->failed) {
        const rat *sign = RAT(is_strict ? -1 : 1);
        term part = term_scale(v->store, sign, term_of(s, &reals)),
             whole = term_floor(v->store, part);
        constraint is_whole = {0};
        s->failed = !view_polynomial(&rounded, v, whole) ||
                    (r->kind == ROW_ZERO &&
                     !view_constraint(&is_whole, v, term_equal(v->store, part, whole)));
        linear_addmul(&r->p, sign, &rounded);
        if (is_whole.poly != POLY_ONE)
            vec_push(rest, is_whole);
    }
    linear_clear(&reals);
    linear_clear(&rounded);
}

static void add_row(constraint_vec *rest, row_system *s, constraint c)
{
    if (c.signs == (NEGATIVE | POSITIVE))
        s->failed = s->failed || !view_signs(&c.signs, s->view, c.poly);
    row made = {.kind = c.signs == ZERO ? ROW_ZERO : ROW_BOUND,
                .p = linear_copy(&pool_at(&s->view->pool, c.poly)->p)};
    scale(&made.p, RAT(c.signs & NEGATIVE ? -1 : 1));
    round_reals(rest, s, &made, !(c.signs & ZERO));
    add_term(&made.p, RAT(c.signs & ZERO ? 0 : -1), MONOMIAL_ONE);
    vec_push(&s->rows, made);
}

static bool is_linear_in(const row_system *s, uint32_t var)
{
    VEC_EACH (r, &s->rows)
        VEC_EACH (entry, &r->p.entries)
            if (monomial_exponent(s->ring, entry->var, var) &&
                monomial_at(s->ring, entry->var)->degree > 1)
                return false;
    return true;
}

/* Removes the subject by `equation` = 0, which is freed. */
static void solve(row_system *s, mpoly equation)
{
    scale(&equation, RAT(rat_sign(linear_coefficient(&equation, s->subject))));
    rat lead = rat_copy(linear_coefficient(&equation, s->subject)), factor = {0};
    VEC_EACH (r, &s->rows) {
        rat_neg(&factor, slope(s, r));
        if (rat_is_zero(&factor))
            continue;
        scale(&r->p, &lead);
        rat_mul(&r->modulus, &r->modulus, &lead);
        linear_addmul(&r->p, &factor, &equation);
    }
    rat_neg(&factor, &lead);
    add_term(&equation, &factor, s->subject);
    if (rat_is_one(&lead))
        linear_reset(&equation);
    vec_push(&s->rows, (row){ROW_MULTIPLE, equation, lead});
    rat_clear(&factor);
}

/* Writes the subject as period * subject + remainder, so that no modulus constrains it. */
static void fix_remainder(row_system *s, uint32_t var)
{
    rat period = RAT_INT(1), part = {0}, rest = {0};
    VEC_EACH (r, &s->rows) {
        if (r->kind != ROW_MULTIPLE)
            continue;
        rat_gcd(&part, slope(s, r), &r->modulus);
        rat_div_exact(&part, &r->modulus, &part);
        rat_lcm(&period, &part);
    }
    rat *value = &s->view->point.data[var].rational;
    rat_euclid_mod(&rest, value, &period);
    rat_euclid_div(value, value, &period);
    mpoly image = mpoly_term(&period, s->subject);
    add_term(&image, &rest, MONOMIAL_ONE);
    VEC_EACH (r, &s->rows) {
        mpoly_substitute(&r->p, s->ring, var, &image);
        rat_neg(&part, slope(s, r));
        if (r->kind == ROW_MULTIPLE)
            add_term(&r->p, &part, s->subject);
    }
    linear_clear(&image);
    rat_clear(&period);
    rat_clear(&part);
    rat_clear(&rest);
}

/* Among the bounds whose slope has this sign, the nearest to the point; or NULL. */
static const row *tightest(row_system *s, int sign)
{
    const row *best = NULL;
    rat least = {0}, room = {0};
    VEC_EACH (r, &s->rows) {
        if (rat_sign(slope(s, r)) != sign)
            continue;
        evaluate(&room, s, &r->p);
        rat_div(&room, &room, slope(s, r));
        rat_abs(&room, &room);
        if (!best || rat_cmp(&room, &least) < 0) {
            best = r;
            rat_set(&least, &room);
        }
    }
    rat_clear(&least);
    rat_clear(&room);
    return best;
}

/* The equation that puts the subject at the last integer that a bound allows. With a quotient it
 * serves for all remainders at once, but that can be had only of what stays. */
static mpoly touch(row_system *s, const row *bound)
{
    view *v = s->view;
    rat size = {0}, amount = {0};
    rat_abs(&size, slope(s, bound));
    rat_neg(&amount, slope(s, bound));
    mpoly equation = linear_copy(&bound->p), rest = linear_copy(&bound->p);
    add_term(&rest, &amount, s->subject);
    evaluate(&amount, s, &rest);
    if (rat_is_one(&size) || mpoly_is_constant(&rest) || find_moving(s, &rest) != NONE) {
        rat_euclid_mod(&amount, &amount, &size);
        rat_neg(&amount, &amount);
        add_term(&equation, &amount, MONOMIAL_ONE);
    } else {
        term quotient = term_div(v->store, term_of(s, &rest), term_number(v->store, &size));
        mpoly_replace(&equation, (mpoly){0});
        s->failed = s->failed || !view_polynomial(&equation, v, quotient);
        add_term(&equation, RAT(rat_sign(slope(s, bound))), s->subject);
    }
    linear_clear(&rest);
    rat_clear(&size);
    rat_clear(&amount);
    return equation;
}

static void eliminate(row_system *s, uint32_t var)
{
    const row *equation = NULL;
    VEC_EACH (r, &s->rows)
        if (r->kind == ROW_ZERO && !rat_is_zero(slope(s, r)) &&
            (!equation || rat_cmp_abs(slope(s, r), slope(s, equation)) < 0))
            equation = r;
    if (equation) {
        solve(s, linear_copy(&equation->p));
        return;
    }
    fix_remainder(s, var);
    const row *low = tightest(s, 1), *high = tightest(s, -1);
    if (low && high) {
        solve(s, touch(s, rat_cmp_abs(slope(s, low), slope(s, high)) <= 0 ? low : high));
        return;
    }
    VEC_EACH (r, &s->rows)
        if (!rat_is_zero(slope(s, r)))
            linear_reset(&r->p);
}

/* One that an equation gives outright comes first, and then one that is in an equation. */
static uint32_t choose_variable(row_system *s)
{
    uint32_t best = NONE, best_rank = 0;
    VEC_EACH (r, &s->rows) {
        VEC_EACH (entry, &r->p.entries) {
            const monomial_info *info = monomial_at(s->ring, entry->var);
            uint32_t rank = r->kind == ROW_ZERO ? 2U + rat_is_unit(&entry->coef) : 1;
            if (info->degree == 1 && rank > best_rank &&
                view_moves(s->view, s->view->leaves.data[info->powers[0].var]) &&
                is_linear_in(s, info->powers[0].var)) {
                best = info->powers[0].var;
                best_rank = rank;
            }
        }
        budget_spend(s->ring->budget, 10 + 10 * (uint64_t)r->p.entries.size);
    }
    return best;
}

/* In lowest terms, with the constant as the remainder that the rest has. */
static term divisibility(row_system *s, row *r)
{
    term_store *store = s->view->store;
    rat common = rat_copy(&r->modulus), rest = {0};
    VEC_EACH (entry, &r->p.entries)
        rat_gcd(&common, &common, &entry->coef);
    linear_divide(&r->p, &common);
    rat_div_exact(&r->modulus, &r->modulus, &common);
    if (r->p.entries.size)
        scale(&r->p, RAT(rat_sign(&vec_last(&r->p.entries).coef)));
    rat_neg(&rest, mpoly_constant(&r->p));
    add_term(&r->p, &rest, MONOMIAL_ONE);
    rat_euclid_mod(&rest, &rest, &r->modulus);
    term remainder = term_mod(store, term_of(s, &r->p), term_number(store, &r->modulus));
    term formula = term_equal(store, remainder, term_number(store, &rest));
    rat_clear(&common);
    rat_clear(&rest);
    return formula;
}

static void add_result(constraint_vec *out, row_system *s, row *r)
{
    constraint c = {0};
    s->failed = s->failed || find_moving(s, &r->p) != NONE;
    if (r->kind != ROW_MULTIPLE)
        c = pool_constraint(&s->view->pool, &r->p, r->kind == ROW_ZERO ? ZERO : ZERO | POSITIVE);
    else
        s->failed = s->failed || !view_constraint(&c, s->view, divisibility(s, r));
    if (c.poly != POLY_ONE)
        vec_push(out, c);
}

/* Gives their values to the quotients and floors that have been made. */
static void extend_point(row_system *s, uint32_t first, const model *m)
{
    view *v = s->view;
    evaluator e;
    evaluator_init(&e, v->store, m, s->ring->budget);
    for (uint32_t var = first; var < v->leaves.size; var++) {
        const real *value = evaluator_value(&e, v->leaves.data[var]);
        s->failed = s->failed || !value;
        if (value)
            real_set(&v->point.data[var], value);
    }
    evaluator_clear(&e);
}

bool project_integers(constraint_vec *constraints, view *v, const model *m)
{
    row_system s = {.view = v, .ring = &v->pool.ring};
    constraint_vec rest = {0};
    uint32_t leaves = v->leaves.size;
    VEC_EACH (c, constraints) {
        if (find_moving(&s, &pool_at(&v->pool, c->poly)->p) == NONE)
            vec_push(&rest, *c);
        else
            add_row(&rest, &s, *c);
    }
    SWAP(*constraints, rest);
    vec_clear(&rest);
    extend_point(&s, leaves, m);
    for (uint32_t var = 0; !s.failed && (var = choose_variable(&s)) != NONE;) {
        uint32_t known = v->leaves.size;
        s.subject = monomial_power(s.ring, var, 1);
        eliminate(&s, var);
        extend_point(&s, known, m);
        s.failed = s.failed || budget_out(s.ring->budget);
    }
    VEC_EACH (r, &s.rows) {
        add_result(constraints, &s, r);
        linear_clear(&r->p);
        rat_clear(&r->modulus);
    }
    vec_clear(&s.rows);
    return !s.failed && !s.ring->budget->stopped;
}
