/* The commands that report models and cores. */
#include "smtlib/commands.h"

#include "expr/labels.h"
#include "expr/literal.h"
#include "expr/print.h"
#include "smtlib/z3_model.h"

static bool fail_answer(session *s, const char *wanted)
{
    return parser_fail(&s->parser, 1,
                       "'%s' needs the answer %s, with no change to the assertions since",
                       reader_text(&s->parser.reader, 1), wanted);
}

static bool expect_unsat(session *s)
{
    return (s->verdict && s->answer == ANSWER_UNSAT) || fail_answer(s, "unsat");
}

/* After unknown it is a candidate, in which all is 0 if none can be found. */
static bool expect_model(session *s)
{
    if (!s->verdict || s->answer == ANSWER_UNSAT)
        return fail_answer(s, "sat or unknown");
    if (s->answer == ANSWER_UNKNOWN && !s->omission.is_lasting)
        context_find_candidate(s->context);
    const char *found = s->verdict->is_feasible ? "the best so far" : "only a candidate";
    if (s->answer == ANSWER_UNKNOWN)
        session_remark(s, 0, "note: the answer was unknown, so these values are %s",
                       s->verdict->has_model ? found : "arbitrary");
    return true;
}

static bool expect_values(session *s)
{
    return expect_model(s) &&
           (!s->parser.is_weak ||
            parser_fail(&s->parser, 1, "a model of a weak logic has no values; use get-model"));
}

static bool expect_setting(session *s, bool setting, const char *name)
{
    return setting ||
           parser_fail(&s->parser, 1, "'%s' needs (set-option %s true) before the assertions",
                       reader_text(&s->parser.reader, 1), name);
}

static value_style style_of(session *s)
{
    return (value_style){(uint32_t)s->env->options.decimals, &s->env->budget};
}

static bool expect_printed(session *s)
{
    return !s->env->budget.stopped ||
           parser_fail(&s->parser, 1, "so many decimals cannot be found within the limits");
}

/* What has been declared, and the divisions by zero that do not always give 0. */
static void list_symbols(expr_vec *out, const session *s)
{
    VEC_EACH (b, &s->parser.signature.bindings)
        if (signature_is_symbol(&s->parser.signature, b))
            vec_push(out, b->value);
    VEC_EACH (each, &s->parser.specialiser.made)
        if (!expr_at(&s->parser.store, each->function)->is_generic)
            vec_push(out, each->function);
    for (uint32_t i = 0; i < BY_ZERO_KINDS; i++)
        if (expr_model_table(&s->verdict->model, s->parser.store.by_zero[i]) != NONE)
            vec_push(out, s->parser.store.by_zero[i]);
}

bool command_get_model(session *s)
{
    if (!expect_model(s))
        return false;
    if (s->parser.is_weak) {
        vec_append(&s->reply, s->verdict->cone.data, s->verdict->cone.size);
        return s->answer == ANSWER_SAT || fail_answer(s, "sat");
    }
    expr_vec symbols = {0};
    list_symbols(&symbols, s);
    context_start_budget(s->context);
    (s->settings.model_v2 ? print_z3_model : print_model)(&s->reply, &s->verdict->model, &symbols,
                                                          style_of(s));
    vec_clear(&symbols);
    return expect_printed(s);
}

static expr_evaluator start_evaluator(session *s)
{
    return (expr_evaluator){.store = &s->parser.store,
                            .model = &s->verdict->model,
                            .budget = context_start_budget(s->context),
                            .takes_guesses = s->answer == ANSWER_UNKNOWN};
}

static bool print_evaluated(session *s, expr_evaluator *e, expr term, uint32_t at)
{
    const real *value = expr_evaluate(e, term);
    if (!value && expr_at(e->store, term)->has_quantifier && !e->budget->stopped)
        return parser_refuse(&s->parser, at, "values that rest on quantifiers");
    if (!value)
        return parser_fail(&s->parser, at, "the value is too large to compute within the limits");
    print_value(&s->reply, e->store, expr_sort(e->store, term), value, style_of(s));
    return expect_printed(s);
}

/* Z3's attributes, such as :completion, make no difference: a model is total. */
bool command_eval(session *s)
{
    expr term = NONE;
    if (!expect_values(s) || !parse_term(&term, &s->parser, FIRST_ARGUMENT))
        return false;
    expr_evaluator e = start_evaluator(s);
    bool ok = print_evaluated(s, &e, term, FIRST_ARGUMENT);
    expr_evaluator_clear(&e);
    return ok;
}

