/* The solution is Y + (1 - t) I / n for a semidefinite Y of trace t, and t is minimised. So the
 * program has interior points even where the original has none. The last block holds t. */
#include "algebra/sdp.h"

#include <math.h>

enum { MAX_ITERATIONS = 70 };

typedef struct solver_state {
    sdp *problem;
    budget *budget;
    VEC(size_t) starts; /* by block, and one more */
    size_t cells, order, count;
    double *targets, *y, *schur, *dy;
    double *x, *z, *inverse, *dx, *dz, *residual, *work, *spare; /* matrices in blocks */
} state;

void sdp_clear(sdp *s)
{
    VEC_EACH (constraint, &s->constraints)
        vec_clear(constraint);
    VEC_EACH (block, &s->solution)
        memory_free(*block);
    vec_clear(&s->constraints);
    vec_clear(&s->solution);
    vec_clear(&s->sizes);
}

/* In place, into the lower triangle. With `tolerant`, a dependent row is set aside; otherwise it
 * returns false unless the matrix is positive definite. */
static bool cholesky(double *a, size_t n, bool tolerant)
{
    for (size_t j = 0; j < n; j++) {
        double before = a[j * n + j];
        for (size_t i = j; i < n; i++) {
            double sum = a[i * n + j];
            for (size_t k = 0; k < j; k++)
                sum -= a[i * n + k] * a[j * n + k];
            if (i == j && !tolerant && !(sum > 1e-15 * before && sum > 0))
                return false;
            a[i * n + j] = i > j ? sum / a[j * n + j] : (sum > 1e-15 * before ? sqrt(sum) : 1e100);
        }
    }
    return true;
}

static void solve_factored(const double *l, double *v, size_t n)
{
    for (size_t i = 0; i < n; i++) {
        for (size_t k = 0; k < i; k++)
            v[i] -= l[i * n + k] * v[k];
        v[i] /= l[i * n + i];
    }
    for (size_t i = n; i--;) {
        v[i] /= l[i * n + i];
        for (size_t k = 0; k < i; k++)
            v[k] -= l[i * n + k] * v[i];
    }
}

static size_t size_of(const state *s, size_t block)
{
    return s->problem->sizes.data[block];
}

static void multiply_block(double *out, const double *a, const double *b, size_t n)
{
    memset(out, 0, n * n * sizeof *out);
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < n; k++)
            for (size_t j = 0; a[i * n + k] != 0 && j < n; j++)
                out[i * n + j] += a[i * n + k] * b[k * n + j];
}

/* out = a * b * c, in one block. It uses `spare`. */
static void sandwich(const state *s, size_t block, double *out, const double *a, const double *b,
                     const double *c)
{
    size_t at = s->starts.data[block], n = size_of(s, block);
    multiply_block(s->spare + at, b + at, c + at, n);
    multiply_block(out + at, a + at, s->spare + at, n);
    budget_spend(s->budget, 4 + n * n * n / 6);
}

static void add_matrix(const state *s, double *out, double factor, const sdp_matrix *m)
{
    VEC_EACH (e, m) {
        double *block = out + s->starts.data[e->block];
        block[e->row * size_of(s, e->block) + e->column] += factor * e->value;
        if (e->row != e->column)
            block[e->column * size_of(s, e->block) + e->row] += factor * e->value;
    }
}

static double inner(const state *s, const sdp_matrix *m, const double *x)
{
    double sum = 0;
    VEC_EACH (e, m) {
        const double *block = x + s->starts.data[e->block];
        size_t n = size_of(s, e->block);
        sum += e->value * (block[e->row * n + e->column] +
                           (e->row != e->column ? block[e->column * n + e->row] : 0));
    }
    budget_spend(s->budget, m->size / 2);
    return sum;
}

static bool invert_z(const state *s)
{
    memcpy(s->work, s->z, s->cells * sizeof *s->z);
    memset(s->inverse, 0, s->cells * sizeof *s->z);
    for (size_t block = 0; block < s->problem->sizes.size; block++) {
        size_t at = s->starts.data[block], n = size_of(s, block);
        if (!cholesky(s->work + at, n, false))
            return false;
        for (size_t i = 0; i < n; i++) {
            s->inverse[at + i * n + i] = 1;
            solve_factored(s->work + at, s->inverse + at + i * n, n);
        }
    }
    return true;
}

