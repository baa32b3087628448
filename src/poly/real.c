#include "poly/real.h"

#include "base/hash.h"

void real_clear(real *r)
{
    if (r->root && !--r->root->references) {
        rat_vec_clear(&r->root->coefs);
        rat_clear(&r->root->end[LOWER]);
        rat_clear(&r->root->end[UPPER]);
        memory_free(r->root);
    }
    r->root = NULL;
    rat_clear(&r->rational);
}

void real_set(real *r, const real *a)
{
    real copy = {rat_copy(&a->rational), a->root};
    if (copy.root)
        copy.root->references++;
    real_clear(r);
    *r = copy;
}

real real_clone(const real *a)
{
    if (!a->root)
        return real_copy(a);
    algebraic *root = NEW(algebraic, 1);
    *root = (algebraic){.references = 1,
                        .index = a->root->index,
                        .end = {rat_copy(&a->root->end[LOWER]), rat_copy(&a->root->end[UPPER])},
                        .sign_below = a->root->sign_below};
    VEC_EACH (coef, &a->root->coefs)
        vec_push(&root->coefs, rat_copy(coef));
    return (real){.root = root};
}

void real_vec_clear(real_vec *v)
{
    VEC_EACH (item, v)
        real_clear(item);
    vec_clear(v);
}

uint64_t real_hash(const real *a)
{
    return a->root ? hash_mix(rat_hash(a->root->coefs.data), a->root->index)
                   : rat_hash(&a->rational);
}

int real_sign_of_polynomial(const rat_vec *coefs, const rat *x, budget *b)
{
    /* Horner's rule, homogenised so that it stays in the integers. */
    rat num = {0}, den = {0}, sum = {0}, scale = RAT_INT(1);
    rat_numerator(&num, x);
    rat_denominator(&den, x);
    for (uint32_t i = coefs->size; i--;) {
        rat_mul(&sum, &sum, &num);
        rat_addmul(&sum, &coefs->data[i], &scale);
        rat_mul(&scale, &scale, &den);
    }
    budget_spend(b, 10 + coefs->size * (3 + 4 * rat_words(&sum) * (1 + rat_words(x) / 8)));
    int sign = rat_sign(&sum);
    rat *used[] = {&num, &den, &sum, &scale};
    for (uint32_t i = 0; i < LENGTH(used); i++)
        rat_clear(used[i]);
    return sign;
}

/* Moves an end to a rational inside the interval. Returns the sign of the root less that. */
static int cut_at(algebraic *root, const rat *inside, budget *b)
{
    bool is_below = real_sign_of_polynomial(&root->coefs, inside, b) == root->sign_below;
    rat_set(&root->end[is_below ? LOWER : UPPER], inside);
    return is_below ? 1 : -1;
}

void real_narrow(const real *a, budget *b)
{
    if (!a->root)
        return;
    rat middle = {0};
    rat_add(&middle, &a->root->end[LOWER], &a->root->end[UPPER]);
    rat_div(&middle, &middle, RAT(2));
    cut_at(a->root, &middle, b);
    rat_clear(&middle);
}

static bool same_polynomial(const algebraic *a, const algebraic *c)
{
    bool same = a->coefs.size == c->coefs.size;
    for (uint32_t i = 0; same && a != c && i < a->coefs.size; i++)
        same = rat_equal(&a->coefs.data[i], &c->coefs.data[i]);
    return same;
}

bool real_same(const real *a, const real *b)
{
    if (!a->root || !b->root)
        return a->root == b->root && rat_equal(&a->rational, &b->rational);
    return a->root->index == b->root->index && same_polynomial(a->root, b->root);
}

int real_cmp(const real *a, const real *c, budget *b)
{
    budget_spend(b, 4);
    if (!a->root && !c->root)
        return rat_cmp(&a->rational, &c->rational);
    if (a->root && c->root && same_polynomial(a->root, c->root))
        return (a->root->index > c->root->index) - (a->root->index < c->root->index);
    /* Minimal polynomials differ, so the numbers do. */
    for (;;) {
        if (rat_cmp(real_end(a, UPPER), real_end(c, LOWER)) <= 0)
            return -1;
        if (rat_cmp(real_end(c, UPPER), real_end(a, LOWER)) <= 0)
            return 1;
        if (!a->root || !c->root) {
            const algebraic *root = a->root ? a->root : c->root;
            bool is_below =
                real_sign_of_polynomial(&root->coefs, a->root ? &c->rational : &a->rational, b) ==
                root->sign_below;
            return is_below == !c->root ? 1 : -1;
        }
        if (budget_stopped(b))
            return 1;
        real_narrow(a, b);
        real_narrow(c, b);
    }
}

void real_scaled_floor(rat *out, const real *a, const rat *scale, budget *b)
{
    rat top = {0};
    for (;; real_narrow(a, b)) {
        rat_mul(out, real_end(a, LOWER), scale);
        rat_floor(out, out);
        rat_mul(&top, real_end(a, UPPER), scale);
        rat_sub(&top, &top, out);
        if (rat_cmp(&top, RAT(1)) <= 0 || budget_stopped(b))
            break;
    }
    rat_clear(&top);
}

void real_floor(rat *out, const real *a, budget *b)
{
    real_scaled_floor(out, a, RAT(1), b);
}

/* The multiple of 1 / scale that is next to `a` in a direction, 1 or -1, and not `a` itself. */
static void step_from(rat *out, const real *a, const rat *scale, int direction, budget *b)
{
    real_scaled_floor(out, a, scale, b);
    rat_add(out, out, RAT(direction > 0));
    rat_div(out, out, scale);
    if (!a->root && rat_equal(out, &a->rational)) {
        rat_mul(out, out, scale);
        rat_sub(out, out, RAT(1));
        rat_div(out, out, scale);
    }
}

void real_between(rat *out, const real *low, const real *high, budget *b)
{
    int direction = low && real_cmp(low, &(real){0}, b) >= 0;
    if (!direction && high && real_cmp(high, &(real){0}, b) <= 0)
        direction = -1;
    rat_clear(out);
    const real *near = direction > 0 ? low : high, *far = direction > 0 ? high : low;
    rat scale = RAT_INT(1);
    /* Past the first few, precision grows by ever more bits at a time. */
    for (int64_t round = 0; direction; round++) {
        step_from(out, near, &scale, direction, b);
        if (!far || real_cmp(far, REAL(out), b) == direction || budget_stopped(b))
            break;
        rat_mul(&scale, &scale, RAT((int64_t)2 << MIN(round / 12, 32)));
        budget_spend(b, 40);
    }
    rat_clear(&scale);
}
