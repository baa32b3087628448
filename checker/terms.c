/* Nodes, monomials and polynomials. */
#include "check.h"

enum { MAX_PARTS = 1 << 24, MAX_DEGREE = 1 << 16 };

mpq_t one;

static node **nodes;
static list **monomials;
static int node_count, monomial_count;
static dictionary node_index, monomial_index;

const node *node_of(int term)
{
    return nodes[term / 2];
}

const list *leaves_of(int monomial)
{
    return monomials[monomial];
}

/* Takes over the list. */
static int make_monomial(list leaves)
{
    int *number = look_up(&monomial_index, leaves.at, (size_t)leaves.count * sizeof(int));
    if (*number != ABSENT) {
        free(leaves.at);
        return *number;
    }
    monomials = extended(monomials, monomial_count);
    monomials[monomial_count] = allocate(1, sizeof leaves);
    *monomials[monomial_count] = leaves;
    return *number = monomial_count++;
}

static int multiply_monomials(int left, int right)
{
    if (!left || !right)
        return left + right;
    const list *a = leaves_of(left), *b = leaves_of(right);
    if (a->count + b->count > MAX_DEGREE)
        reject("a degree is too large");
    list merged = {0};
    for (int i = 0, j = 0; i < a->count || j < b->count;)
        add(&merged,
            j == b->count || (i < a->count && a->at[i] < b->at[j]) ? a->at[i++] : b->at[j++]);
    return make_monomial(merged);
}

void add_part(polynomial *p, const mpq_t c, int monomial)
{
    if (p->count == p->room) {
        if (p->room > MAX_PARTS)
            reject("a polynomial is too large");
        p->room = 2 * p->room + 1;
        struct part *larger = allocate((size_t)p->room, sizeof *larger);
        if (p->parts)
            memcpy(larger, p->parts, (size_t)p->count * sizeof *larger);
        free(p->parts);
        p->parts = larger;
    }
    struct part *added = &p->parts[p->count++];
    added->monomial = monomial;
    mpq_init(added->coefficient);
    mpq_set(added->coefficient, c);
}

void add_multiple(polynomial *p, const mpq_t c, int monomial, const polynomial *q)
{
    for (int i = 0; i < q->count; i++) {
        add_part(p, c, multiply_monomials(monomial, q->parts[i].monomial));
        mpq_mul(p->parts[p->count - 1].coefficient, c, q->parts[i].coefficient);
    }
}

static int compare_parts(const void *a, const void *b)
{
    return ((const struct part *)a)->monomial - ((const struct part *)b)->monomial;
}

void tidy(polynomial *p)
{
    if (p->count > 1)
        qsort(p->parts, (size_t)p->count, sizeof *p->parts, compare_parts);
    int kept = 0;
    for (int i = 0; i < p->count;) {
        struct part sum = p->parts[i++];
        for (; i < p->count && p->parts[i].monomial == sum.monomial; i++) {
            mpq_add(sum.coefficient, sum.coefficient, p->parts[i].coefficient);
            mpq_clear(p->parts[i].coefficient);
        }
        if (mpq_sgn(sum.coefficient))
            p->parts[kept++] = sum;
        else
            mpq_clear(sum.coefficient);
    }
    p->count = kept;
}

void discard(polynomial *p)
{
    for (int i = 0; i < p->count; i++)
        mpq_clear(p->parts[i].coefficient);
    free(p->parts);
    *p = (polynomial){0};
}

/* The term with this key, which is freed. If it is new, `fresh` gets its zeroed node. */
static int intern(node **fresh, list key)
{
    int *term = look_up(&node_index, key.at, (size_t)key.count * sizeof(int));
    free(key.at);
    *fresh = NULL;
    if (*term == ABSENT) {
        nodes = extended(nodes, node_count);
        *fresh = nodes[node_count] = allocate(1, sizeof **fresh);
        *term = 2 * node_count++;
    }
    return *term;
}

