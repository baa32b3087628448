#include "space.h"

void start_space(space *s, list leaves)
{
    *s = (space){.leaves = leaves, .point = allocate((size_t)leaves.count + 1, sizeof *s->point)};
    fmpq_mpoly_ctx_init(s->context, leaves.count + 1, ORD_LEX);
    for (int i = 0; i < leaves.count; i++)
        for (int k = 0; k < i; k++)
            if (leaves.at[i] == leaves.at[k])
                reject("a variable comes twice");
}

void clear_space(space *s)
{
    for (int i = 0; i < s->made_count; i++) {
        fmpq_mpoly_clear(s->made[i], s->context);
        free(s->made[i]);
    }
    fmpq_mpoly_ctx_clear(s->context);
    free(s->made);
    free(s->point);
    free(s->leaves.at);
}

poly new_poly(space *s)
{
    poly p = allocate(1, sizeof *p);
    fmpq_mpoly_init(p, s->context);
    s->made = extended(s->made, s->made_count);
    return s->made[s->made_count++] = p;
}

void sort_terms(const space *s, poly p)
{
    fmpq_mpoly_sort_terms(p, s->context);
    fmpq_mpoly_combine_like_terms(p, s->context);
}

int variable_of(const space *s, int leaf)
{
    for (int i = 0; i < s->leaves.count; i++)
        if (s->leaves.at[i] == leaf)
            return i;
    reject("a polynomial has a variable that is not listed");
}

poly poly_of(space *s, int number)
{
    const polynomial *given = &node_of(number)->value;
    poly p = new_poly(s);
    fmpq_t coefficient;
    fmpq_init(coefficient);
    for (int i = 0; i < given->count; i++) {
        const list *leaves = leaves_of(given->parts[i].monomial);
        ulong *exponents = allocate((size_t)s->leaves.count + 1, sizeof *exponents);
        for (int k = 0; k < leaves->count; k++)
            exponents[variable_of(s, leaves->at[k])]++;
        fmpq_set_mpq(coefficient, given->parts[i].coefficient);
        fmpq_mpoly_push_term_fmpq_ui(p, coefficient, exponents, s->context);
        free(exponents);
    }
    sort_terms(s, p);
    fmpq_clear(coefficient);
    return p;
}

long degree_in(const space *s, poly p, int variable)
{
    return fmpq_mpoly_degree_si(p, variable, s->context);
}

poly coefficient_of(space *s, poly p, int variable, long exponent)
{
    poly out = new_poly(s);
    if (exponent >= 0)
        fmpq_mpoly_get_coeff_vars_ui(out, p, (slong[]){variable}, (ulong[]){(ulong)exponent}, 1,
                                     s->context);
    return out;
}

poly resultant(space *s, poly p, poly q, int variable)
{
    poly out = new_poly(s);
    if (!fmpq_mpoly_resultant(out, p, q, variable, s->context))
        reject("a resultant is too large");
    return out;
}

/* Up to its sign, by Bareiss's elimination, which uses up the entries. */
static poly determinant(space *s, poly *entries, long size)
{
    poly previous = new_poly(s), product = new_poly(s);
    fmpq_mpoly_one(previous, s->context);
    for (long k = 0; k < size; k++) {
        poly *top = entries + k * size, *end = entries + size * size, *pivot = top;
        while (pivot < end && fmpq_mpoly_is_zero(pivot[k], s->context))
            pivot += size;
        if (pivot == end)
            return new_poly(s);
        for (long j = 0; pivot != top && j < size; j++)
            fmpq_mpoly_swap(top[j], pivot[j], s->context);
        for (poly *row = top + size; row < end; row += size) {
            for (long j = k + 1; j < size; j++) {
                fmpq_mpoly_mul(row[j], row[j], top[k], s->context);
                fmpq_mpoly_mul(product, row[k], top[j], s->context);
                fmpq_mpoly_sub(product, row[j], product, s->context);
                fmpq_mpoly_div(row[j], product, previous, s->context);
            }
        }
        previous = top[k];
    }
    return previous;
}

poly principal_coefficient(space *s, poly p, poly q, int variable, long number)
{
    if (!number)
        return resultant(s, p, q, variable);
    long m = degree_in(s, p, variable), n = degree_in(s, q, variable), size = m + n - 2 * number;
    poly *entries = allocate((size_t)(size * size), sizeof *entries);
    for (long i = 0; i < size; i++)
        for (long j = 0; j < size; j++)
            entries[i * size + j] = i < n - number ? coefficient_of(s, p, variable, m + i - j)
                                                   : coefficient_of(s, q, variable, number + i - j);
    poly result = determinant(s, entries, size);
    free(entries);
    return result;
}

poly divide_out(list *used, space *s, poly p, poly *divisors, int count)
{
    poly rest = new_poly(s), quotient = new_poly(s);
    fmpq_mpoly_set(rest, p, s->context);
    list degrees = {0};
    for (int i = 0; i < count; i++)
        add(&degrees, (int)fmpq_mpoly_total_degree_si(divisors[i], s->context));
    /* One that divides another must not take a part of that. */
    for (slong degree = fmpq_mpoly_total_degree_si(p, s->context); degree > 0; degree--) {
        for (int i = 0; i < count; i++) {
            while (get(&degrees, i) == degree &&
                   fmpq_mpoly_divides(quotient, rest, divisors[i], s->context)) {
                fmpq_mpoly_swap(rest, quotient, s->context);
                add(used, i);
            }
        }
    }
    free(degrees.at);
    return rest;
}
