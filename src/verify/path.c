#include "program/code.h"
#include "term/build.h"
#include "verify/system.h"

path path_copy(const path *p)
{
    path copy = {0};
    vec_append(&copy.guard, p->guard.data, p->guard.size);
    vec_append(&copy.values, p->values.data, p->values.size);
    return copy;
}

void path_clear(path *p)
{
    vec_clear(&p->guard);
    vec_clear(&p->values);
}

bool path_assume(path *p, const term_store *s, term formula)
{
    term_vec parts = {0};
    if (formula != TERM_TRUE)
        term_list_conjuncts(&parts, s, formula);
    bool possible = formula != TERM_FALSE;
    VEC_EACH (part, &parts) {
        possible = possible && !index_vec_has(&p->guard, term_not(*part));
        if (!index_vec_has(&p->guard, *part))
            vec_push(&p->guard, *part);
    }
    vec_clear(&parts);
    return possible;
}

void path_merge(path *p, path *other, term_store *s)
{
    term_vec own = {0}, rest = {0};
    uint32_t kept = 0;
    VEC_EACH (part, &other->guard)
        if (!index_vec_has(&p->guard, *part))
            vec_push(&rest, *part);
    VEC_EACH (part, &p->guard) {
        if (index_vec_has(&other->guard, *part))
            p->guard.data[kept++] = *part;
        else
            vec_push(&own, *part);
    }
    p->guard.size = kept;
    term is_other = term_and(s, rest.data, rest.size);
    path_assume(p, s, term_or2(s, term_and(s, own.data, own.size), is_other));
    for (uint32_t i = 0; i < p->values.size; i++)
        p->values.data[i] = term_ite(s, is_other, other->values.data[i], p->values.data[i]);
    vec_clear(&own);
    vec_clear(&rest);
    path_clear(other);
}

/* The formula under which a node equals one of its arguments, or NONE. */
static term condition_of(term_store *s, const term_node *node)
{
    if (node->kind == KIND_ITE && node->sort == SORT_INT)
        return node->args[0];
    if (node->kind != KIND_MOD || !is_word_modulus(s, node->args[1]))
        return NONE;
    return term_and2(s, term_ge_zero(s, node->args[0]), term_gt(s, node->args[1], node->args[0]));
}

/* Keeps the claims that hold wherever the formulas do, and makes the others TERM_TRUE. */
static void keep_implied(term_vec *claims, term_vec *formulas, oracle *o)
{
    term_vec open = {0};
    for (uint32_t first = 0; first < claims->size;) {
        vec_push(formulas,
                 term_not(term_and(o->store, claims->data + first, claims->size - first)));
        answer result = oracle_check(o, formulas, 0, LINEARISED);
        formulas->size--;
        if (result == ANSWER_UNSAT)
            break;
        open.size = 0;
        for (uint32_t i = first; i < claims->size; i++)
            if (result == ANSWER_UNKNOWN || !oracle_holds(o, claims->data[i]))
                vec_push(&open, i);
        bool is_certain = result == ANSWER_UNKNOWN || !o->has_products;
        /* A claim that only a wrong product breaks gets a precise query of its own. */
        for (uint32_t k = open.size; k--;) {
            term *claim = &claims->data[open.data[k]];
            vec_push(formulas, term_not(*claim));
            if (is_certain || oracle_check(o, formulas, 0, PRECISE) != ANSWER_UNSAT)
                *claim = TERM_TRUE;
            formulas->size--;
        }
        VEC_EACH (i, &open) {
            SWAP(claims->data[*i], claims->data[first]);
            first++;
        }
    }
    vec_clear(&open);
}

static term rewrite(term_vec *in_range, term_store *s, const map *image, term t,
                    const term_vec *proved)
{
    const term_node *node = term_at(s, t);
    term_vec args = {0};
    for (uint32_t i = 0; i < node->arity; i++)
        vec_push(&args, map_get(image, term_positive(node->args[i])) ^ (node->args[i] & 1));
    term condition = condition_of(s, node), result = NONE;
    bool holds = condition != NONE && index_vec_has(proved, condition);
    if (holds || (node->kind == KIND_ITE && condition != NONE &&
                  index_vec_has(proved, term_not(condition)))) {
        ASSUME(args.data);
        result = args.data[node->kind == KIND_MOD ? 0 : 2 - holds];
        vec_push(in_range, condition ^ !holds);
    } else {
        result = term_rebuild(s, t, args.data);
    }
    vec_clear(&args);
    return result;
}

void path_resolve(path *p, const term_vec *context, oracle *o)
{
    enum { MAX_CLAIMS = 64 };
    term_store *s = o->store;
    term_vec roots = {0}, nodes = {0}, claims = {0}, used = {0};
    vec_append(&roots, p->guard.data, p->guard.size);
    list_nodes(&nodes, s, roots.data, roots.size);
    vec_append(&roots, p->values.data, p->values.size);
    map in_guard = {0};
    VEC_EACH (t, &nodes)
        map_put(&in_guard, *t, 1);
    nodes.size = 0;
    list_nodes(&nodes, s, roots.data, roots.size);
    budget_spend(&o->env->budget, 30 * (uint64_t)nodes.size);
    VEC_EACH (t, &nodes) {
        term condition = condition_of(s, term_at(s, *t));
        for (term sign = 0;
             condition != NONE && claims.size < MAX_CLAIMS && sign <= term_is(s, *t, KIND_ITE);
             sign++)
            vec_push(&claims, condition ^ sign);
    }
    roots.size = p->guard.size;
    vec_append(&roots, context->data, context->size);
    keep_implied(&claims, &roots, o);
    map image = {0};
    term_vec unused = {0};
    for (uint32_t i = 0; claims.size && i < nodes.size; i++) {
        term t = nodes.data[i];
        map_put(&image, t,
                rewrite(map_get(&in_guard, t) == NONE ? &unused : &used, s, &image, t, &claims));
    }
    if (claims.size) {
        /* What the guard's own terms were rewritten by has to stay in it, and comes first. */
        vec_append(&used, p->guard.data, p->guard.size);
        substitution u = {.image = image};
        p->guard.size = 0;
        VEC_EACH (part, &used)
            path_assume(p, s, substitution_apply(&u, s, *part));
        VEC_EACH (value, &p->values)
            *value = substitution_apply(&u, s, *value);
        image = u.image;
    }
    map_clear(&image);
    map_clear(&in_guard);
    index_vec *lists[] = {&roots, &nodes, &claims, &used, &unused};
    for (uint32_t i = 0; i < LENGTH(lists); i++)
        vec_clear(lists[i]);
}