int make_node(shape s, type t, int function, const int *arguments, int count)
{
    list key = {0}, own = {0};
    for (int i = 0; i < count; i++)
        add(&own, arguments[i]);
    if (s == OR)
        sort_distinct(&own);
    if (s == IFF && get(&own, 0) > get(&own, 1)) {
        int first = get(&own, 0);
        put(&own, 0, get(&own, 1));
        put(&own, 1, first);
    }
    add(&key, (int)s);
    add(&key, function);
    for (int i = 0; i < own.count; i++)
        add(&key, own.at[i]);
    node *fresh = NULL;
    int term = intern(&fresh, key);
    if (!fresh) {
        free(own.at);
        return term;
    }
    *fresh = (node){s, t, s == CALL ? symbol_at(function)->sort : (int)t, function, own, {0}};
    if (s == ITE && node_of(get(&own, 1))->sort == node_of(get(&own, 2))->sort)
        fresh->sort = node_of(get(&own, 1))->sort;
    if (t != BOOLEAN) {
        list leaf = {0};
        add(&leaf, term);
        add_part(&fresh->value, one, make_monomial(leaf));
    }
    return term;
}

void start_terms(void)
{
    nodes = NULL;
    monomials = NULL;
    node_count = monomial_count = 0;
    node_index = monomial_index = (dictionary){0};
    mpq_init(one);
    mpq_set_si(one, 1, 1);
    make_monomial((list){0});
    make_node(TOP, BOOLEAN, 0, NULL, 0);
}

static bool has_integer_leaves(const polynomial *p)
{
    for (int i = 0; i < p->count; i++)
        for (int k = 0; k < leaves_of(p->parts[i].monomial)->count; k++)
            if (node_of(leaves_of(p->parts[i].monomial)->at[k])->type != INTEGER)
                return false;
    return true;
}

static void add_digits(list *key, mpz_srcptr z)
{
    add(key, (int)mpz_size(z) * mpz_sgn(z));
    for (size_t i = 0; i < mpz_size(z); i++)
        for (size_t shift = 0; shift < GMP_NUMB_BITS; shift += 32)
            add(key, (int)(uint32_t)(mpz_getlimbn(z, (mp_size_t)i) >> shift));
}

int make_number(polynomial *p)
{
    tidy(p);
    if (p->count == 1 && leaves_of(p->parts[0].monomial)->count == 1 &&
        mpq_equal(p->parts[0].coefficient, one)) {
        int leaf = leaves_of(p->parts[0].monomial)->at[0];
        discard(p);
        return leaf;
    }
    list key = {0};
    add(&key, POLYNOMIAL);
    bool is_integer = has_integer_leaves(p);
    for (int i = 0; i < p->count; i++) {
        add(&key, p->parts[i].monomial);
        add_digits(&key, mpq_numref(p->parts[i].coefficient));
        add_digits(&key, mpq_denref(p->parts[i].coefficient));
        is_integer = is_integer && !mpz_cmp_ui(mpq_denref(p->parts[i].coefficient), 1);
    }
    node *fresh = NULL;
    int term = intern(&fresh, key);
    if (fresh)
        *fresh = (node){
            POLYNOMIAL, is_integer ? INTEGER : REAL, is_integer ? INTEGER : REAL, 0, {0}, *p};
    else
        discard(p);
    *p = (polynomial){0};
    return term;
}

int make_rational(const mpq_t value)
{
    polynomial p = {0};
    add_part(&p, value, 0);
    return make_number(&p);
}

int make_integer(long value)
{
    mpq_t q;
    mpq_init(q);
    mpq_set_si(q, value, 1);
    int term = make_rational(q);
    mpq_clear(q);
    return term;
}

int make_power_of_two(int exponent, long offset)
{
    mpq_t q;
    mpq_init(q);
    mpq_mul_2exp(q, one, (mp_bitcnt_t)exponent);
    int term = make_sum(make_rational(q), offset, make_integer(1));
    mpq_clear(q);
    return term;
}

