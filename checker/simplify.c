/* Constructors that simplify. Each returns a term with the same value as what was asked for. */
#include "check.h"

enum { MAX_UNWRAPPED_DEGREE = 8, IN_PROGRESS = -2 };

static int disjoin(const int *formulas, int count, int negate)
{
    list parts = {0};
    for (int i = 0; i < count; i++)
        if ((formulas[i] ^ negate) != FALSE)
            add(&parts, formulas[i] ^ negate);
    sort_distinct(&parts);
    int result = parts.count ? parts.at[0] : FALSE;
    for (int i = 1; i < parts.count; i++)
        result = parts.at[i] == (parts.at[i - 1] ^ 1) ? TRUE : result;
    if (parts.count > 1 && result != TRUE)
        result = make_node(OR, BOOLEAN, 0, parts.at, parts.count);
    free(parts.at);
    return result;
}

int make_or(const int *formulas, int count)
{
    return disjoin(formulas, count, 0);
}

int make_and(const int *formulas, int count)
{
    return disjoin(formulas, count, 1) ^ 1;
}

static int either(int a, int b)
{
    return make_or((int[]){a, b}, 2);
}

int make_equal(int a, int b)
{
    if (node_of(a)->type != BOOLEAN)
        return make_comparison(IS_ZERO, make_sum(a, -1, b));
    int negate = (a ^ b) & 1, sides[] = {a & ~1, b & ~1};
    if (sides[0] == sides[1])
        return TRUE ^ negate;
    if (sides[0] == TRUE || sides[1] == TRUE)
        return (sides[0] + sides[1]) ^ negate;
    return make_node(IFF, BOOLEAN, 0, sides, 2) ^ negate;
}

int make_at_least(int a, int b)
{
    return make_comparison(NOT_NEGATIVE, make_sum(a, -1, b));
}

int make_distinct(const list *terms)
{
    list parts = {0};
    for (int i = 1; i < terms->count; i++)
        for (int j = 0; j < i; j++)
            add(&parts, make_equal(terms->at[j], terms->at[i]) ^ 1);
    int result = make_and(parts.at, parts.count);
    free(parts.at);
    return result;
}

/* What a branch is where the condition has this value. */
static int given(int branch, int condition, bool holds)
{
    if ((branch & ~1) == condition)
        return (holds ? TRUE : FALSE) ^ (branch & 1);
    const node *n = node_of(branch);
    return n->shape == ITE && n->arguments.at[0] == condition
               ? n->arguments.at[holds ? 1 : 2] ^ (branch & 1)
               : branch;
}

type type_of_choice(int then, int otherwise)
{
    return node_of(then)->type > node_of(otherwise)->type ? node_of(then)->type
                                                          : node_of(otherwise)->type;
}

int make_ite(int condition, int first, int second)
{
    int c = condition & ~1, then = condition & 1 ? second : first,
        otherwise = condition & 1 ? first : second;
    if (c == TRUE)
        return then;
    then = given(then, c, true);
    otherwise = given(otherwise, c, false);
    if (then == otherwise)
        return then;
    if (node_of(then)->type != BOOLEAN)
        return make_node(ITE, type_of_choice(then, otherwise), 0, (int[]){c, then, otherwise}, 3);
    if (then <= FALSE)
        return then == TRUE ? either(c, otherwise) : either(c, otherwise ^ 1) ^ 1;
    if (otherwise <= FALSE)
        return otherwise == TRUE ? either(c ^ 1, then) : either(c ^ 1, then ^ 1) ^ 1;
    if (then == (otherwise ^ 1))
        return make_equal(c, then);
    int negate = then & 1;
    return make_node(ITE, BOOLEAN, 0, (int[]){c, then ^ negate, otherwise ^ negate}, 3) ^ negate;
}

static int degree_of(int term)
{
    int degree = 0;
    for (int i = 0; i < node_of(term)->value.count; i++) {
        int own = leaves_of(node_of(term)->value.parts[i].monomial)->count;
        degree = own > degree ? own : degree;
    }
    return degree;
}

/* x for the leaf (mod x m), where the divisor divides m. */
static int unwrap(int leaf, const mpq_t divisor)
{
    const node *n = node_of(leaf);
    mpq_t m;
    mpq_init(m);
    bool applies = n->shape == MOD && is_constant(m, n->arguments.at[1]) && mpq_sgn(m) &&
                   mpz_divisible_p(mpq_numref(m), mpq_numref(divisor));
    mpq_clear(m);
    return applies ? n->arguments.at[0] : leaf;
}

static bool subtracts_bits(const polynomial *p)
{
    bool found = false;
    for (int i = 0; i < p->count; i++) {
        const list *leaves = leaves_of(p->parts[i].monomial);
        found = found || (leaves->count == 1 && symbol_of(leaves->at[0])->role == BIT_AND &&
                          mpq_sgn(p->parts[i].coefficient) < 0);
    }
    return found;
}

