/* Making, setting up and freeing a solver, and its levels. */
#include "api/handles.h"

#include "base/version.h"
#include "poly/bridge.h"

const char *conifer_version(void)
{
    return CONIFER_VERSION;
}

conifer_solver *conifer_new(void)
{
    ptrdiff_t outer = memory_exchange_account(0);
    conifer_solver *s = NEW(conifer_solver, 1);
    options o;
    options_init(&o);
    expr_store_init(&s->store);
    s->builder.store = &s->store;
    s->context = context_new(&s->store, &o);
    context_env(s->context)->budget.interrupt = &s->interrupt;
    s->next_stamp = (uint32_t)hash_mix((uintptr_t)s, (uint64_t)(1e9 * budget_clock()));
    s->account = memory_exchange_account(outer);
    return s;
}

void conifer_free(conifer_solver *s)
{
    if (!api_enter(s))
        return;
    ptrdiff_t outer = s->outer_account;
    context_free(s->context);
    expr_builder_clear(&s->builder);
    expr_store_clear(&s->store);
    vec_clear(&s->handles);
    vec_clear(&s->declared);
    chains_clear(&s->name_index);
    vec_clear(&s->levels);
    vec_clear(&s->assumed);
    vec_clear(&s->core);
    vec_clear(&s->certificate);
    vec_clear(&s->reply);
    vec_clear(&s->error);
    memory_free(s);
    bridge_release_caches_with_thread();
    memory_exchange_account(outer);
}

const char *conifer_error(const conifer_solver *s)
{
    if (!s)
        return "the solver is NULL";
    return s->error.size ? s->error.data : "";
}

conifer_status conifer_set_option(conifer_solver *s, const char *name, const char *value)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    options *o = &context_env(s->context)->options;
    text error = {0};
    bool ok = name && value
                  ? options_set(o, name, value, &error) || api_fail(s, "%s", text_string(&error))
                  : api_fail(s, "expected a name and a value, not NULL");
    vec_clear(&error);
    return api_finish(s, ok);
}

void conifer_count_all_memory(void)
{
    memory_hook_gmp();
    bridge_hook_memory();
}

void conifer_interrupt(conifer_solver *s)
{
    if (s)
        atomic_store(&s->interrupt, true);
}

conifer_status conifer_push(conifer_solver *s)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    vec_push(&s->levels,
             (struct level){s->handles.size, s->declared.size, context_size(s->context)});
    s->last = CONIFER_OK;
    return api_finish(s, true);
}

conifer_status conifer_pop(conifer_solver *s)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    if (!s->levels.size)
        return api_finish(s, api_fail(s, "there is no level to pop"));
    struct level level = vec_pop(&s->levels);
    for (; s->declared.size > level.declared; s->declared.size--)
        chains_pop(&s->name_index);
    while (s->handles.size > level.handles)
        expr_drop(&s->store, vec_pop(&s->handles).e);
    context_retract(s->context, level.entries);
    s->last = CONIFER_OK;
    return api_finish(s, true);
}
