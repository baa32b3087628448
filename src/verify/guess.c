/* Polynomial equations from samples, by the algorithm of Buchberger and Moeller modulo a prime.
 * Monomials come in increasing order. One whose values depend on those of the earlier ones gives an
 * equation, and its multiples are not tried. */
#include "verify/hints.h"

#include "algebra/points.h"
#include "term/build.h"
#include "term/expand.h"

enum {
    PRIME = 2147483647,
    MAX_COEFFICIENT = 3000,
    MAX_DEGREE = 8,
    SPARE_SAMPLES = 12,
    MAX_EQUATIONS = 24
};

typedef struct guesser {
    ring ring;
    uint32_t samples, width;  /* a row is the values, and then the combination that it stands for */
    const index_vec *columns; /* by variable, its values */
    VEC(index_vec) rows;
    index_vec pivots;
    staircase stairs;
    mpoly_vec equations;
} guesser;

static uint32_t times(uint32_t a, uint32_t b)
{
    return (uint32_t)((uint64_t)a * b % PRIME);
}

/* The fraction with a numerator within `most` that a residue stands for. For 1, the inverse. */
static void reconstruct(int64_t *fraction, uint32_t residue, int64_t most)
{
    int64_t r[] = {PRIME, residue}, t[] = {0, 1};
    while (r[1] > most) {
        int64_t q = r[0] / r[1];
        r[0] -= q * r[1];
        t[0] -= q * t[1];
        SWAP(r[0], r[1]);
        SWAP(t[0], t[1]);
    }
    fraction[0] = r[1];
    fraction[1] = t[1];
}

static void add_equation(guesser *g, const index_vec *row, monomial lead)
{
    mpoly p = mpoly_term(RAT(1), lead);
    bool is_simple = true;
    for (uint32_t i = 0; is_simple && i < g->stairs.standard.size; i++) {
        int64_t fraction[2];
        reconstruct(fraction, row->data[g->samples + i], MAX_COEFFICIENT);
        is_simple = llabs(fraction[1]) <= MAX_COEFFICIENT;
        linear_push(&p, RAT(fraction[0]), g->stairs.standard.data[i]);
        rat_div(&vec_last(&p.entries).coef, RAT(fraction[0]), RAT(fraction[1]));
    }
    linear_normalise(&p);
    index_vec vars = {0};
    mpoly_variables(&vars, &g->ring, &p);
    /* One in a single variable lists its values, which bounds do better. */
    if (is_simple && (vars.size > 1 || mpoly_degree(&g->ring, &p) == 1))
        vec_push(&g->equations, p);
    else
        linear_clear(&p);
    vec_clear(&vars);
}

static void try_monomial(guesser *g, monomial m)
{
    const monomial_info *info = monomial_at(&g->ring, m);
    index_vec row = {0};
    vec_fill(&row, g->width, 0);
    ASSUME(row.data);
    for (uint32_t s = 0; s < g->samples; s++) {
        row.data[s] = 1;
        for (uint32_t i = 0; i < info->size; i++)
            for (uint32_t k = 0; k < info->powers[i].exponent; k++)
                row.data[s] = times(row.data[s], g->columns[info->powers[i].var].data[s]);
    }
    for (uint32_t i = 0; i < g->rows.size; i++) {
        uint64_t factor = PRIME - row.data[g->pivots.data[i]];
        for (uint32_t k = g->pivots.data[i]; factor != PRIME && k <= g->samples + i; k++)
            row.data[k] = (uint32_t)((row.data[k] + factor * g->rows.data[i].data[k]) % PRIME);
    }
    budget_spend(g->ring.budget, (uint64_t)g->rows.size * g->samples / 3);
    uint32_t pivot = 0;
    while (pivot < g->samples && !row.data[pivot])
        pivot++;
    if (pivot == g->samples) {
        add_equation(g, &row, m);
        vec_push(&g->stairs.leads, m);
        vec_clear(&row);
        return;
    }
    row.data[g->samples + g->stairs.standard.size] = 1;
    int64_t inverse[2];
    reconstruct(inverse, row.data[pivot], 1);
    VEC_EACH (entry, &row)
        *entry = times(*entry, (uint32_t)((inverse[1] + PRIME) % PRIME));
    vec_push(&g->rows, row);
    vec_push(&g->pivots, pivot);
    vec_push(&g->stairs.standard, m);
}

