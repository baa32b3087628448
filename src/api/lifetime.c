/* Making, setting up and freeing a solver. */
#include "api/models.h"

#include "base/version.h"
#include "poly/bridge.h"

const char *conifer_version(void)
{
    return CONIFER_VERSION;
}

static conifer_solver *new_solver(pool *p)
{
    ptrdiff_t outer = memory_exchange_account(0);
    conifer_solver *s = NEW(conifer_solver, 1);
    options o;
    options_init(&o);
    s->pool = p;
    s->store = &p->store;
    s->builder = &p->builder;
    expr_store_init(&s->own_store);
    s->mirror = (mirror){.pool = p, .store = &s->own_store};
    s->context = context_new(&s->own_store, &o);
    context_allow_rules(s->context);
    context_env(s->context)->budget.interrupt = &s->interrupt;
    s->account = memory_exchange_account(outer);
    return s;
}

conifer_solver *conifer_new(void)
{
    return new_solver(pool_new());
}

conifer_solver *conifer_new_sharing(conifer_solver *other)
{
    if (!other)
        return NULL;
    ptrdiff_t outer = pool_enter(other->pool);
    other->pool->users++;
    pool_leave(other->pool, outer);
    return new_solver(other->pool);
}

void conifer_free(conifer_solver *s)
{
    if (!api_enter(s))
        return;
    pool *p = s->pool;
    ptrdiff_t outer = s->outer_account;
    api_forget_answer(s);
    VEC_EACH (t, &s->scoped)
        pool_release(p, *t);
    if (s->reader)
        session_free(s->reader);
    vec_clear(&s->scoped);
    vec_clear(&s->tracked);
    vec_clear(&s->declared);
    chains_clear(&s->name_index);
    vec_clear(&s->levels);
    vec_clear(&s->assumed);
    vec_clear(&s->assumptions);
    vec_clear(&s->reply);
    vec_clear(&s->error);
    vec_clear(&s->terms);
    vec_clear(&s->sorts);
    vec_clear(&s->statements);
    ptrdiff_t shared = memory_exchange_account(0);
    vec_clear(&s->certificate);
    context_free(s->context);
    mirror_clear(&s->mirror);
    expr_store_clear(&s->own_store);
    memory_free(s);
    bridge_release_caches_with_thread();
    memory_exchange_account(shared);
    p->users--;
    pool_leave(p, outer);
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

conifer_status conifer_statistic(conifer_solver *s, size_t index, const char **name,
                                 uint64_t *value)
{
    static const struct {
        const char *name;
        size_t offset;
    } rows[] = {
#define STAT(id, meaning) {#id, offsetof(stats, id)},
#include "base/stats.def"
    };
    if (!api_enter(s))
        return CONIFER_ERROR;
    if (!api_expect_places(s, name, value))
        return api_finish(s, false);
    if (index >= LENGTH(rows))
        return api_finish(s, api_fail(s, "there are only %u statistics", LENGTH(rows)));
    s->reply.size = 0;
    for (const char *c = rows[index].name; *c; c++)
        vec_push(&s->reply, (char)(*c == '_' ? '-' : *c));
    *name = text_string(&s->reply);
    memcpy(value, (const char *)&context_env(s->context)->stats + rows[index].offset,
           sizeof *value);
    return api_finish(s, true);
}
