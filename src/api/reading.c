/* The terms of SMT-LIB scripts. */
#include "api/adopt.h"
#include "api/handles.h"

#include "base/capacity.h"

static expr find_meaning(conifer_solver *s, const conifer_binding *b)
{
    if (!b->name)
        return api_refuse(s, "expected a name, not NULL");
    if (b->symbol == CONIFER_NO_TERM)
        return api_find_sort(s, b->sort);
    expr e = api_find(s, b->symbol, A_TERM | A_FUNCTION);
    const expr_node *node = e == NONE ? NULL : expr_at(s->store, e);
    if (node && (node->arity || node->op < EXPR_CONSTANT || node->op > EXPR_TESTER))
        return api_refuse(s, "a name in a script can only be bound to a symbol or a sort");
    return node && node->is_unique
               ? api_refuse(s, "a script cannot be given a fresh symbol or a recursive function")
               : e;
}

static bool bind_names(conifer_solver *s, const conifer_binding *bindings, size_t count)
{
    if ((count && !bindings) || count > MOST_TERMS)
        return api_fail(s, "expected an array of %zu bindings", count);
    for (size_t i = 0; i < count; i++)
        if (find_meaning(s, &bindings[i]) == NONE)
            return false;
    mirror m = {.pool = s->pool, .store = session_store(s->reader), .keeps_names = true};
    for (size_t i = 0; i < count; i++)
        session_bind(s->reader, bindings[i].name, mirror_copy(&m, find_meaning(s, &bindings[i])));
    mirror_clear(&m);
    return true;
}

static bool add_statement(conifer_solver *s, adoption *a, conifer_statement statement, expr term,
                          expr weight)
{
    term = adopt(a, term);
    if (term == NONE)
        return api_fail(s, "the definitions of the script unfold to too many terms");
    statement.term = api_new_handle(s, term);
    statement.weight = api_new_handle(s, weight == NONE ? NONE : adopt(a, weight));
    vec_push(&s->statements, statement);
    return statement.term != CONIFER_NO_TERM;
}

static bool add_objective(conifer_solver *s, adoption *a, const objective *o)
{
    const expr_node *choice = expr_at(a->from, o->term);
    if (o->is_penalty)
        return add_statement(s, a, (conifer_statement){.role = CONIFER_SOFT, .group = o->name},
                             choice->args[0], choice->args[2]);
    return add_statement(
        s, a, (conifer_statement){.role = o->maximises ? CONIFER_MAXIMIZE : CONIFER_MINIMIZE},
        o->term, NONE);
}

static bool take_statements(conifer_solver *s)
{
    const context *c = session_context(s->reader);
    adoption a = adoption_start(s->pool, session_store(s->reader), NULL);
    expr_vec assertions = {0};
    context_list_assertions(&assertions, c);
    s->statements.size = 0;
    bool ok = true;
    VEC_EACH (formula, &assertions)
        ok = ok &&
             add_statement(s, &a, (conifer_statement){.role = CONIFER_ASSERTION}, *formula, NONE);
    for (uint32_t i = 0; ok && context_objective(c, i); i++)
        ok = add_objective(s, &a, context_objective(c, i));
    for (uint32_t i = 0; !ok && i < s->statements.size; i++) {
        pool_release(s->pool, s->statements.data[i].term);
        pool_release(s->pool, s->statements.data[i].weight);
    }
    vec_clear(&assertions);
    adoption_clear(&a);
    return ok;
}

static bool load(conifer_solver *s, const char *script)
{
    const char *fault = session_load(s->reader, script);
    if (fault)
        return api_fail(s, "%s", fault);
    if (!context_is_weak(session_context(s->reader)))
        return true;
    session_free(s->reader);
    s->reader = NULL;
    return api_fail(s, "the library has no weak logics");
}

conifer_status conifer_read(conifer_solver *s, const char *script, const conifer_binding *bindings,
                            size_t binding_count, const conifer_statement **statements,
                            size_t *count)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    if (!s->reader) {
        options o;
        options_init(&o);
        s->reader = session_new((feed){0}, &o);
    }
    bool ok = (script || api_fail(s, "expected a script, not NULL")) &&
              api_expect_places(s, statements, count) && bind_names(s, bindings, binding_count) &&
              load(s, script) && take_statements(s);
    if (ok && statements && count) {
        *statements = s->statements.data;
        *count = s->statements.size;
    }
    return api_finish(s, ok);
}
