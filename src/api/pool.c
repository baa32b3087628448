#include "api/pool.h"

#include "base/capacity.h"

_Static_assert((int)CONIFER_BOOL == BOOL_SORT && (int)CONIFER_INT == INT_SORT &&
                   (int)CONIFER_REAL == REAL_SORT,
               "the sorts are numbered alike");

pool *pool_new(void)
{
    ptrdiff_t outer = memory_exchange_account(0);
    pool *p = NEW(pool, 1);
    pthread_mutex_init(&p->lock, NULL);
    p->users = 1;
    expr_store_init(&p->store);
    p->builder.store = &p->store;
    p->next_stamp = (uint32_t)hash_mix((uintptr_t)p, (uint64_t)(1e9 * budget_clock()));
    for (expr sort = BOOL_SORT; sort <= REAL_SORT; sort++)
        pool_number_sort(p, sort);
    p->account = memory_exchange_account(outer);
    return p;
}

static void pool_free(pool *p)
{
    pthread_mutex_destroy(&p->lock);
    expr_builder_clear(&p->builder);
    expr_store_clear(&p->store);
    vec_clear(&p->handles);
    vec_clear(&p->vacancies);
    vec_clear(&p->sorts);
    map_clear(&p->sort_numbers);
    map_clear(&p->datatypes);
    map_clear(&p->axioms);
    memory_free(p);
}

ptrdiff_t pool_enter(pool *p)
{
    pthread_mutex_lock(&p->lock);
    return memory_exchange_account(p->account);
}

void pool_leave(pool *p, ptrdiff_t outer_account)
{
    bool is_used = p->users;
    expr_store_sweep(&p->store);
    p->account = memory_exchange_account(0);
    pthread_mutex_unlock(&p->lock);
    if (!is_used)
        pool_free(p);
    memory_exchange_account(outer_account);
}

conifer_term pool_new_handle(pool *p, expr e)
{
    if (!p->vacancies.size && p->handles.size >= MOST_TERMS)
        return CONIFER_NO_TERM;
    uint32_t place = p->vacancies.size ? vec_pop(&p->vacancies) : p->handles.size;
    vec_fill(&p->handles, place + 1, 0);
    p->handles.data[place] = (handle){expr_hold(&p->store, e), p->next_stamp};
    return pair_key(p->next_stamp++, place + 1);
}

expr pool_find(const pool *p, conifer_term t)
{
    uint32_t place = (uint32_t)t - 1;
    return place < p->handles.size && p->handles.data[place].stamp == t >> 32
               ? p->handles.data[place].e
               : NONE;
}

void pool_release(pool *p, conifer_term t)
{
    expr e = pool_find(p, t);
    if (e == NONE)
        return;
    expr_drop(&p->store, e);
    vec_push(&p->vacancies, (uint32_t)t - 1);
    p->handles.data[vec_last(&p->vacancies)].e = NONE;
}

conifer_sort pool_number_sort(pool *p, expr sort)
{
    if (sort == NONE)
        return CONIFER_NO_SORT;
    if (map_get(&p->sort_numbers, sort) == NONE) {
        map_put(&p->sort_numbers, sort, p->sorts.size);
        vec_push(&p->sorts, expr_hold(&p->store, sort));
    }
    return map_get(&p->sort_numbers, sort);
}
