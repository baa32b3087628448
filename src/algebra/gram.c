/* p is written as a quadratic form in the roots of its even monomials, and squares are completed.
 * Above degree 2 there may be many such forms. If the first fails, a semidefinite program chooses.
 */
#include "algebra/gram.h"

#include "algebra/witness.h"

#include <math.h>

enum { MAX_BASIS = 64, MAX_SEARCHED_TERMS = 40, MAX_SEARCHED_DEGREE = 8, SAMPLES = 64 };
enum { SEARCH_TICKS = 1000000 };

typedef struct form {
    ring *ring;
    index_vec basis; /* monomials */
    rat_vec matrix;  /* symmetric, by rows */
} form;

static rat *cell(const form *f, uint32_t row, uint32_t column)
{
    return &f->matrix.data[row * f->basis.size + column];
}

/* NONE if an exponent is odd. */
static monomial square_root(ring *r, monomial m)
{
    const monomial_info *info = monomial_at(r, m);
    for (uint32_t i = 0; i < info->size; i++)
        if (info->powers[i].exponent % 2)
            return NONE;
    monomial root = MONOMIAL_ONE;
    for (uint32_t i = 0; i < info->size; i++)
        root = monomial_mul(r, root,
                            monomial_power(r, info->powers[i].var, info->powers[i].exponent / 2));
    return root;
}

/* Puts a term on the diagonal if it can, and else in the first pair of cells that make it. */
static bool place(form *f, const linear_entry *term, int sign)
{
    uint32_t row = NONE, column = NONE;
    for (uint32_t i = 0; i < f->basis.size; i++) {
        if (!monomial_divides(f->ring, f->basis.data[i], term->var))
            continue;
        monomial other = monomial_div(f->ring, term->var, f->basis.data[i]);
        for (uint32_t k = i; k < f->basis.size; k++) {
            if (f->basis.data[k] == other && (row == NONE || k == i)) {
                row = i;
                column = k;
            }
        }
    }
    budget_spend(f->ring->budget, 2 * (uint64_t)f->basis.size);
    if (row == NONE)
        return false;
    rat_div(cell(f, row, column), &term->coef, RAT(row == column ? sign : 2 * sign));
    if (row != column)
        rat_set(cell(f, column, row), cell(f, row, column));
    return true;
}

/* Takes the square of a row out of the rows after it. False if the form is not semidefinite. */
static bool complete_square(mpoly_vec *roots, form *f, uint32_t row)
{
    int sign = rat_sign(cell(f, row, row));
    mpoly root = {0};
    for (uint32_t k = row; k < f->basis.size; k++)
        linear_push(&root, cell(f, row, k), f->basis.data[k]);
    linear_normalise(&root);
    if (sign <= 0) {
        bool is_empty = !root.entries.size;
        linear_clear(&root);
        return is_empty;
    }
    vec_push(roots, root);
    rat factor = {0};
    for (uint32_t i = row + 1; i < f->basis.size; i++) {
        rat_div(&factor, cell(f, row, i), cell(f, row, row));
        rat_neg(&factor, &factor);
        for (uint32_t k = i; !rat_is_zero(&factor) && k < f->basis.size; k++)
            rat_addmul(cell(f, i, k), &factor, cell(f, row, k));
        budget_spend(f->ring->budget, rat_words(&factor) * f->basis.size);
    }
    rat_clear(&factor);
    return true;
}

static bool find_by_completing(mpoly_vec *roots, ring *r, const mpoly *p, int sign)
{
    form f = {.ring = r};
    VEC_EACH (term, &p->entries)
        if (rat_sign(&term->coef) == sign && square_root(r, term->var) != NONE)
            vec_push(&f.basis, square_root(r, term->var));
    bool found = f.basis.size <= MAX_BASIS;
    vec_fill(&f.matrix, found ? f.basis.size * f.basis.size : 0, 0);
    VEC_EACH (term, &p->entries)
        found = found && place(&f, term, sign);
    for (uint32_t row = 0; found && row < f.basis.size; row++)
        found = !budget_stopped(r->budget) && complete_square(roots, &f, row);
    rat_vec_clear(&f.matrix);
    vec_clear(&f.basis);
    return found;
}

/* Whether the polynomial has the wrong sign at one of some points with small coordinates. */
static bool seems_indefinite(ring *r, const mpoly *p, int sign)
{
    static const double coordinates[] = {0, 1, -1, 0.5, -0.5, 3, -3, 64, -64, 1. / 64, -1. / 64};
    for (uint32_t sample = 0; sample < SAMPLES; sample++) {
        double sum = 0, size = 0;
        VEC_EACH (term, &p->entries) {
            const monomial_info *info = monomial_at(r, term->var);
            double value = sign * rat_approximate(&term->coef);
            for (uint32_t i = 0; i < info->size; i++) {
                uint64_t hash = hash_mix(hash_mix(1, sample), info->powers[i].var) >> 32;
                value *= pow(coordinates[hash % LENGTH(coordinates)], info->powers[i].exponent);
            }
            sum += value;
            size += fabs(value);
        }
        budget_spend(r->budget, 8 * (uint64_t)p->entries.size);
        if (sum < -1e-9 * size)
            return true;
    }
    return false;
}

/* A witness against sign * p < 0 with a constant multiplier has the squares. */
static bool find_by_search(mpoly_vec *roots, ring *r, const mpoly *p, int sign)
{
    sign_system s = {.ring = r};
    vec_push(&s.facts, (sign_fact){linear_copy(p), SIGN_POSITIVE});
    linear_divide(&vec_last(&s.facts).p, RAT(-sign));
    witness w = {0};
    uint64_t turn = budget_narrow(r->budget, SEARCH_TICKS);
    bool found = witness_by_squares(&w, &s, &(witness_stage){WITNESS_SQUARES, 0, 1});
    budget_restore(r->budget, turn);
    VEC_EACH (part, &w) {
        if (part->factors.size)
            found = found && mpoly_is_constant(&part->extra);
        else if (rat_sign(&part->weight) > 0)
            vec_push(roots, part->extra.entries.size ? linear_copy(&part->extra)
                                                     : mpoly_term(RAT(1), MONOMIAL_ONE));
    }
    witness_clear(&w);
    sign_system_clear(&s);
    return found;
}

/* The sign of the term whose monomial is the last in an order, if that is a square; else 0. */
static int leading_sign(ring *r, const mpoly *p)
{
    const linear_entry *lead = p->entries.data;
    VEC_EACH (term, &p->entries)
        lead = order_degree_reverse_lexical(r, term->var, lead->var) > 0 ? term : lead;
    return square_root(r, lead->var) == NONE ? 0 : rat_sign(&lead->coef);
}

bool gram_find_squares(mpoly_vec *roots, ring *r, const mpoly *p)
{
    int sign = leading_sign(r, p);
    uint32_t degree = mpoly_degree(r, p);
    mpoly_vec squared = {0};
    bool found = sign && find_by_completing(&squared, r, p, sign);
    if (!found && sign && degree > 2 && degree <= MAX_SEARCHED_DEGREE &&
        p->entries.size <= MAX_SEARCHED_TERMS && !seems_indefinite(r, p, sign)) {
        mpoly_vec_clear(&squared);
        found = find_by_search(&squared, r, p, sign);
    }
    for (uint32_t i = 0; found && i < squared.size; i++)
        vec_push(roots, linear_copy(&squared.data[i]));
    mpoly_vec_clear(&squared);
    return found;
}