static void start_pair(session *s)
{
    text_add(&s->reply, s->reply.size > 1 ? "\n (" : "(");
}

/* Ends a pair whose first half is written. */
static bool end_pair(session *s, expr_evaluator *e, expr term, uint32_t at)
{
    text_add(&s->reply, " ");
    bool ok = print_evaluated(s, e, term, at);
    text_add(&s->reply, ")");
    return ok;
}

bool command_get_value(session *s)
{
    parser *p = &s->parser;
    if (!expect_values(s) || !parser_expect(p, FIRST_ARGUMENT, TOKEN_OPEN, "a list of terms"))
        return false;
    expr_evaluator e = start_evaluator(s);
    bool ok = true;
    text_add(&s->reply, "(");
    for (uint32_t at = FIRST_ARGUMENT + 1; ok && !reader_is(&p->reader, at, TOKEN_CLOSE);
         at = reader_skip(&p->reader, at)) {
        expr term = NONE;
        start_pair(s);
        reader_print(&s->reply, &p->reader, at);
        ok = parse_term(&term, p, at) && end_pair(s, &e, term, at);
    }
    text_add(&s->reply, ")");
    expr_evaluator_clear(&e);
    return ok;
}

bool command_get_assignment(session *s)
{
    if (!expect_values(s))
        return false;
    expr_evaluator e = start_evaluator(s);
    bool ok = true;
    text_add(&s->reply, "(");
    VEC_EACH (b, &s->parser.signature.bindings) {
        if (!ok || b->kind != BOUND_NAMED || expr_sort(e.store, b->value) != BOOL_SORT ||
            expr_at(e.store, b->value)->is_generic ||
            (expr_at(e.store, b->value)->has_quantifier && !expr_evaluate(&e, b->value)))
            continue;
        start_pair(s);
        print_symbol(&s->reply, s->parser.reader.names.data[b->name]);
        ok = end_pair(s, &e, b->value, 0);
    }
    text_add(&s->reply, ")");
    expr_evaluator_clear(&e);
    return ok;
}

/* A verifier takes no labels to mean no error, unless it is told of a limit. So where the search
 * has given up with no candidate, it gets a path that nothing rules out. */
bool command_labels(session *s)
{
    if (!s->verdict || s->answer == ANSWER_UNSAT)
        return fail_answer(s, "sat or unknown");
    expr_vec formulas = {0}, names = {0};
    if (s->verdict->has_model || !strcmp(s->reason_unknown, "incomplete"))
        context_list_assertions(&formulas, s->context);
    budget unlimited = {0};
    budget_lift(&unlimited);
    expr_evaluator e = {.store = &s->parser.store,
                        .model = s->verdict->has_model ? &s->verdict->model : NULL,
                        .budget = &unlimited,
                        .takes_guesses = s->answer == ANSWER_UNKNOWN,
                        .remembers_all = true};
    expr_list_labels(&names, &e, formulas.data, formulas.size);
    text_add(&s->reply, "(labels");
    VEC_EACH (name, &names) {
        text_add(&s->reply, " ");
        print_symbol(&s->reply, expr_name_of(expr_at(e.store, *name)));
    }
    text_add(&s->reply, ")");
    expr_evaluator_clear(&e);
    vec_clear(&formulas);
    vec_clear(&names);
    return true;
}

bool command_get_assertions(session *s)
{
    text_format(&s->reply, "(%s)", text_string(&s->sources));
    return expect_setting(s, s->settings.produce_assertions, ":produce-assertions");
}

bool command_get_unsat_core(session *s)
{
    if (!expect_setting(s, s->settings.produce_unsat_cores, ":produce-unsat-cores") ||
        !expect_unsat(s))
        return false;
    text_add(&s->reply, "(");
    map listed = {0}; /* the instances of a formula with sort parameters share its name */
    VEC_EACH (name, &s->verdict->core) {
        if (map_get(&listed, *name) != NONE)
            continue;
        map_put(&listed, *name, 1);
        text_add(&s->reply, s->reply.size > 1 ? " " : "");
        print_symbol(&s->reply, s->parser.reader.names.data[*name]);
    }
    map_clear(&listed);
    text_format(&s->reply, "%s%s)", s->reply.size > 1 && s->failed_assumptions.size ? " " : "",
                text_string(&s->failed_assumptions));
    return true;
}

bool command_get_unsat_assumptions(session *s)
{
    text_format(&s->reply, "(%s)", text_string(&s->failed_assumptions));
    return expect_unsat(s);
}
