/* Witnesses with general sums of squares, after Parrilo, "Semidefinite Programming Relaxations for
 * Semialgebraic Problems". Each product of facts has a Gram matrix over a basis of polynomials.
 *
 * Where no solution is strictly inside the cone, the bases shrink to the face that the solutions
 * span, after Monniaux and Corbineau, "On the Generation of Positivstellensatz Witnesses in
 * Degenerate Cases". Then the solution is rounded, corrected and factored exactly. */
#include "algebra/polyhedron.h"
#include "algebra/sdp.h"
#include "algebra/witness.h"

#include <math.h>

enum {
    MAX_BLOCKS = 300,
    MAX_BASIS = 170,
    MAX_UNKNOWNS = 16000,
    MAX_EQUATIONS = 900,
    MAX_REDUCTIONS = 6,
    MAX_DENOMINATOR = 400
};

typedef struct block {
    const summand *product;
    mpoly value;
    mpoly_vec basis;
    bool is_strict; /* it has the basis 1, and stands for a positive summand */
} block;

typedef struct gram {
    const sign_system *system;
    basis ideal;
    VEC(block) blocks;
    VEC(sdp_entry) unknowns; /* the entries on and above the diagonals */
    mpoly_vec equations;     /* over the unknowns: one for each monomial */
} gram;

/* The monomials up to a degree that the ideal does not reduce, in increasing degree. */
static void list_monomials(index_vec *out, gram *g, uint32_t degree)
{
    ring *r = g->system->ring;
    index_vec vars = {0};
    VEC_EACH (fact, &g->system->facts)
        mpoly_variables(&vars, r, &fact->p);
    vec_push(out, MONOMIAL_ONE);
    for (uint32_t i = 0;
         i < out->size && out->size <= MAX_BASIS && monomial_at(r, out->data[i])->degree < degree;
         i++) {
        VEC_EACH (var, &vars) {
            monomial m = monomial_mul(r, out->data[i], monomial_power(r, *var, 1));
            bool is_standard = true;
            VEC_EACH (member, &g->ideal.members)
                is_standard =
                    is_standard && !monomial_divides(r, g->ideal.elements.data[*member].lead, m);
            if (is_standard)
                index_vec_include(out, m);
        }
    }
    vec_clear(&vars);
}

static bool is_within(const sign_system *s, uint32_t size, uint32_t cap)
{
    return s->env ? env_fits(s->env, size, cap) : size <= cap;
}

static bool make_blocks(gram *g, const witness *products, uint32_t degree)
{
    const sign_system *s = g->system;
    index_vec monomials = {0};
    list_monomials(&monomials, g, degree / 2);
    bool fits = is_within(s, monomials.size, MAX_BASIS);
    for (uint32_t i = 0; fits && i < 2 * products->size; i++) {
        block b = {.product = &products->data[i / 2],
                   .value = summand_value(s, &products->data[i / 2]),
                   .is_strict = i % 2};
        uint32_t own = mpoly_degree(s->ring, &b.value);
        VEC_EACH (m, &monomials)
            if (b.is_strict ? *m == MONOMIAL_ONE && summand_is_positive(s, b.product)
                            : own + 2 * monomial_at(s->ring, *m)->degree <= degree)
                vec_push(&b.basis, mpoly_term(RAT(1), *m));
        vec_push(&g->blocks, b);
    }
    vec_clear(&monomials);
    return fits;
}

static bool make_equations(gram *g)
{
    ring *r = g->system->ring;
    mpoly_vec_clear(&g->equations);
    g->unknowns.size = 0;
    map place = {0};
    for (uint32_t at = 0;
         at < g->blocks.size && g->unknowns.size <= MAX_UNKNOWNS && !budget_out(r->budget); at++) {
        const block *b = &g->blocks.data[at];
        for (uint32_t k = 0, n = b->basis.size; k < n * n; k++) {
            if (k / n > k % n)
                continue;
            mpoly p = {0};
            mpoly_addmul(&p, r, RAT(k / n == k % n ? 1 : 2), &b->basis.data[k / n],
                         &b->basis.data[k % n]);
            mpoly_mul(&p, r, &b->value);
            reduce_modulo(&p, &g->ideal);
            VEC_EACH (entry, &p.entries) {
                if (map_get(&place, entry->var) == NONE) {
                    map_put(&place, entry->var, g->equations.size);
                    vec_push(&g->equations, (linear){0});
                }
                linear_push(&g->equations.data[map_get(&place, entry->var)], &entry->coef,
                            g->unknowns.size);
            }
            vec_push(&g->unknowns, (sdp_entry){.block = at, .row = k / n, .column = k % n});
            linear_clear(&p);
        }
    }
    map_clear(&place);
    return is_within(g->system, g->unknowns.size, MAX_UNKNOWNS) && !budget_out(r->budget);
}