static void build_schur(const state *s)
{
    const sdp_matrix *all = s->problem->constraints.data;
    for (size_t i = 0; i < s->count && !budget_out(s->budget); i++) {
        memset(s->dx, 0, s->cells * sizeof *s->dx);
        memset(s->work, 0, s->cells * sizeof *s->dx);
        add_matrix(s, s->dx, 1, &all[i]);
        for (uint32_t k = 0; k < all[i].size; k++)
            if (!k || all[i].data[k].block != all[i].data[k - 1].block)
                sandwich(s, all[i].data[k].block, s->work, s->x, s->dx, s->inverse);
        for (size_t j = i; j < s->count; j++)
            s->schur[j * s->count + i] = inner(s, &all[j], s->work);
        budget_spend(s->budget, s->cells / 8 + s->count * s->count / 30);
    }
    cholesky(s->schur, s->count, true);
}

/* dx = mu / z - x - x * change / z, made symmetric. */
static void set_dx(const state *s, double mu, const double *change)
{
    for (size_t block = 0; block < s->problem->sizes.size; block++) {
        size_t at = s->starts.data[block], n = size_of(s, block);
        sandwich(s, block, s->work, s->x, change, s->inverse);
        for (size_t i = 0; i < n * n; i++)
            s->dx[at + i] = mu * s->inverse[at + i] - s->x[at + i] -
                            (s->work[at + i] + s->work[at + i % n * n + i / n]) / 2;
    }
}

static void find_direction(const state *s, double mu)
{
    const sdp_matrix *all = s->problem->constraints.data;
    set_dx(s, mu, s->residual);
    for (size_t i = 0; i < s->count; i++)
        s->dy[i] = s->targets[i] - inner(s, &all[i], s->x) - inner(s, &all[i], s->dx);
    solve_factored(s->schur, s->dy, s->count);
    memcpy(s->dz, s->residual, s->cells * sizeof *s->dz);
    for (size_t i = 0; i < s->count; i++)
        add_matrix(s, s->dz, -s->dy[i], &all[i]);
    set_dx(s, mu, s->dz);
}

/* How far a matrix can move and stay well inside the cone; at most 1. */
static double step_length(const state *s, const double *from, const double *along)
{
    double length = 1 / 0.9;
    for (size_t block = 0; block < s->problem->sizes.size && length > 1e-8;) {
        size_t at = s->starts.data[block], n = size_of(s, block);
        for (size_t i = 0; i < n * n; i++)
            s->work[i] = from[at + i] + length * along[at + i];
        budget_spend(s->budget, 4 + n * n * n / 20);
        if (cholesky(s->work, n, false))
            block++;
        else
            length *= 0.85;
    }
    return length > 1e-8 ? 0.9 * length : 0;
}

/* Sets the dual residual, and returns the largest error of any constraint. */
static double measure(const state *s)
{
    double error = 0;
    for (size_t i = 0; i < s->cells; i++)
        s->residual[i] = (i + 1 == s->cells) - s->z[i];
    for (size_t i = 0; i < s->count; i++) {
        add_matrix(s, s->residual, -s->y[i], &s->problem->constraints.data[i]);
        error = fmax(error, fabs(s->targets[i] - inner(s, &s->problem->constraints.data[i], s->x)));
    }
    return error;
}

/* Returns whether it came near the optimum, and that may be at most 1. */
static bool iterate(const state *s)
{
    double centring = 0.3, gap = 1, error = 1;
    for (uint32_t k = 0; k < MAX_ITERATIONS && !budget_out(s->budget); k++) {
        double bound = 0, dual_error = 0;
        error = measure(s);
        gap = 0;
        for (size_t i = 0; i < s->cells; i++) {
            gap += s->x[i] * s->z[i];
            dual_error = fmax(dual_error, fabs(s->residual[i]));
        }
        for (size_t i = 0; i < s->count; i++)
            bound += s->targets[i] * s->y[i];
        if (dual_error < 1e-9 && bound > 1 + 1e-5)
            return false;
        bool is_well_inside = error < 1e-9 && 1 - s->x[s->cells - 1] > 10 * gap;
        if (is_well_inside || (gap < 1e-12 && error < 1e-10) || !invert_z(s))
            break;
        build_schur(s);
        find_direction(s, centring * gap / (double)s->order);
        double primal = step_length(s, s->x, s->dx), dual = step_length(s, s->z, s->dz);
        if (fmin(primal, dual) < 1e-4)
            break;
        for (size_t i = 0; i < s->cells; i++) {
            s->x[i] += primal * s->dx[i];
            s->z[i] += dual * s->dz[i];
        }
        for (size_t i = 0; i < s->count; i++)
            s->y[i] += dual * s->dy[i];
        centring = fmin(primal, dual) > 0.7 ? 0.1 : 0.4;
    }
    return error < 1e-6 && (gap < 1e-5 || s->x[s->cells - 1] < 1) && !budget_out(s->budget);
}