int make_sum(int a, long factor, int b)
{
    polynomial p = {0};
    mpq_t q;
    mpq_init(q);
    mpq_set_si(q, factor, 1);
    add_multiple(&p, one, 0, &node_of(a)->value);
    add_multiple(&p, q, 0, &node_of(b)->value);
    mpq_clear(q);
    return make_number(&p);
}

int make_product(int a, int b)
{
    polynomial p = {0};
    const polynomial *left = &node_of(a)->value;
    for (int i = 0; i < left->count; i++)
        add_multiple(&p, left->parts[i].coefficient, left->parts[i].monomial, &node_of(b)->value);
    return make_number(&p);
}

bool is_constant(mpq_t value, int term)
{
    const polynomial *p = &node_of(term)->value;
    mpq_set_si(value, 0, 1);
    if (p->count && !p->parts[0].monomial)
        mpq_set(value, p->parts[0].coefficient);
    return !p->count || !p->parts[p->count - 1].monomial;
}

int make_comparison(shape s, int number)
{
    const polynomial *given = &node_of(number)->value;
    mpq_t scale;
    mpq_init(scale);
    bool is_settled = is_constant(scale, number),
         holds = s == IS_ZERO ? !mpq_sgn(scale) : mpq_sgn(scale) >= 0;
    /* The least common denominator over the greatest common divisor. */
    mpz_set_ui(mpq_numref(scale), 1);
    mpz_set_ui(mpq_denref(scale), is_settled);
    for (int i = 0; i < given->count; i++) {
        if (!given->parts[i].monomial)
            continue;
        mpz_lcm(mpq_numref(scale), mpq_numref(scale), mpq_denref(given->parts[i].coefficient));
        mpz_gcd(mpq_denref(scale), mpq_denref(scale), mpq_numref(given->parts[i].coefficient));
    }
    mpq_canonicalize(scale);
    if (s == IS_ZERO && !is_settled && mpq_sgn(given->parts[given->count - 1].coefficient) < 0)
        mpq_neg(scale, scale);
    polynomial p = {0};
    add_multiple(&p, scale, 0, given);
    mpq_clear(scale);
    mpq_ptr first = p.count ? p.parts[0].coefficient : NULL;
    if (!is_settled && first && has_integer_leaves(&p) && mpz_cmp_ui(mpq_denref(first), 1)) {
        mpz_fdiv_q(mpq_numref(first), mpq_numref(first), mpq_denref(first));
        mpz_set_ui(mpq_denref(first), 1);
        is_settled = s == IS_ZERO;
        holds = false;
    }
    int scaled = make_number(&p);
    if (is_settled)
        return holds ? TRUE : FALSE;
    return make_node(s, BOOLEAN, 0, &scaled, 1);
}

list coefficients_in(int number, int leaf)
{
    const polynomial *p = &node_of(number)->value;
    int most = 0;
    for (int i = 0; i < p->count; i++)
        if (leaves_of(p->parts[i].monomial)->count > most)
            most = leaves_of(p->parts[i].monomial)->count;
    polynomial *sums = allocate((size_t)most + 1, sizeof *sums);
    for (int i = 0; i < p->count; i++) {
        const list *all = leaves_of(p->parts[i].monomial);
        list others = {0};
        for (int k = 0; k < all->count; k++)
            if (all->at[k] != leaf)
                add(&others, all->at[k]);
        add_part(&sums[all->count - others.count], p->parts[i].coefficient, make_monomial(others));
    }
    list coefficients = {0};
    while (most >= 0 && !sums[most].count)
        most--;
    for (int i = 0; i <= most; i++)
        add(&coefficients, make_number(&sums[i]));
    free(sums);
    return coefficients;
}

int make_root_comparison(int variable, int number, int index, int sign)
{
    return make_node(ROOT, BOOLEAN, 3 * index + sign + 1, (int[]){variable, number}, 2);
}
