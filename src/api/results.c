/* What a query leaves: values, cores, certificates and reasons. */
#include "api/handles.h"

#include "expr/evaluate.h"
#include "expr/literal.h"
#include "expr/print.h"

enum { MOST_BITS = 100000 };

static const char *finish_reply(conifer_solver *s, bool ok)
{
    const char *reply = ok ? text_string(&s->reply) : NULL;
    api_leave(s);
    return reply;
}

static bool expect_places(conifer_solver *s, const void *first, const void *second)
{
    return (first && second) || api_fail(s, "expected a place for the result, not NULL");
}

const char *conifer_term_text(conifer_solver *s, conifer_term t)
{
    if (!api_enter(s))
        return NULL;
    expr e = api_find(s, t, false);
    s->reply.size = 0;
    return finish_reply(s, e != NONE && (context_print_normal_form(&s->reply, s->context, e) ||
                                         api_fail(s, "the normal form is too large")));
}

const char *conifer_term_infix(conifer_solver *s, conifer_term t)
{
    if (!api_enter(s))
        return NULL;
    expr e = api_find(s, t, false);
    s->reply.size = 0;
    if (e != NONE)
        print_plainly(&s->reply, &s->store, e, PLAIN_INFIX);
    return finish_reply(s, e != NONE);
}

const char *conifer_reason_unknown(conifer_solver *s)
{
    return api_enter(s) && api_finish(s, api_expect_answer(s, CONIFER_UNKNOWN)) == CONIFER_OK
               ? s->reason
               : NULL;
}

/* Under the limits of a query, but an interrupt is kept for a real one. */
static bool evaluate(real *out, budget *b, conifer_solver *s, conifer_term t)
{
    expr term = api_find(s, t, false);
    bool has_best = s->last == CONIFER_UNKNOWN && s->verdict && s->verdict->is_feasible;
    if (term == NONE || (!has_best && !api_expect_answer(s, CONIFER_SAT)))
        return false;
    memory_drop_reserve();
    *b = *context_start_budget(s->context);
    b->interrupt = NULL;
    expr_evaluator e = {.store = &s->store, .model = &s->verdict->model, .budget = b};
    const real *value = expr_evaluate(&e, term);
    if (value)
        real_set(out, value);
    expr_evaluator_clear(&e);
    s->reply.size = 0;
    return value || api_fail(s, "the value is too large to compute within the limits");
}

const char *conifer_value(conifer_solver *s, conifer_term t)
{
    if (!api_enter(s))
        return NULL;
    real value = {0};
    budget b;
    bool ok = evaluate(&value, &b, s, t);
    if (ok && expr_sort(&s->store, api_find(s, t, false)) == BOOL_SORT)
        text_add(&s->reply, rat_is_zero(&value.rational) ? "false" : "true");
    else if (ok && value.root)
        print_real(&s->reply, &value, 0, &b);
    else if (ok)
        rat_print(&s->reply, &value.rational);
    real_clear(&value);
    return finish_reply(s, ok);
}

conifer_status conifer_value_int64(conifer_solver *s, conifer_term t, int64_t *value)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    real found = {0};
    budget b;
    bool ok = expect_places(s, value, value) && evaluate(&found, &b, s, t);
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

conifer_status conifer_value_bounds(conifer_solver *s, conifer_term t, unsigned bits,
                                    const char **low, const char **high)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    real value = {0};
    budget b;
    bool ok = expect_places(s, low, high) &&
              (bits <= MOST_BITS || api_fail(s, "expected at most %d bits", MOST_BITS)) &&
              evaluate(&value, &b, s, t) && print_bounds(s, &value, bits, &b);
    if (ok && low && high) {
        *low = text_string(&s->reply);
        *high = *low + strlen(*low) + 1;
    }
    real_clear(&value);
    return api_finish(s, ok);
}

conifer_status conifer_core(conifer_solver *s, const conifer_term **formulas, size_t *count)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    if (!expect_places(s, formulas, count) || !api_expect_answer(s, CONIFER_UNSAT))
        return api_finish(s, false);
    s->core.size = 0;
    VEC_EACH (place, &s->verdict->core)
        vec_push(&s->core, api_term_at(s, *place));
    VEC_EACH (place, &s->verdict->failed_assumptions)
        vec_push(&s->core, s->assumed.data[*place]);
    *formulas = s->core.data;
    *count = s->core.size;
    return api_finish(s, true);
}

static void print_script(text *out, conifer_solver *s)
{
    VEC_EACH (symbol, &s->declared) {
        print_declaration(out, &s->store, *symbol);
        text_add(out, "\n");
    }
    expr_vec assertions = {0};
    context_list_assertions(&assertions, s->context);
    VEC_EACH (formula, &assertions) {
        text_add(out, "(assert ");
        print_expr(out, &s->store, *formula);
        text_add(out, ")\n");
    }
    vec_clear(&assertions);
    VEC_EACH (each, &s->verdict->optima) {
        text_add(out, each->maximises ? "(maximize " : "(minimize ");
        print_expr(out, &s->store, each->term);
        text_add(out, ")\n");
    }
    text_add(out, s->assumed.size ? "(check-sat-assuming (" : "(check-sat");
    VEC_EACH (formula, &s->assumed) {
        text_add(out, formula > s->assumed.data ? "\n " : "");
        print_expr(out, &s->store, api_find(s, *formula, false));
    }
    text_add(out, s->assumed.size ? "))\n" : ")\n");
}

conifer_status conifer_certificate(conifer_solver *s, const char **script, const char **certificate)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    bool is_optimum = s->last == CONIFER_SAT && s->verdict->optima.size;
    if (!expect_places(s, script, certificate) ||
        (!is_optimum && !api_expect_answer(s, CONIFER_UNSAT)))
        return api_finish(s, false);
    if (!s->has_certificate)
        return api_finish(
            s, api_fail(s, "the query made no certificate; see conifer_want_certificates"));
    s->reply.size = 0;
    print_script(&s->reply, s);
    *script = text_string(&s->reply);
    *certificate = text_string(&s->certificate);
    return api_finish(s, true);
}