void guess_add_value(index_vec *column, const rat *value)
{
    rat residue = {0};
    rat_euclid_mod(&residue, value, RAT(PRIME));
    vec_push(column, (uint32_t)residue.num);
}

static void read_samples(index_vec *columns, const prover *p, uint32_t head, uint32_t most)
{
    const term_vec *vars = &p->system.vars.data[head];
    code registers;
    code_init(&registers, p->program);
    const sample_set *set = &p->heads.data[head];
    /* A stride takes them from many runs. */
    for (uint32_t k = 0; k < set->samples.size && columns->size < most; k++) {
        const struct sample *s = &set->samples.data[(uint64_t)k * 7919 % set->samples.size];
        if (s->has_wrapped)
            continue;
        prover_load(&registers, p, head, s);
        for (uint32_t i = 0; i < vars->size; i++)
            guess_add_value(
                &columns[i],
                &registers.registers.data[map_get(&p->program->variable_of, vars->data[i])]);
    }
    code_clear(&registers);
}

/* The range of the widest unsigned word in a polynomial, or NONE. */
static term word_modulus(const prover *p, term polynomial)
{
    term_vec vars = {0};
    term_list_variables(&vars, p->store, &polynomial, 1);
    term modulus = NONE;
    VEC_EACH (var, &vars) {
        const variable *v = &p->program->variables.data[map_get(&p->program->variable_of, *var)];
        if (v->may_overflow || !v->range.finite[UPPER])
            continue;
        term own =
            term_affine(p->store, RAT(1), term_number(p->store, &v->range.end[UPPER]), RAT(1));
        if (modulus == NONE ||
            rat_cmp(term_constant(p->store, own), term_constant(p->store, modulus)) > 0)
            modulus = own;
    }
    vec_clear(&vars);
    return modulus != NONE && is_word_modulus(p->store, modulus) ? modulus : NONE;
}

void guess_polynomials(term_vec *out, prover *p, const term_vec *terms, const index_vec *columns,
                       uint32_t max_monomials)
{
    guesser g = {.columns = columns, .samples = columns->size};
    ring_init(&g.ring, &p->env->budget);
    g.width = g.samples + max_monomials + 1;
    bitset vars = {0};
    for (uint32_t var = 0; var < terms->size; var++)
        bitset_add(&vars, var);
    index_vec next = {0};
    vec_push(&next, MONOMIAL_ONE);
    for (uint32_t degree = 0; degree <= MAX_DEGREE && g.equations.size < MAX_EQUATIONS; degree++) {
        uint32_t needed = g.stairs.standard.size + next.size;
        if (needed > max_monomials ||
            needed + (degree > 1 ? needed / 4 + SPARE_SAMPLES : 0) > g.samples + (degree == 1) ||
            prover_is_out(p))
            break;
        VEC_EACH (m, &next)
            try_monomial(&g, *m);
        staircase_list_next(&next, &g.stairs, &g.ring, &vars);
    }
    for (uint32_t i = 0; i < MIN(g.equations.size, MAX_EQUATIONS); i++) {
        mpoly_make_primitive(&g.equations.data[i]);
        vec_push(out, term_from_polynomial(p->store, &g.ring, &g.equations.data[i], terms->data));
    }
    VEC_EACH (row, &g.rows)
        vec_clear(row);
    vec_clear(&g.rows);
    vec_clear(&g.pivots);
    staircase_clear(&g.stairs);
    vec_clear(&next);
    vec_clear(&vars);
    mpoly_vec_clear(&g.equations);
    ring_clear(&g.ring);
}

void guess_equations(term_vec *out, prover *p, uint32_t head, uint32_t max_monomials)
{
    const term_vec *vars = &p->system.vars.data[head];
    term_vec found = {0};
    index_vec *columns = NEW(index_vec, vars->size + 1);
    read_samples(columns, p, head, 3 * max_monomials);
    guess_polynomials(&found, p, vars, columns, max_monomials);
    VEC_EACH (t, &found) {
        term modulus = word_modulus(p, *t);
        vec_push(out, term_eq_zero(p->store, *t));
        if (modulus != NONE)
            vec_push(out, term_eq_zero(p->store, term_mod(p->store, *t, modulus)));
    }
    term_lists_free(columns, vars->size);
    vec_clear(&found);
}