/* The same for the leaves of a number, in products only up to a degree. It keeps its residue. */
static int unwrap_all(int number, const mpq_t divisor)
{
    if (subtracts_bits(&node_of(number)->value))
        return number;
    polynomial sum = {0};
    for (int i = 0; i < node_of(number)->value.count; i++) {
        const struct part *p = &node_of(number)->value.parts[i];
        const list *leaves = leaves_of(p->monomial);
        int degree = 0, product = make_integer(1);
        for (int k = 0; k < leaves->count; k++)
            degree += degree_of(unwrap(leaves->at[k], divisor));
        bool applies = leaves->count == 1 ||
                       (leaves->count <= MAX_UNWRAPPED_DEGREE && degree <= MAX_UNWRAPPED_DEGREE);
        for (int k = 0; applies && k < leaves->count; k++)
            product = make_product(product, unwrap(leaves->at[k], divisor));
        add_multiple(&sum, p->coefficient, applies ? 0 : p->monomial, &node_of(product)->value);
    }
    return make_number(&sum);
}

/* Writes a = divisor * whole + rest, and returns the rest. */
static int split_multiples(int *whole, int a, const mpq_t divisor)
{
    const polynomial *p = &node_of(a)->value;
    polynomial parts[2] = {0};
    mpq_t share, constant;
    mpq_inits(share, constant, NULL);
    is_constant(constant, a);
    for (int i = 0; i < p->count; i++) {
        mpq_div(share, p->parts[i].coefficient, divisor);
        bool divides = !mpz_cmp_ui(mpq_denref(share), 1);
        if (p->parts[i].monomial)
            add_part(&parts[divides], divides ? share : p->parts[i].coefficient,
                     p->parts[i].monomial);
    }
    if (!parts[0].count || mpz_cmpabs(mpq_numref(constant), mpq_numref(divisor)) >= 0) {
        mpq_set(share, constant);
        mpz_mod(mpq_numref(constant), mpq_numref(constant), mpq_numref(divisor));
        mpq_sub(share, share, constant);
        mpq_div(share, share, divisor);
        add_part(&parts[1], share, 0);
    }
    add_part(&parts[0], constant, 0);
    mpq_clears(share, constant, NULL);
    *whole = make_number(&parts[1]);
    return make_number(&parts[0]);
}

int make_division(shape s, int a, int b)
{
    mpq_t divisor;
    mpq_init(divisor);
    int result = ABSENT;
    if (!is_constant(divisor, b) || !mpq_sgn(divisor)) {
        result = make_node(s, s == QUOTIENT ? REAL : INTEGER, 0, (int[]){a, b}, 2);
    } else if (s == QUOTIENT) {
        mpq_inv(divisor, divisor);
        result = make_product(make_rational(divisor), a);
    } else {
        int whole = ABSENT, sign = mpq_sgn(divisor),
            rest = split_multiples(&whole, s == MOD ? unwrap_all(a, divisor) : a, divisor);
        int leaf = degree_of(rest) ? make_node(s, INTEGER, 0,
                                               (int[]){rest, make_sum(make_integer(0), sign, b)}, 2)
                                   : ABSENT;
        if (s == MOD)
            result = leaf == ABSENT ? rest : leaf;
        else
            result = leaf == ABSENT ? whole : make_sum(whole, sign, leaf);
    }
    mpq_clear(divisor);
    return result;
}

int reduce_remainder(int term)
{
    const node *n = node_of(term);
    mpq_t divisor, rest;
    mpq_inits(divisor, rest, NULL);
    if (n->shape == MOD && is_constant(divisor, n->arguments.at[1]) && mpq_sgn(divisor) > 0) {
        const polynomial *p = &node_of(n->arguments.at[0])->value;
        polynomial reduced = {0};
        for (int i = 0; i < p->count; i++) {
            mpz_mod(mpq_numref(rest), mpq_numref(p->parts[i].coefficient), mpq_numref(divisor));
            add_part(&reduced, rest, p->parts[i].monomial);
        }
        term = make_division(MOD, make_number(&reduced), n->arguments.at[1]);
    }
    mpq_clears(divisor, rest, NULL);
    return term;
}

int make_floor(int a)
{
    if (node_of(a)->type == INTEGER)
        return a;
    mpq_t value;
    mpq_init(value);
    bool is_known = is_constant(value, a);
    mpz_fdiv_q(mpq_numref(value), mpq_numref(value), mpq_denref(value));
    mpz_set_ui(mpq_denref(value), 1);
    int result = is_known ? make_rational(value) : make_node(FLOOR, INTEGER, 0, &a, 1);
    mpq_clear(value);
    return result;
}

