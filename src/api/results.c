/* What a query leaves: values, cores and reasons. */
#include "api/models.h"

#include "api/simplify.h"
#include "expr/evaluate.h"
#include "expr/literal.h"
#include "expr/word.h"

enum { MOST_BITS = 100000 };

typedef enum source { IN_MODEL, BY_ITSELF } source;

const char *conifer_reason_unknown(conifer_solver *s)
{
    return api_enter(s) && api_finish(s, api_expect_answer(s, CONIFER_UNKNOWN)) == CONIFER_OK
               ? s->reason
               : NULL;
}

/* The value as a term; NONE after a failure. */
static expr value_of(budget *b, conifer_solver *s, conifer_term t, source from)
{
    expr term = api_find(s, t, A_TERM);
    if (term == NONE || (from == IN_MODEL && !api_need_model(s)))
        return NONE;
    *b = api_local_budget(s);
    s->reply.size = 0;
    term = simplify_in(s->pool, term, from == IN_MODEL ? &s->model->values : NULL, true, b);
    return term == NONE ? api_refuse(s, "the value is too large to compute within the limits")
                        : term;
}

static bool compute(real *out, budget *b, conifer_solver *s, expr term)
{
    expr_evaluator e = {.store = s->store, .budget = b};
    const real *value = expr_evaluate(&e, term);
    if (value)
        real_set(out, value);
    expr_evaluator_clear(&e);
    return value ||
           api_fail(s, "the value is not known, or too large to compute within the limits");
}

static bool is_scalar(const expr_store *s, expr e)
{
    return expr_sort(s, e) <= REAL_SORT || word_width(s, e);
}

static bool evaluate(real *out, budget *b, conifer_solver *s, conifer_term t, source from)
{
    expr term = value_of(b, s, t, from);
    return term != NONE &&
           (is_scalar(s->store, term) || api_fail(s, "expected a number or a truth value")) &&
           compute(out, b, s, term);
}

const char *conifer_value(conifer_solver *s, conifer_term t)
{
    if (!api_enter(s))
        return NULL;
    real value = {0};
    budget b;
    expr term = value_of(&b, s, t, IN_MODEL);
    bool ok = term != NONE && compute(&value, &b, s, term);
    if (ok && !value.root && expr_sort_is_numeric(expr_sort(s->store, term)))
        rat_print(&s->reply, &value.rational);
    else if (ok)
        print_value(&s->reply, s->store, expr_sort(s->store, term), &value,
                    (value_style){.budget = &b});
    real_clear(&value);
    return api_finish_reply(s, ok);
}

conifer_status conifer_value_int64(conifer_solver *s, conifer_term t, int64_t *value)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    real found = {0};
    budget b;
    bool ok = api_expect_places(s, value, value) && evaluate(&found, &b, s, t, IN_MODEL);
    /* The least value is too large for a small rational, but the next one is not. */
    int shift = rat_sign(&found.rational) < 0;
    rat_add(&found.rational, &found.rational, RAT(shift));
    ok = ok && ((!found.root && rat_is_small_int(&found.rational)) ||
                api_fail(s, "the value is not an integer of 64 bits"));
    if (ok && value)
        *value = found.rational.num - shift;
    real_clear(&found);
    return api_finish(s, ok);
}

/* Leaves the two bounds in the reply, with a zero between them. */
static bool print_bounds(conifer_solver *s, const real *value, unsigned bits, budget *b)
{
    rat scale = {0}, below = {0}, bound = {0};
    rat_pow(&scale, RAT(2), bits);
    if (value->root)
        real_scaled_floor(&below, value, &scale, b);
    for (int upper = 0; upper < 2; upper++) {
        rat_add(&bound, &below, RAT(upper));
        rat_div(&bound, &bound, &scale);
        rat_print(&s->reply, value->root ? &bound : &value->rational);
        vec_push(&s->reply, '\0');
    }
    rat_clear(&scale);
    rat_clear(&below);
    rat_clear(&bound);
    return !b->stopped || api_fail(s, "the bounds cannot be computed within the limits");
}

static conifer_status give_bounds(conifer_solver *s, conifer_term t, source from, unsigned bits,
                                  const char **low, const char **high)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    real value = {0};
    budget b;
    bool ok = api_expect_places(s, low, high) &&
              (bits <= MOST_BITS || api_fail(s, "expected at most %d bits", MOST_BITS)) &&
              evaluate(&value, &b, s, t, from) && print_bounds(s, &value, bits, &b);
    if (ok && low && high) {
        *low = text_string(&s->reply);
        *high = *low + strlen(*low) + 1;
    }
    real_clear(&value);
    return api_finish(s, ok);
}

conifer_status conifer_value_bounds(conifer_solver *s, conifer_term t, unsigned bits,
                                    const char **low, const char **high)
{
    return give_bounds(s, t, IN_MODEL, bits, low, high);
}

conifer_status conifer_number_bounds(conifer_solver *s, conifer_term t, unsigned bits,
                                     const char **low, const char **high)
{
    return give_bounds(s, t, BY_ITSELF, bits, low, high);
}

conifer_status conifer_core(conifer_solver *s, const conifer_term **formulas, size_t *count)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    if (!api_expect_places(s, formulas, count) || !api_expect_answer(s, CONIFER_UNSAT))
        return api_finish(s, false);
    s->terms.size = 0;
    VEC_EACH (tag, &s->verdict->core)
        vec_push(&s->terms, s->tracked.data[*tag]);
    VEC_EACH (place, &s->verdict->failed_assumptions)
        vec_push(&s->terms, s->assumed.data[*place]);
    *formulas = s->terms.data;
    *count = s->terms.size;
    return api_finish(s, true);
}
