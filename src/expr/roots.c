#include "expr/roots.h"

#include "expr/evaluate.h"
#include "expr/typing.h"

enum { MOST_ROOT = 1000 };

expr type_root(expr_builder *b)
{
    const rat *degree = expr_number_of(expr_at(b->store, b->args.data[0]));
    if (rat_cmp(degree, RAT(2)) < 0 || rat_cmp(degree, RAT(MOST_ROOT)) > 0)
        return typing_fail(b, 0, "the degree of a root is from 2 to %d", MOST_ROOT);
    return typing_expect(b, 1, REAL_SORT, FROM_INTEGERS) ? REAL_SORT : NONE;
}

expr type_algebraic(expr_builder *b)
{
    VEC_EACH (arg, &b->args)
        if (!expr_is(b->store, *arg, EXPR_NUMBER) || expr_sort(b->store, *arg) != INT_SORT)
            return typing_fail(b, NONE, "the coefficients have to be integers");
    return rat_is_zero(expr_number_of(expr_at(b->store, vec_last(&b->args))))
               ? typing_fail(b, NONE, "the last coefficient is 0")
               : REAL_SORT;
}

bool evaluate_algebraic(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    rat_vec coefs = {0};
    for (uint32_t i = 1; i < count; i++)
        vec_push(&coefs, args[i].number.rational);
    real_vec roots = {0};
    const rat *place = &args[0].number.rational;
    bool exists = real_roots(&roots, &coefs, e->budget) && rat_sign(place) > 0 &&
                  rat_cmp(place, RAT(roots.size)) <= 0;
    if (exists)
        real_set(&out->number, &roots.data[place->num - 1]);
    real_vec_clear(&roots);
    vec_clear(&coefs);
    return exists;
}

/* Sets the coefficients of p(x^n), where p is the minimal polynomial of the value. */
static void compose_with_power(rat_vec *out, const real *value, uint32_t n)
{
    uint32_t degree = value->root ? value->root->coefs.size - 1 : 1;
    vec_fill(out, degree * n + 1, 0);
    ASSUME(out->data);
    for (size_t i = 0; value->root && i <= degree; i++)
        rat_set(&out->data[i * n], &value->root->coefs.data[i]);
    if (value->root)
        return;
    rat_numerator(&out->data[0], &value->rational);
    rat_neg(&out->data[0], &out->data[0]);
    rat_denominator(&out->data[n], &value->rational);
}

/* Counted from the right, the root has the place among those of p(x^n) that the value has among
 * those of p. */
bool evaluate_root(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    uint32_t n = (uint32_t)args[0].number.rational.num;
    const real *value = &args[count - 1].number;
    if (!value_settle(&args[count - 1], &e->field) ||
        (n % 2 == 0 && real_cmp(value, REAL(RAT(0)), e->budget) < 0))
        return false;
    real_vec roots = {0};
    bool ok = !value->root || real_roots(&roots, &value->root->coefs, e->budget);
    uint32_t from_right = value->root ? roots.size - value->root->index : 1;
    real_vec_clear(&roots);
    rat_vec coefs = {0};
    compose_with_power(&coefs, value, n);
    ok = ok && real_roots(&roots, &coefs, e->budget) && !e->budget->stopped;
    if (ok)
        real_set(&out->number, &roots.data[roots.size - from_right]);
    real_vec_clear(&roots);
    rat_vec_clear(&coefs);
    return ok;
}

expr expr_real(expr_store *s, const real *value)
{
    if (!value->root)
        return expr_number(s, &value->rational, REAL_SORT);
    expr_vec args = {0};
    vec_push(&args, expr_number(s, RAT(value->root->index + 1), INT_SORT));
    VEC_EACH (coef, &value->root->coefs)
        vec_push(&args, expr_number(s, coef, INT_SORT));
    expr made = expr_make(s, EXPR_ALGEBRAIC, REAL_SORT, args.data, args.size);
    vec_clear(&args);
    return made;
}
