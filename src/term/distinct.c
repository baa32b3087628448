#include "term/distinct.h"

#include "term/build.h"
#include "term/walk.h"

term distinct_pairs(term_store *s, const term *args, uint32_t count, budget *b)
{
    term_vec equations = {0};
    for (uint32_t i = 0; i < count && !(b && term_store_pay(s, b)); i++)
        for (uint32_t j = 0; j < i; j++)
            vec_push(&equations, term_equal(s, args[j], args[i]));
    term result = term_not(term_or(s, equations.data, equations.size));
    vec_clear(&equations);
    return result;
}

term term_distinct(term_store *s, const term *args, uint32_t count)
{
    if (count < 3 || (uint64_t)count * (count - 1) / 2 <= s->expand_limit)
        return distinct_pairs(s, args, count, NULL);
    term_vec members = {0};
    vec_append(&members, args, count);
    index_vec_normalise(&members);
    bool are_constant = true;
    VEC_EACH (member, &members)
        are_constant = are_constant && term_constant(s, *member);
    term result = members.size < count || are_constant
                      ? term_bool(members.size == count)
                      : term_intern(s, KIND_DISTINCT, SORT_BOOL, NONE, members.data, count, NULL);
    vec_clear(&members);
    return result;
}

void distinct_spell_out(term_vec *formulas, term_store *s, budget *b)
{
    term_vec nodes = {0}, images = {0}, args = {0};
    term_list_nodes(&nodes, s, formulas->data, formulas->size);
    VEC_EACH (t, &nodes) {
        const term_node *node = term_at(s, *t);
        args.size = 0;
        for (uint32_t i = 0; i < node->arity; i++)
            vec_push(&args, index_vec_get(&images, term_id(node->args[i])) ^ (node->args[i] & 1));
        index_vec_set(&images, term_id(*t),
                      node->kind == KIND_DISTINCT ? distinct_pairs(s, args.data, args.size, b)
                                                  : term_rebuild(s, *t, args.data));
    }
    VEC_EACH (formula, formulas)
        *formula = index_vec_get(&images, term_id(*formula)) ^ (*formula & 1);
    vec_clear(&nodes);
    vec_clear(&images);
    vec_clear(&args);
}