int rebuild(const node *n, const int *arguments)
{
    const symbol *s = symbol_at(n->shape == CALL ? n->symbol : 0);
    if (s->role >= BIT_AND && s->role <= BIT_XOR)
        return make_bitwise(s->role, arguments[0], arguments[1], word_width(s->sort));
    if (s->role == EXPONENTIAL)
        return make_exponential(arguments[0], arguments[1]);
    switch (n->shape) {
    case OR:
        return make_or(arguments, n->arguments.count);
    case IFF:
        return make_equal(arguments[0], arguments[1]);
    case ITE:
        return make_ite(arguments[0], arguments[1], arguments[2]);
    case IS_ZERO:
    case NOT_NEGATIVE:
        return make_comparison(n->shape, arguments[0]);
    case FLOOR:
        return make_floor(arguments[0]);
    case CALL:
    case FORALL:
        return make_node(n->shape, n->type, n->symbol, arguments, n->arguments.count);
    default:
        return make_division(n->shape, arguments[0], arguments[1]);
    }
}

int form_of(const list *forms, int term)
{
    return get(forms, term) == ABSENT ? term : get(forms, term);
}

typedef struct replacing {
    dictionary *replacements, images;
    bool once;
    const list *forms;
} replacing;

/* NOLINTBEGIN(misc-no-recursion): the checker runs on a stack of a gigabyte. */

static int image_of(replacing *r, int term);

static int image_of_polynomial(replacing *r, const polynomial *p)
{
    polynomial sum = {0};
    for (int i = 0; i < p->count; i++) {
        const list *leaves = leaves_of(p->parts[i].monomial);
        int product = leaves->count ? image_of(r, leaves->at[0]) : make_integer(1);
        for (int k = 1; k < leaves->count; k++)
            product = make_product(product, image_of(r, leaves->at[k]));
        add_multiple(&sum, p->parts[i].coefficient, 0, &node_of(product)->value);
    }
    return make_number(&sum);
}

static int image_of_node(replacing *r, int term)
{
    const node *n = node_of(term);
    int replacement = *look_up(r->replacements, &term, sizeof term);
    if (replacement != ABSENT)
        return r->once ? replacement : image_of(r, replacement);
    /* Its variable is bound in its polynomial. */
    if (n->shape == ROOT)
        return term;
    if (n->shape == POLYNOMIAL)
        return image_of_polynomial(r, &n->value);
    list arguments = {0};
    bool changed = false;
    for (int i = 0; i < n->arguments.count; i++) {
        add(&arguments, image_of(r, n->arguments.at[i]));
        changed = changed || get(&arguments, i) != n->arguments.at[i];
    }
    int result = changed ? rebuild(n, arguments.at) : term;
    free(arguments.at);
    bool has_form =
        n->shape == IS_ZERO || n->shape == NOT_NEGATIVE || (n->shape == ITE && n->type != BOOLEAN);
    return r->forms && has_form ? form_of(r->forms, result) : result;
}

static int image_of(replacing *r, int term)
{
    int positive = term & ~1, *known = look_up(&r->images, &positive, sizeof positive),
        result = *known;
    if (result == IN_PROGRESS)
        reject("the replacements go round in a circle");
    if (result == ABSENT) {
        *known = IN_PROGRESS;
        result = image_of_node(r, positive);
        /* A division takes every leaf of its dividend for an integer. */
        if (node_of(positive)->type == INTEGER && node_of(result)->type != INTEGER)
            reject("an integer is replaced by what need not be one");
        *look_up(&r->images, &positive, sizeof positive) = result;
    }
    return result ^ (term & 1);
}

/* NOLINTEND(misc-no-recursion) */

int replace(int term, dictionary *replacements, bool once)
{
    replacing r = {.replacements = replacements, .once = once};
    int result = image_of(&r, term);
    forget(&r.images);
    return result;
}

int reform(int term, const list *forms, dictionary *images)
{
    dictionary none = {0};
    replacing r = {.replacements = &none, .images = *images, .forms = forms};
    int result = image_of(&r, term);
    *images = r.images;
    forget(&none);
    return result;
}

static int at_least(int a, int b)
{
    return make_comparison(NOT_NEGATIVE, make_sum(a, -1, b));
}

int definition_of(int term)
{
    const node *n = node_of(term);
    int a = get(&n->arguments, 0), b = get(&n->arguments, 1), zero = make_integer(0);
    if (n->shape == ITE && n->type != BOOLEAN)
        return make_ite(a, make_equal(term, b), make_equal(term, get(&n->arguments, 2)));
    if (n->shape == FLOOR)
        return make_and(
            (int[]){at_least(a, term), at_least(a, make_sum(term, 1, make_integer(1))) ^ 1}, 2);
    if (n->shape == QUOTIENT)
        return either(make_equal(b, zero), make_equal(a, make_product(b, term)));
    if (n->shape != DIV && n->shape != MOD)
        return TRUE;
    int q = make_node(DIV, INTEGER, 0, n->arguments.at, 2),
        r = make_node(MOD, INTEGER, 0, n->arguments.at, 2);
    int parts[] = {either(make_equal(b, zero), make_equal(a, make_sum(make_product(b, q), 1, r))),
                   either(make_equal(b, zero), at_least(r, zero)),
                   either(at_least(zero, b), at_least(r, b) ^ 1),
                   either(at_least(b, zero), at_least(r, make_sum(zero, -1, b)) ^ 1)};
    return make_and(parts, 4);
}
