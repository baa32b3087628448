#include "lower/fresh_members.h"

#include "expr/member.h"
#include "expr/word.h"

void fresh_members_avoid(fresh_members *f, const model *m)
{
    VEC_EACH (value, &m->variables)
        map_put(&f->taken, real_hash(value), 1);
    VEC_EACH (value, &m->entry_values)
        map_put(&f->taken, real_hash(value), 1);
}

void fresh_members_clear(fresh_members *f)
{
    map_clear(&f->taken);
}

/* A sort, and its place in the sort at `outer`. */
typedef struct place {
    expr sort;
    uint32_t outer, constructor, part;
} place;

typedef VEC(place) place_vec;

static void list_places(place_vec *places, expr_store *s, uint32_t at)
{
    expr which = places->data[at].sort;
    if (expr_is(s, which, EXPR_ARRAY_SORT))
        vec_push(places, (place){.sort = expr_last(expr_at(s, which)), .outer = at});
    for (uint32_t k = 0; sort_is_datatype(s, which) && k < datatype_of(s, which)->arity; k++)
        for (uint32_t i = 0; i < datatype_field_count(s, which, k); i++)
            vec_push(places,
                     (place){.sort = expr_signature(s, datatype_constructor(s, which, k))->args[i],
                             .outer = at,
                             .constructor = k,
                             .part = 1 + i});
}

/* The member of the outer sort that has the part at this place, and 0 at all others. */
static expr wrap(expr_store *s, expr outer, const place *p, expr part)
{
    expr_vec parts = {0};
    if (sort_is_datatype(s, outer)) {
        const expr_node *sorts = expr_signature(s, datatype_constructor(s, outer, p->constructor));
        vec_push(&parts, expr_number(s, RAT(p->constructor), INT_SORT));
        for (uint32_t i = 0; i + 1 < sorts->arity; i++)
            vec_push(&parts, member_part(s, sorts->args[i], REAL(RAT(0))));
    }
    index_vec_set(&parts, p->part, part);
    expr made = member_make(s, outer, &parts);
    vec_clear(&parts);
    return made;
}

expr fresh_member(fresh_members *f, expr_store *s, expr which)
{
    enum { BITS = 32 };
    place_vec places = {0};
    map seen = {0};
    vec_push(&places, (place){.sort = which});
    uint32_t at = 0;
    for (; at < places.size; at++) {
        expr next = places.data[at].sort;
        if (expr_sort_is_numeric(next) || word_sort_width(s, next) >= BITS)
            break;
        if (map_get(&seen, next) == NONE)
            list_places(&places, s, at);
        map_put(&seen, next, 1);
    }
    expr part = NONE;
    if (at < places.size) {
        while (map_get(&f->taken, real_hash(REAL(RAT(++f->last)))) != NONE)
            continue;
        part = member_part(s, places.data[at].sort, REAL(RAT(f->last)));
        for (; at; at = places.data[at].outer)
            part = wrap(s, places.data[places.data[at].outer].sort, &places.data[at], part);
    }
    vec_clear(&places);
    map_clear(&seen);
    return part == NONE ? member_part(s, which, REAL(RAT(0))) : part;
}