/* Adds the block of t, scales the constraints, and adds the one on the trace. */
static void reformulate(state *s)
{
    sdp *p = s->problem;
    uint32_t last = p->sizes.size;
    sdp_matrix trace = {0};
    for (uint32_t block = 0; block < last; block++)
        for (uint32_t i = 0; i < p->sizes.data[block]; i++)
            vec_push(&trace, (sdp_entry){.block = block, .row = i, .column = i, .value = 1});
    s->order = trace.size + 1;
    s->count = p->constraints.size + 1;
    s->targets = NEW(double, s->count);
    for (uint32_t i = 0; i < p->constraints.size; i++) {
        sdp_matrix *m = &p->constraints.data[i];
        double largest = 0;
        VEC_EACH (e, m)
            largest = fmax(largest, fabs(e->value));
        VEC_EACH (e, m) {
            e->value /= largest;
            s->targets[i] -= e->row == e->column ? e->value / trace.size : 0;
        }
        vec_push(m, (sdp_entry){.block = last, .value = s->targets[i]});
    }
    vec_push(&trace, (sdp_entry){.block = last, .value = -1});
    vec_push(&p->constraints, trace);
    vec_push(&p->sizes, 1);
    vec_push(&s->starts, 0);
    VEC_EACH (n, &p->sizes)
        vec_push(&s->starts, s->cells += (size_t)*n * *n);
}

double sdp_solve(sdp *problem, budget *b)
{
    state s = {.problem = problem, .budget = b};
    reformulate(&s);
    double **matrices[] = {&s.x, &s.z, &s.inverse, &s.dx, &s.dz, &s.residual, &s.work, &s.spare};
    double *memory = NEW(double, LENGTH(matrices) * s.cells + s.count * (s.count + 2));
    for (uint32_t i = 0; i < LENGTH(matrices); i++)
        *matrices[i] = memory + i * s.cells;
    s.y = memory + LENGTH(matrices) * s.cells;
    s.dy = s.y + s.count;
    s.schur = s.dy + s.count;
    for (size_t block = 0; block < problem->sizes.size; block++)
        for (size_t i = 0, n = size_of(&s, block); i < n; i++)
            s.x[s.starts.data[block] + i * n + i] = s.z[s.starts.data[block] + i * n + i] = 1;
    double margin = iterate(&s) ? 1 - s.x[s.cells - 1] : -1;
    for (size_t block = 0; block + 1 < problem->sizes.size; block++) {
        size_t n = size_of(&s, block);
        double *own = memcpy(NEW(double, n *n), s.x + s.starts.data[block], n * n * sizeof *own);
        for (size_t i = 0; i < n; i++)
            own[i * n + i] += margin / (double)(s.order - 1);
        vec_push(&problem->solution, own);
    }
    memory_free(memory);
    memory_free(s.targets);
    vec_clear(&s.starts);
    return margin;
}

static void rotate(double *a, double *b, size_t stride, size_t n, double cosine, double sine)
{
    for (size_t k = 0; k < n * stride; k += stride) {
        double first = a[k];
        a[k] = cosine * first - sine * b[k];
        b[k] = sine * first + cosine * b[k];
    }
}

/* Jacobi's rotations. */
void symmetric_eigenvalues(double *matrix, double *vectors, size_t n)
{
    for (size_t i = 0; n && i < n * n; i++)
        vectors[i] = i / n == i % n;
    for (size_t sweep = 0; n && sweep < 12; sweep++) {
        for (size_t pair = 0; pair < n * n; pair++) {
            size_t p = pair / n, q = pair % n;
            if (p >= q || fabs(matrix[pair]) < 1e-18)
                continue;
            double ratio = (matrix[q * n + q] - matrix[p * n + p]) / (2 * matrix[pair]),
                   tangent = copysign(1, ratio) / (fabs(ratio) + hypot(ratio, 1)),
                   cosine = 1 / hypot(tangent, 1);
            rotate(matrix + p, matrix + q, n, n, cosine, tangent * cosine);
            rotate(matrix + p * n, matrix + q * n, 1, n, cosine, tangent * cosine);
            rotate(vectors + p * n, vectors + q * n, 1, n, cosine, tangent * cosine);
        }
    }
}