static bool is_gone(const gram *g, const sdp_entry *e)
{
    const mpoly *own = g->blocks.data[e->block].basis.data;
    return !own[e->row].entries.size || !own[e->column].entries.size;
}

/* Diagonal entries that sum to 0 with weights of one sign are 0, and so are their rows. Repeating
 * this leaves no more than half the Newton polytope. */
static void prune(gram *g)
{
    for (bool changed = true; changed;) {
        changed = false;
        VEC_EACH (equation, &g->equations) {
            uint32_t signs = 0;
            VEC_EACH (entry, &equation->entries) {
                const sdp_entry *e = &g->unknowns.data[entry->var];
                if (!is_gone(g, e))
                    signs |= e->row != e->column ? 3 : (rat_sign(&entry->coef) > 0 ? 1 : 2);
            }
            budget_spend(g->system->ring->budget, 2 * (uint64_t)equation->entries.size);
            if (signs != 1 && signs != 2)
                continue;
            VEC_EACH (entry, &equation->entries)
                if (!is_gone(g, &g->unknowns.data[entry->var]))
                    linear_reset(&g->blocks.data[g->unknowns.data[entry->var].block]
                                      .basis.data[g->unknowns.data[entry->var].row]);
            changed = true;
        }
    }
}

/* Removes zeros from the bases, and empty blocks. Returns whether a strict block is left. */
static bool compact(gram *g)
{
    uint32_t blocks = 0;
    bool has_strict = false;
    VEC_EACH (b, &g->blocks) {
        uint32_t kept = 0;
        VEC_EACH (p, &b->basis) {
            if (p->entries.size)
                b->basis.data[kept++] = *p;
            else
                linear_clear(p);
        }
        b->basis.size = kept;
        has_strict = has_strict || (kept && b->is_strict);
        if (kept) {
            g->blocks.data[blocks++] = *b;
        } else {
            vec_clear(&b->basis);
            linear_clear(&b->value);
        }
    }
    g->blocks.size = blocks;
    return has_strict;
}

static double solve(sdp *out, const gram *g)
{
    VEC_EACH (b, &g->blocks)
        vec_push(&out->sizes, b->basis.size);
    VEC_EACH (equation, &g->equations) {
        sdp_matrix m = {0};
        VEC_EACH (entry, &equation->entries) {
            sdp_entry e = g->unknowns.data[entry->var];
            e.value = rat_approximate(&entry->coef) / (e.row == e.column ? 1 : 2);
            vec_push(&m, e);
        }
        vec_push(&out->constraints, m);
    }
    return sdp_solve(out, g->system->ring->budget);
}

/* The first convergent of the continued fraction that is within the tolerance. */
static void simple_fraction(rat *out, double value, double tolerance)
{
    double top[] = {0, 1}, bottom[] = {1, 0};
    for (double rest = value; fabs(rest) < 1e9;) {
        double whole = round(rest);
        top[0] += whole * top[1];
        bottom[0] += whole * bottom[1];
        SWAP(top[0], top[1]);
        SWAP(bottom[0], bottom[1]);
        if (fabs(value - top[1] / bottom[1]) <= tolerance || fabs(bottom[1]) > MAX_DENOMINATOR)
            break;
        rest = 1 / (rest - whole);
    }
    rat_clear(out);
    if (bottom[1] == 0)
        return;
    rat_round_double(out, top[1]);
    rat_div(out, out, RAT((int64_t)bottom[1]));
}

/* Brings rows into reduced echelon form, with the largest pivots, and so makes them rational if
 * their span is. */
