/* Terms, scripts and certificates as text. */
#include "api/handles.h"

#include "expr/datatype.h"
#include "expr/literal.h"

const char *conifer_term_text(conifer_solver *s, conifer_term t)
{
    if (!api_enter(s))
        return NULL;
    uint32_t copies = s->mirror.copies.size;
    expr e = api_find(s, t, A_TERM);
    if (e == NONE || !api_mirror(s, &e, 1))
        return api_finish_reply(s, false);
    s->reply.size = 0;
    api_switch_account(s);
    bool ok = context_print_normal_form(&s->reply, s->context, e);
    mirror_truncate(&s->mirror, copies);
    api_switch_account(s);
    return api_finish_reply(s, ok || api_fail(s, "the normal form is too large"));
}

const char *conifer_term_infix(conifer_solver *s, conifer_term t)
{
    if (!api_enter(s))
        return NULL;
    expr e = api_find(s, t, A_TERM);
    s->reply.size = 0;
    if (e != NONE)
        print_plainly(&s->reply, s->store, e, PLAIN_INFIX);
    return api_finish_reply(s, e != NONE);
}

const char *conifer_term_smtlib(conifer_solver *s, conifer_term t)
{
    if (!api_enter(s))
        return NULL;
    expr e = api_find(s, t, A_TERM | A_FUNCTION);
    if (e == NONE)
        return api_finish_reply(s, false);
    expr_store store;
    expr_store_init(&store);
    mirror m = {.pool = s->pool, .store = &store, .is_for_show = true};
    e = mirror_copy(&m, e);
    s->reply.size = 0;
    if (expr_is(&store, e, EXPR_CONSTANT) && expr_signature(&store, e))
        print_declaration(&s->reply, &store, e);
    else
        print_expr(&s->reply, &store, e);
    mirror_clear(&m);
    expr_store_clear(&store);
    return api_finish_reply(s, true);
}

static void print_name(text *out, const expr_store *s, const char *before, expr leaf)
{
    text_add(out, before);
    print_symbol(out, expr_name_of(expr_at(s, leaf)));
}

static void print_constructor(text *out, const expr_store *s, const expr_node *constructor)
{
    print_name(out, s, "(", constructor->args[0]);
    for (uint32_t i = 1; i < constructor->arity; i++) {
        const expr_node *field = expr_at(s, constructor->args[i]);
        print_name(out, s, " (", field->args[0]);
        text_add(out, " ");
        print_sort(out, s, field->args[1]);
        text_add(out, ")");
    }
    text_add(out, ")");
}

static void print_definition(text *out, const expr_store *s, const expr_node *definition)
{
    bool has_parameters = definition->op == EXPR_LAMBDA;
    for (uint32_t i = 0; has_parameters && i + 1 < definition->arity; i++)
        print_name(out, s, i ? " " : "(par (", definition->args[i]);
    text_add(out, has_parameters ? ") (" : "(");
    const expr_node *cases = has_parameters ? expr_at(s, expr_last(definition)) : definition;
    for (uint32_t i = 0; i < cases->arity; i++) {
        text_add(out, i ? " " : "");
        print_constructor(out, s, expr_at(s, cases->args[i]));
    }
    text_add(out, has_parameters ? "))" : ")");
}

static void print_declarations(text *out, const mirror *m)
{
    const expr_store *s = m->store;
    text heads = {0}, bodies = {0};
    VEC_EACH (sort, &m->sorts) {
        uint32_t arity = map_get(&m->arities, *sort) == NONE ? 0 : map_get(&m->arities, *sort);
        if (!sort_is_datatype(s, *sort)) {
            print_name(out, s, "(declare-sort ", *sort);
            text_format(out, " %u)\n", arity);
            continue;
        }
        print_name(&heads, s, heads.size ? " (" : "(", *sort);
        text_format(&heads, " %u)", arity);
        text_add(&bodies, bodies.size ? " " : "");
        print_definition(&bodies, s, expr_at(s, map_get(&s->datatypes, *sort)));
    }
    if (heads.size)
        text_format(out, "(declare-datatypes (%s) (%s))\n", text_string(&heads),
                    text_string(&bodies));
    vec_clear(&heads);
    vec_clear(&bodies);
    VEC_EACH (symbol, &m->symbols) {
        print_declaration(out, s, *symbol);
        text_add(out, "\n");
    }
}

static void print_command(text *out, const expr_store *s, const char *name, expr e)
{
    text_format(out, "(%s ", name);
    print_expr(out, s, e);
    text_add(out, ")\n");
}

/* Starts the reply. */
static void print_assertions(conifer_solver *s)
{
    s->reply.size = 0;
    print_declarations(&s->reply, &s->mirror);
    expr_vec assertions = {0};
    context_list_assertions(&assertions, s->context);
    VEC_EACH (formula, &assertions)
        print_command(&s->reply, &s->own_store, "assert", *formula);
    vec_clear(&assertions);
}

static void print_soft(text *out, const mirror *m, const objective *o)
{
    const expr_node *choice = expr_at(m->store, o->term);
    text_add(out, "(assert-soft ");
    print_expr(out, m->store, choice->args[0]);
    text_add(out, " :weight ");
    print_expr(out, m->store, choice->args[2]);
    text group = {0};
    if (*o->name) {
        text_add(out, " :id ");
        print_symbol(out, mirror_escape(&group, m, o->name));
    }
    vec_clear(&group);
    text_add(out, ")\n");
}

const char *conifer_script(conifer_solver *s)
{
    if (!api_enter(s))
        return NULL;
    print_assertions(s);
    const objective *o = NULL;
    for (uint32_t i = 0; (o = context_objective(s->context, i)); i++) {
        if (o->is_penalty)
            print_soft(&s->reply, &s->mirror, o);
        else
            print_command(&s->reply, &s->own_store, o->maximises ? "maximize" : "minimize",
                          o->term);
    }
    return api_finish_reply(s, true);
}

static void print_query(conifer_solver *s)
{
    text *out = &s->reply;
    print_assertions(s);
    VEC_EACH (each, &s->verdict->optima)
        print_command(out, &s->own_store, each->maximises ? "maximize" : "minimize", each->term);
    text_add(out, s->assumptions.size ? "(check-sat-assuming (" : "(check-sat");
    VEC_EACH (formula, &s->assumptions) {
        text_add(out, formula > s->assumptions.data ? "\n " : "");
        print_expr(out, &s->own_store, *formula);
    }
    text_add(out, s->assumptions.size ? "))\n" : ")\n");
}

conifer_status conifer_certificate(conifer_solver *s, const char **script, const char **certificate)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    bool is_optimum = s->last == CONIFER_SAT && s->verdict->optima.size;
    if (!api_expect_places(s, script, certificate) ||
        (!is_optimum && !api_expect_answer(s, CONIFER_UNSAT)))
        return api_finish(s, false);
    if (!s->has_certificate)
        return api_finish(
            s, api_fail(s, "the query made no certificate; see conifer_want_certificates"));
    print_query(s);
    *script = text_string(&s->reply);
    *certificate = text_string(&s->certificate);
    return api_finish(s, true);
}
