/* The commands for optima, in Z3's syntax. */
#include "smtlib/commands.h"

#include "expr/evaluate.h"
#include "expr/print.h"
#include "expr/word.h"

static bool expect_usable(session *s, expr e)
{
    parser *p = &s->parser;
    if (p->is_weak)
        return parser_refuse(p, 1, "objectives in a weak logic");
    return !expr_at(&p->store, e)->has_quantifier ||
           parser_refuse(p, FIRST_ARGUMENT, "quantifiers in objectives");
}

static bool add_objective(session *s, objective o)
{
    if (!expect_usable(s, o.term) || !session_bind_labels(s))
        return false;
    context_add_objective(s->context, o);
    s->verdict = NULL;
    return true;
}

static bool read_objective(session *s, bool maximises)
{
    parser *p = &s->parser;
    expr term = NONE;
    if (!parse_term(&term, p, FIRST_ARGUMENT))
        return false;
    if (word_sort_width(&p->store, expr_sort(&p->store, term)))
        term = expr_apply(&p->builder, EXPR_BV_TO_UNSIGNED, &term, 1);
    if (term == NONE || !expr_sort_is_numeric(expr_sort(&p->store, term)))
        return parser_fail(p, FIRST_ARGUMENT, "an objective has to be a number or a bit-vector");
    text name = {0};
    reader_print(&name, &p->reader, FIRST_ARGUMENT);
    bool ok = add_objective(
        s, (objective){.term = term, .name = text_string(&name), .maximises = maximises});
    vec_clear(&name);
    return ok;
}

bool command_maximize(session *s)
{
    return read_objective(s, true);
}

bool command_minimize(session *s)
{
    return read_objective(s, false);
}

static bool read_weight(expr *weight, parser *p, uint32_t at)
{
    if (!parse_term(weight, p, at))
        return false;
    budget unlimited = {0};
    budget_lift(&unlimited);
    expr_evaluator e = {.store = &p->store, .budget = &unlimited};
    const real *value =
        expr_sort_is_numeric(expr_sort(&p->store, *weight)) ? expr_evaluate(&e, *weight) : NULL;
    bool ok = (value && !value->root) || parser_fail(p, at, "a weight has to be a constant number");
    expr_evaluator_clear(&e);
    return ok;
}

static bool read_attribute(expr *weight, text *group, parser *p, uint32_t at)
{
    if (!parser_expect(p, at, TOKEN_KEYWORD, ":weight or :id"))
        return false;
    const char *keyword = reader_text(&p->reader, at);
    if (reader_is(&p->reader, at + 1, TOKEN_CLOSE))
        return parser_fail(p, at, "'%s' needs a value", keyword);
    if (!strcmp(keyword, ":weight") || !strcmp(keyword, ":dweight"))
        return read_weight(weight, p, at + 1);
    if (strcmp(keyword, ":id") != 0)
        return parser_fail(p, at, "expected :weight or :id, not '%s'", keyword);
    group->size = 0;
    reader_print(group, &p->reader, at + 1);
    return parser_expect(p, at + 1, TOKEN_SYMBOL, "the name of a group");
}

bool command_assert_soft(session *s)
{
    parser *p = &s->parser;
    expr formula = NONE, weight = expr_number(&p->store, RAT(1), INT_SORT);
    text group = {0};
    bool ok = parse_formula(&formula, p, FIRST_ARGUMENT);
    for (uint32_t at = reader_skip(&p->reader, FIRST_ARGUMENT);
         ok && !reader_is(&p->reader, at, TOKEN_CLOSE);
         at = ok ? reader_skip(&p->reader, at + 1) : at)
        ok = read_attribute(&weight, &group, p, at);
    ok = ok && add_objective(s, penalty(&p->store, formula, weight, text_string(&group)));
    vec_clear(&group);
    return ok;
}

bool command_get_objectives(session *s)
{
    if (!s->verdict)
        return parser_fail(
            &s->parser, 1,
            "'get-objectives' needs an answer, with no change to the assertions since");
    value_style style = {(uint32_t)s->env->options.decimals, context_start_budget(s->context)};
    text_add(&s->reply, "(objectives\n");
    VEC_EACH (o, &s->verdict->optima) {
        text_format(&s->reply, " (%s %s", o->name, o->is_exact ? "" : "(interval ");
        print_extended(&s->reply, &o->ends[LOWER], style);
        if (!o->is_exact) {
            text_add(&s->reply, " ");
            print_extended(&s->reply, &o->ends[UPPER], style);
        }
        text_add(&s->reply, o->is_exact ? ")\n" : "))\n");
    }
    text_add(&s->reply, ")");
    return !s->env->budget.stopped ||
           parser_fail(&s->parser, 1, "so many decimals cannot be found within the limits");
}
