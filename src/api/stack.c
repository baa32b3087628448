/* Assertions and levels. */
#include "api/models.h"

bool api_mirror(conifer_solver *s, expr *terms, uint32_t count)
{
    uint32_t copies = s->mirror.copies.size;
    bool ok = true;
    api_switch_account(s);
    for (uint32_t i = 0; ok && i < count; i++) {
        terms[i] = mirror_copy(&s->mirror, terms[i]);
        ok = terms[i] != NONE;
    }
    if (!ok)
        mirror_truncate(&s->mirror, copies);
    api_switch_account(s);
    return ok || api_fail(s, "%s", text_string(&s->mirror.obstacle));
}

bool api_commit(conifer_solver *s)
{
    mirror *m = &s->mirror;
    uint32_t entries = context_size(s->context);
    api_switch_account(s);
    for (; s->known_symbols < m->symbols.size; s->known_symbols++)
        context_declare(s->context, m->symbols.data[s->known_symbols]);
    VEC_EACH (axiom, &m->axioms)
        context_assert(s->context, (assertion){.formula = *axiom, .tag = NONE});
    m->axioms.size = 0;
    api_switch_account(s);
    return context_size(s->context) > entries;
}

void api_forget_answer(conifer_solver *s)
{
    if (s->model)
        model_discard(s->model);
    s->model = NULL;
    s->verdict = NULL;
    s->last = CONIFER_OK;
}

static conifer_status add_assertion(conifer_solver *s, conifer_term formula, bool is_tracked)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr e = api_find_as(s, formula, BOOL_SORT);
    if (e == NONE || !api_mirror(s, &e, 1))
        return api_finish(s, false);
    api_forget_answer(s);
    api_commit(s);
    api_switch_account(s);
    context_assert(s->context,
                   (assertion){.formula = e, .tag = is_tracked ? s->tracked.size : NONE});
    api_switch_account(s);
    if (is_tracked)
        vec_push(&s->tracked, formula);
    return api_finish(s, true);
}

conifer_status conifer_assert(conifer_solver *s, conifer_term formula)
{
    return add_assertion(s, formula, false);
}

conifer_status conifer_assert_tracked(conifer_solver *s, conifer_term formula)
{
    return add_assertion(s, formula, true);
}

conifer_status conifer_push(conifer_solver *s)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    vec_push(&s->levels, (struct level){.scoped = s->scoped.size,
                                        .tracked = s->tracked.size,
                                        .declared = s->declared.size,
                                        .copies = s->mirror.copies.size,
                                        .entries = context_size(s->context)});
    api_forget_answer(s);
    return api_finish(s, true);
}

conifer_status conifer_pop(conifer_solver *s)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    if (!s->levels.size)
        return api_finish(s, api_fail(s, "there is no level to pop"));
    struct level level = vec_pop(&s->levels);
    api_forget_answer(s);
    for (; s->declared.size > level.declared; s->declared.size--)
        chains_pop(&s->name_index);
    while (s->scoped.size > level.scoped)
        pool_release(s->pool, vec_pop(&s->scoped));
    s->tracked.size = level.tracked;
    api_switch_account(s);
    mirror_truncate(&s->mirror, level.copies);
    s->known_symbols = s->mirror.symbols.size;
    context_retract(s->context, level.entries);
    api_switch_account(s);
    return api_finish(s, true);
}
