/* The assertions without quantifiers: as a goal of Z3's, as one term, or as a picture. */
#include "smtlib/commands.h"

#include "expr/print.h"

static expr eliminate(session *s)
{
    expr_vec assertions = {0};
    expr result = NONE;
    context_list_assertions(&assertions, s->context);
    s->shortfall = context_eliminate(&result, s->context, &assertions);
    vec_clear(&assertions);
    return result;
}

/* Every tactic keeps the meaning, so any combination with `qe` in it is served by elimination. */
static bool names_elimination(const reader *r, uint32_t first)
{
    static const char *const names[] = {"qe", "qe2", "qe_rec", "qe-light", "nlqsat"};
    for (uint32_t at = first; at < reader_skip(r, first); at++)
        for (uint32_t i = 0; reader_is(r, at, TOKEN_SYMBOL) && i < LENGTH(names); i++)
            if (!strcmp(reader_text(r, at), names[i]))
                return true;
    return false;
}

bool command_apply(session *s)
{
    parser *p = &s->parser;
    if (!names_elimination(&p->reader, FIRST_ARGUMENT))
        return parser_refuse(p, FIRST_ARGUMENT, "tactics other than qe");
    if (p->is_weak)
        return parser_refuse(p, FIRST_ARGUMENT, "eliminations in a weak logic");
    expr result = eliminate(s);
    const expr_node *node = expr_at(&p->store, result);
    bool is_list = node->op == EXPR_AND || node->op == EXPR_TRUE;
    text_add(&s->reply, "(goals\n(goal\n");
    for (uint32_t i = 0; i < (is_list ? node->arity : 1); i++) {
        text_add(&s->reply, "  ");
        print_plainly(&s->reply, &p->store, is_list ? node->args[i] : result,
                      s->env->options.pretty ? PLAIN_INFIX : PLAIN_LINE);
        text_add(&s->reply, "\n");
    }
    /* Without an assertion that was left out, the goal has more solutions. */
    text_format(&s->reply, "  :precision %s :depth 1)\n)", s->omission.reason ? "over" : "precise");
    if (s->shortfall)
        session_remark(s, 0, "note: the quantifiers in the result could not be removed (%s)",
                       s->shortfall);
    return true;
}

deduction session_elimination(session *s, text *svg)
{
    if (s->parser.is_weak)
        return (deduction){.error = "quantifiers cannot be eliminated in a weak logic"};
    if (s->omission.reason)
        return (deduction){.error = "a command was left out, so no result would be equivalent"};
    s->reply.size = 0;
    expr result = eliminate(s);
    print_plainly(&s->reply, &s->parser.store, result,
                  s->env->options.pretty ? PLAIN_INFIX : PLAIN_LIST);
    text_add(&s->reply, "\n");
    return (deduction){.result = text_string(&s->reply),
                       .shortfall = s->shortfall,
                       .obstacle = svg ? context_plot(svg, s->context, result) : NULL};
}