static void reduce_rows(double *rows, size_t count, size_t n)
{
    for (size_t i = 0; i < count; i++) {
        size_t pivot = 0;
        for (size_t k = 0; k < n; k++)
            pivot = fabs(rows[i * n + k]) > fabs(rows[i * n + pivot]) ? k : pivot;
        double scale = rows[i * n + pivot];
        for (size_t k = 0; k < n; k++)
            rows[i * n + k] /= scale;
        for (size_t other = 0; other < count; other++) {
            double factor = other == i ? 0 : rows[other * n + pivot];
            for (size_t k = 0; k < n; k++)
                rows[other * n + k] -= factor * rows[i * n + k];
        }
    }
}

/* Keeps the span of the eigenvectors whose eigenvalues pass the threshold. */
static void shrink_basis(block *b, const double *values, double *vectors, double threshold,
                         double tolerance)
{
    size_t n = b->basis.size, count = 0;
    for (size_t i = 0; i < n; i++)
        if (values[i * n + i] > threshold)
            memmove(vectors + count++ * n, vectors + i * n, n * sizeof *vectors);
    if (count == n)
        return;
    reduce_rows(vectors, count, n);
    mpoly_vec smaller = {0};
    rat weight = {0};
    for (size_t i = 0; i < count; i++) {
        mpoly p = {0};
        for (size_t k = 0; k < n; k++) {
            simple_fraction(&weight, vectors[i * n + k], tolerance);
            linear_append(&p, &weight, &b->basis.data[k]);
        }
        linear_normalise(&p);
        vec_push(&smaller, p);
    }
    rat_clear(&weight);
    mpoly_vec_clear(&b->basis);
    b->basis = smaller;
}

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The eigenvalues below the widest gap are taken for 0. */
static bool reduce_face(gram *g, const sdp *solved)
{
    VEC(double *) vectors = {0};
    VEC(double) values = {0};
    for (uint32_t at = 0; at < g->blocks.size; at++) {
        size_t n = g->blocks.data[at].basis.size;
        vec_push(&vectors, NEW(double, n *n));
        symmetric_eigenvalues(solved->solution.data[at], vec_last(&vectors), n);
        for (size_t i = 0; i < n; i++)
            vec_push(&values, fmax(solved->solution.data[at][i * n + i], 1e-9));
        budget_spend(g->system->ring->budget, 10 * n * n * n);
    }
    vec_sort(&values, compare_doubles);
    double below = 1, above = 1;
    for (uint32_t i = 1; i < values.size; i++) {
        if (values.data[i - 1] < 1e-4 && values.data[i] / values.data[i - 1] > above / below) {
            below = values.data[i - 1];
            above = values.data[i];
        }
    }
    for (uint32_t at = 0; at < vectors.size; at++) {
        shrink_basis(&g->blocks.data[at], solved->solution.data[at], vectors.data[at],
                     above > below ? sqrt(above * below) : -1, fmin(0.02, 3 * sqrt(below / above)));
        memory_free(vectors.data[at]);
    }
    vec_clear(&vectors);
    vec_clear(&values);
    return above > below;
}

/* Gauss-Jordan elimination. Sets the pivot of each equation, or NONE. */
static void find_pivots(index_vec *pivots, gram *g)
{
    budget *b = g->system->ring->budget;
    polyhedron system = {.equations = g->equations};
    for (uint32_t i = 0; i < system.equations.size && !budget_out(b); i++) {
        linear equation = system.equations.data[i];
        uint32_t best = 0;
        for (uint32_t k = 1; k < equation.entries.size; k++)
            best =
                rat_cmp_abs(&equation.entries.data[k].coef, &equation.entries.data[best].coef) > 0
                    ? k
                    : best;
        vec_push(pivots, equation.entries.size ? equation.entries.data[best].var : NONE);
        system.equations.data[i] = (linear){0};
        if (equation.entries.size)
            polyhedron_substitute(&system, &equation, best, b);
        system.equations.data[i] = equation;
    }
}

/* Appends the squares of an exact factorisation. `upper` has the entries on and above the diagonal,
 * row after row, and is used up. Returns false if the matrix is not semidefinite. */
