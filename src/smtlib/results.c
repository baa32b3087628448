/* The commands that report models and cores. */
#include "smtlib/commands.h"

#include "smtlib/quantifiers.h"
#include "term/print.h"

static bool expect_answer(session *s, answer wanted)
{
    if (s->has_answer && s->answer == wanted)
        return true;
    return parser_fail(&s->parser, 1,
                       "'%s' needs the answer %s, with no change to the assertions since",
                       reader_text(&s->parser.reader, 1), wanted == ANSWER_SAT ? "sat" : "unsat");
}

static bool expect_setting(session *s, bool setting, const char *name)
{
    return setting ||
           parser_fail(&s->parser, 1, "'%s' needs (set-option %s true) before the assertions",
                       reader_text(&s->parser.reader, 1), name);
}

static const char *sort_name(session *s, sort which)
{
    return signature_sort_name(&s->parser.signature, which);
}

static void print_value(session *s, const real *number, sort which)
{
    const rat *value = &number->rational;
    if (which == SORT_REAL) {
        print_real(&s->reply, number, (uint32_t)s->solver->env.options.decimals,
                   &s->solver->env.budget);
    } else if (which == SORT_BOOL) {
        text_add(&s->reply, rat_is_zero(value) ? "false" : "true");
    } else if (which == SORT_INT) {
        print_number(&s->reply, value, which);
    } else {
        text_format(&s->reply, "(as @%u_", which - SORT_USER);
        rat_print(&s->reply, value);
        text_format(&s->reply, " %s)", sort_name(s, which));
    }
}

static bool expect_printed(session *s)
{
    return !s->solver->env.budget.stopped ||
           parser_fail(&s->parser, 1, "so many decimals cannot be found within the limits");
}

static void print_heading(session *s, const char *name, const sort *sorts, uint32_t arity,
                          sort result)
{
    text_add(&s->reply, "\n  (define-fun ");
    print_symbol(&s->reply, name);
    text_add(&s->reply, " (");
    for (uint32_t i = 0; i < arity; i++)
        text_format(&s->reply, "%s(x!%u %s)", i ? " " : "", i, sort_name(s, sorts[i]));
    text_format(&s->reply, ") %s ", sort_name(s, result));
}

static void print_table(session *s, uint32_t function, const sort *sorts, sort result)
{
    const model *m = &s->solver->model;
    uint32_t open = 1;
    VEC_EACH (entry, &m->entries) {
        const real *values = &m->entry_values.data[entry->values];
        if (entry->function != function || real_is_zero(&values[entry->arity]))
            continue;
        text_add(&s->reply, entry->arity > 1 ? "(ite (and " : "(ite ");
        for (uint32_t i = 0; i < entry->arity; i++) {
            text_format(&s->reply, "%s(= x!%u ", i ? " " : "", i);
            print_value(s, &values[i], sorts[i]);
            text_add(&s->reply, ")");
        }
        text_add(&s->reply, entry->arity > 1 ? ") " : " ");
        print_value(s, &values[entry->arity], result);
        text_add(&s->reply, " ");
        open++;
    }
    print_value(s, &(real){0}, result);
    while (open--)
        text_add(&s->reply, ")");
}

/* What division by zero gives, where that is not always 0. */
static void print_division(session *s, term_kind kind, const char *name, sort which)
{
    const model *m = &s->solver->model;
    for (uint32_t i = 0; i < m->entries.size; i++) {
        if (m->entries.data[i].function == model_division_function(kind) &&
            !real_is_zero(model_entry_result(m, i))) {
            print_heading(s, name, (sort[]){which, which}, 2, which);
            print_table(s, model_division_function(kind), &which, which);
            return;
        }
    }
}

bool command_get_model(session *s)
{
    if (!expect_answer(s, ANSWER_SAT))
        return false;
    if (s->solver->store.is_weak) {
        text_add(&s->reply, text_string(&s->solver->problem.cone));
        return true;
    }
    const signature *sig = &s->parser.signature;
    solver_start_budget(s->solver);
    text_add(&s->reply, "(");
    VEC_EACH (b, &sig->bindings) {
        if (b->kind != BOUND_DECLARED)
            continue;
        const sort *sorts = b->arity ? sig->parameter_sorts.data + b->parameters : NULL;
        print_heading(s, s->parser.reader.names.data[b->name], sorts, b->arity, b->sort);
        if (sorts) {
            print_table(s, b->value, sorts, b->sort);
        } else {
            print_value(s,
                        model_get(&s->solver->model, term_at(&s->solver->store, b->value)->symbol),
                        b->sort);
            text_add(&s->reply, ")");
        }
    }
    print_division(s, KIND_DIV, "div0", SORT_INT);
    print_division(s, KIND_MOD, "mod0", SORT_INT);
    print_division(s, KIND_QUOTIENT, "/0", SORT_REAL);
    text_add(&s->reply, "\n)");
    return expect_printed(s);
}