static bool factor_block(witness *out, const block *b, rat *upper, budget *limits)
{
    rat ratio = {0};
    bool ok = true;
    for (uint32_t i = 0, n = b->basis.size; ok && i < n; upper += n - i++) {
        summand square = {rat_copy(&upper[0]), {0}, linear_copy(&b->basis.data[i])};
        vec_append(&square.factors, b->product->factors.data, b->product->factors.size);
        rat *row = upper + (n - i);
        for (uint32_t j = i + 1; j < n; row += n - j++) {
            ok = ok && (rat_sign(&upper[0]) > 0 || rat_is_zero(&upper[j - i]));
            if (!ok || rat_is_zero(&upper[j - i]))
                continue;
            rat_div(&ratio, &upper[j - i], &upper[0]);
            linear_addmul(&square.extra, &ratio, &b->basis.data[j]);
            rat_neg(&ratio, &ratio);
            for (uint32_t k = j; k < n; k++)
                rat_addmul(&row[k - j], &ratio, &upper[k - i]);
            budget_spend(limits, (n - j) * (30 + 100 * rat_words(&ratio)));
        }
        ok = ok && rat_sign(&square.weight) >= 0 && !budget_out(limits);
        if (mpoly_is_constant(&square.extra)) {
            rat_pow(&ratio, mpoly_constant(&square.extra), 2);
            rat_mul(&square.weight, &square.weight, &ratio);
            linear_reset(&square.extra);
        }
        vec_push(out, square);
        if (rat_is_zero(&square.weight)) {
            vec_clear(&square.factors);
            linear_clear(&square.extra);
            out->size--;
        }
    }
    rat_clear(&ratio);
    return ok;
}

static bool round_to(witness *out, gram *g, const sdp *solved, const index_vec *pivots,
                     double scale)
{
    rat_vec values = vector_zero(g->unknowns.size);
    for (uint32_t i = 0; i < values.size; i++) {
        const sdp_entry *e = &g->unknowns.data[i];
        const double *matrix = solved->solution.data[e->block];
        rat_round_double(&values.data[i],
                         scale * matrix[e->row * solved->sizes.data[e->block] + e->column]);
    }
    rat error = {0};
    for (uint32_t i = 0; i < pivots->size; i++) {
        const linear *equation = &g->equations.data[i];
        rat_clear(&error);
        VEC_EACH (entry, &equation->entries)
            rat_addmul(&error, &entry->coef, &values.data[entry->var]);
        if (rat_is_zero(&error))
            continue;
        rat_div(&error, &error, linear_coefficient(equation, pivots->data[i]));
        rat_sub(&values.data[pivots->data[i]], &values.data[pivots->data[i]], &error);
    }
    bool ok = true;
    rat *upper = values.data;
    VEC_EACH (b, &g->blocks) {
        ok = ok && factor_block(out, b, upper, g->system->ring->budget);
        upper += b->basis.size * (b->basis.size + 1) / 2;
    }
    rat_clear(&error);
    rat_vec_clear(&values);
    if (!ok)
        witness_clear(out);
    return ok && witness_complete(out, g->system, &g->ideal);
}

static bool make_exact(witness *out, gram *g, const sdp *solved)
{
    index_vec pivots = {0};
    find_pivots(&pivots, g);
    bool found = false;
    for (int bits = 3; !found && bits < 50 && !budget_out(g->system->ring->budget);
         bits += 1 + bits / 3)
        found = round_to(out, g, solved, &pivots, ldexp(1, bits));
    vec_clear(&pivots);
    return found;
}

bool witness_by_squares(witness *out, const sign_system *s, const witness_stage *r)
{
    gram g = {.system = s};
    witness products = {0};
    witness_ideal(&g.ideal, s);
    uint32_t degree = witness_degree(s, r);
    witness_list_products(&products, s, degree, r->factors, MAX_BLOCKS);
    bool found = false, goes_on = make_blocks(&g, &products, degree);
    for (uint32_t round = 0; goes_on && round < MAX_REDUCTIONS && compact(&g) && make_equations(&g);
         round++) {
        prune(&g);
        if (!compact(&g) || !make_equations(&g) || !is_within(s, g.equations.size, MAX_EQUATIONS))
            break;
        sdp solved = {0};
        double margin = solve(&solved, &g);
        found = margin > 1e-9 && make_exact(out, &g, &solved);
        goes_on = !found && margin > -1e-5 && reduce_face(&g, &solved);
        sdp_clear(&solved);
    }
    VEC_EACH (b, &g.blocks) {
        linear_clear(&b->value);
        mpoly_vec_clear(&b->basis);
    }
    vec_clear(&g.blocks);
    vec_clear(&g.unknowns);
    mpoly_vec_clear(&g.equations);
    basis_clear(&g.ideal);
    witness_clear(&products);
    return found;
}