static bool expect_values(session *s)
{
    return expect_answer(s, ANSWER_SAT) &&
           (!s->solver->store.is_weak ||
            parser_fail(&s->parser, 1, "a model of a weak logic has no values; use get-model"));
}

static void start_evaluator(evaluator *e, session *s)
{
    solver_start_budget(s->solver);
    evaluator_init(e, &s->solver->store, &s->solver->model, &s->solver->env.budget);
}

static bool print_evaluated(session *s, evaluator *e, const typed *t)
{
    if (!parser_expect_ground(&s->parser, t))
        return false;
    const real *value = evaluator_value(e, t->term);
    if (!value)
        return parser_fail(&s->parser, t->at,
                           "the value is too large to compute within the limits");
    print_value(s, value, t->sort);
    return expect_printed(s);
}

/* Ends a pair whose first half is written. */
static bool end_pair(session *s, evaluator *e, const typed *t)
{
    text_add(&s->reply, " ");
    bool ok = print_evaluated(s, e, t);
    text_add(&s->reply, ")");
    return ok;
}

/* Z3's attributes, such as :completion, make no difference: a model is total. */
bool command_eval(session *s)
{
    typed t;
    if (!expect_values(s) || !parse_term(&t, &s->parser, FIRST_ARGUMENT))
        return false;
    evaluator e;
    start_evaluator(&e, s);
    bool ok = print_evaluated(s, &e, &t);
    evaluator_clear(&e);
    return ok;
}

static void start_pair(session *s)
{
    text_add(&s->reply, s->reply.size > 1 ? "\n (" : "(");
}

bool command_get_value(session *s)
{
    parser *p = &s->parser;
    if (!expect_values(s) || !parser_expect(p, FIRST_ARGUMENT, TOKEN_OPEN, "a list of terms"))
        return false;
    evaluator e;
    start_evaluator(&e, s);
    bool ok = true;
    text_add(&s->reply, "(");
    for (uint32_t at = FIRST_ARGUMENT + 1; ok && !reader_is(&p->reader, at, TOKEN_CLOSE);
         at = reader_skip(&p->reader, at)) {
        typed t;
        start_pair(s);
        reader_print(&s->reply, &p->reader, at);
        ok = parse_term(&t, p, at) && end_pair(s, &e, &t);
    }
    text_add(&s->reply, ")");
    evaluator_clear(&e);
    return ok;
}

bool command_get_assignment(session *s)
{
    if (!expect_values(s))
        return false;
    evaluator e;
    start_evaluator(&e, s);
    bool ok = true;
    text_add(&s->reply, "(");
    VEC_EACH (b, &s->parser.signature.bindings) {
        if (!ok || b->kind != BOUND_NAMED || b->sort != SORT_BOOL ||
            (s->parser.quantifiers && quantifier_occurs_in(s->parser.store, b->value)))
            continue;
        start_pair(s);
        print_symbol(&s->reply, s->parser.reader.names.data[b->name]);
        ok = end_pair(s, &e, &(typed){b->value, SORT_BOOL, 0});
    }
    text_add(&s->reply, ")");
    evaluator_clear(&e);
    return ok;
}

bool command_get_assertions(session *s)
{
    text_format(&s->reply, "(%s)", text_string(&s->sources));
    return expect_setting(s, s->settings.produce_assertions, ":produce-assertions");
}

bool command_get_unsat_core(session *s)
{
    if (!expect_setting(s, s->settings.produce_unsat_cores, ":produce-unsat-cores") ||
        !expect_answer(s, ANSWER_UNSAT))
        return false;
    text_add(&s->reply, "(");
    VEC_EACH (assertion, &s->solver->core) {
        text_add(&s->reply, s->reply.size > 1 ? " " : "");
        print_symbol(&s->reply, s->parser.reader.names.data[s->assertion_names.data[*assertion]]);
    }
    text_format(&s->reply, "%s%s)", s->reply.size > 1 && s->failed_assumptions.size ? " " : "",
                text_string(&s->failed_assumptions));
    return true;
}

bool command_get_unsat_assumptions(session *s)
{
    text_format(&s->reply, "(%s)", text_string(&s->failed_assumptions));
    return expect_answer(s, ANSWER_UNSAT);
}
