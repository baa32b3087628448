#include "lower/lower.h"

#include "base/capacity.h"
#include "lower/axioms.h"
#include "lower/place_values.h"
#include "lower/rules.h"
#include "lower/words.h"
#include "term/build.h"

_Static_assert((int)BOOL_SORT == SORT_BOOL && (int)INT_SORT == SORT_INT &&
                   (int)REAL_SORT == SORT_REAL,
               "a sort has the same number in both stores");

lowering_mark lowering_now(const lowering *l)
{
    return (lowering_mark){term_store_mark(l->terms), l->kept.size};
}

static bool is_compound_symbol(const expr_store *s, expr e)
{
    const expr_node *signature = expr_signature(s, e);
    return !expr_at(s, e)->arity &&
           sort_is_compound(s, signature ? expr_last(signature) : expr_sort(s, e));
}

void lowering_forget(lowering *l, lowering_mark mark)
{
    while (l->kept.size > mark.kept) {
        l->images.data[vec_last(&l->kept)] = NONE;
        l->compound_symbols -= is_compound_symbol(l->exprs, vec_last(&l->kept));
        expr_drop(l->exprs, vec_pop(&l->kept));
    }
    while (l->witnesses.size > mark.terms.symbols) {
        expr witness = vec_pop(&l->witnesses);
        if (witness != NONE)
            expr_drop(l->exprs, witness);
    }
    l->ranges.size = 0;
    l->origins.size = MIN(l->origins.size, mark.terms.symbols);
}

void lowering_clear(lowering *l)
{
    lowering_forget(l, (lowering_mark){0});
    vec_clear(&l->images);
    vec_clear(&l->kept);
    vec_clear(&l->origins);
    vec_clear(&l->witnesses);
    vec_clear(&l->ranges);
    vec_clear(&l->values);
    vec_clear(&l->frames);
}

static term keep(lowering *l, expr e, term image)
{
    index_vec_set(&l->images, e, image);
    vec_push(&l->kept, expr_hold(l->exprs, e));
    l->compound_symbols += is_compound_symbol(l->exprs, e);
    return image;
}

static sort lower_sort(const lowering *l, expr which)
{
    return word_sort_width(l->exprs, which) ? SORT_INT : which;
}

static term note_range(lowering *l, expr which, term t)
{
    if (word_sort_width(l->exprs, which))
        vec_push(&l->ranges, lower_word_range(l->terms, l->exprs, which, t));
    return t;
}

/* A constant, a function, or the flag of a quantifier. */
static term lower_symbol(lowering *l, expr e)
{
    const expr_node *node = expr_at(l->exprs, e);
    if (index_vec_get(&l->images, e) != NONE)
        return l->images.data[e];
    const char *name = node->op == EXPR_CONSTANT ? expr_name_of(node) : NULL;
    index_vec_set(&l->origins, l->terms->names.size, e);
    return keep(
        l, e,
        expr_signature(l->exprs, e)
            ? term_new_symbol(l->terms, name)
            : note_range(l, node->sort, term_new_var(l->terms, lower_sort(l, node->sort), name)));
}

term lower_bound_variable(lowering *l, expr constant)
{
    map_put(&l->bound, constant, lower_symbol(l, constant));
    return map_get(&l->bound, constant);
}

static void list_parameters(term_vec *out, lowering *l, expr quantifier)
{
    expr_vec pending = {0};
    map seen = {0};
    vec_push(&pending, quantifier);
    while (l->bound.size && pending.size) {
        expr e = vec_pop(&pending);
        if (map_get(&seen, e) != NONE || expr_is(l->exprs, e, EXPR_LAMBDA))
            continue;
        map_put(&seen, e, 1);
        vec_append(&pending, expr_at(l->exprs, e)->args, expr_at(l->exprs, e)->arity);
        if (map_get(&l->bound, e) != NONE)
            vec_push(out, map_get(&l->bound, e));
        l->terms->work += 20;
    }
    index_vec_normalise(out);
    vec_clear(&pending);
    map_clear(&seen);
}

static term lower_quantifier(lowering *l, expr e)
{
    term_vec parameters = {0};
    list_parameters(&parameters, l, e);
    if (!parameters.size)
        return lower_symbol(l, e);
    index_vec_set(&l->origins, l->terms->names.size, e);
    term atom = term_apply(l->terms, term_new_symbol(l->terms, NULL), SORT_BOOL, parameters.data,
                           parameters.size);
    vec_clear(&parameters);
    return keep(l, e, atom);
}

/* Pushes the term, or a frame that will. */
static void visit(lowering *l, expr e)
{
    const expr_node *node = expr_at(l->exprs, e);
    if (index_vec_get(&l->images, e) != NONE)
        vec_push(&l->values, l->images.data[e]);
    else if (node->op == EXPR_NUMBER)
        vec_push(&l->values, term_number(l->terms, expr_number_of(node)));
    else if (expr_is_quantifier(node))
        vec_push(&l->values, lower_quantifier(l, e));
    else if (!node->arity && expr_operators[node->op].is_internal)
        vec_push(&l->values, lower_symbol(l, e));
    else
        vec_push(&l->frames, (struct lowering_frame){e, l->values.size});
}

static bool is_within_capacity(const lowering *l, term t)
{
    return l->terms->nodes.size <= MOST_TERMS &&
           (long_sums_is_promise(t) || term_at(l->terms, t)->degree <= MOST_DEGREE);
}

/* Ends the top frame with this term in place of its arguments. */
static bool finish(lowering *l, term t)
{
    struct lowering_frame frame = vec_pop(&l->frames);
    const expr_node *node = expr_at(l->exprs, frame.e);
    if (t == NONE || !is_within_capacity(l, t))
        return false;
    if (node->references > 1 || expr_is_redex(l->exprs, node))
        keep(l, frame.e, t);
    l->values.size = frame.base;
    vec_push(&l->values, t);
    return true;
}

/* The value of a tag whose argument applies a constructor, or else NONE. A selector stays in any
 * case, as a pattern may need it. */
static term tag_at_sight(lowering *l, expr function, term argument)
{
    expr_store *s = l->exprs;
    const term_node *node = term_at(l->terms, argument);
    expr maker = node->kind == KIND_APPLY ? index_vec_get(&l->origins, node->symbol) : NONE;
    if (maker == NONE || !expr_is(s, maker, EXPR_CONSTRUCTOR) || !axioms_is_tag(s, function))
        return NONE;
    datatype_place made = datatype_locate(s, maker);
    return term_int(l->terms, axioms_tag(s, made.sort, made.constructor));
}

/* The first of the terms is the function's symbol. Axioms and patterns have to stay as they are. */
static term lower_call(lowering *l, const expr_node *call, term *args, budget *b)
{
    if (!long_sums_force_all(&l->sums, l->terms, args + 1, call->arity - 1, b))
        return NONE;
    term known = l->bound.size ? NONE : tag_at_sight(l, call->args[0], args[1]);
    return known != NONE ? known
                         : note_range(l, call->sort,
                                      term_apply(l->terms, args[0], lower_sort(l, call->sort),
                                                 args + 1, call->arity - 1));
}

/* Whether another expression is lowered in its place. */
static bool is_replaced(const expr_store *s, const expr_node *node)
{
    return expr_is_redex(s, node) || axioms_cover(s, node) || is_place_value(s, node);
}

/* NONE if the budget stops. */
static expr replacement_of(expr_store *s, const expr_node *node, budget *b)
{
    if (expr_is_redex(s, node))
        return expr_instantiate(s, node->args[0], node->args + 1, b);
    return (axioms_cover(s, node) ? axioms_translate : place_value_by_quotients)(s, node);
}

static bool step(lowering *l, budget *b)
{
    struct lowering_frame frame = vec_last(&l->frames);
    const expr_node *node = expr_at(l->exprs, frame.e);
    uint32_t done = l->values.size - frame.base;
    term *args = done ? &l->values.data[frame.base] : NULL;
    bool unfolds = is_replaced(l->exprs, node);
    if (done && (unfolds || node->op == EXPR_ANNOTATED))
        return finish(l, args[0]);
    if (done && done == node->arity && node->op == EXPR_CALL)
        return finish(l, lower_call(l, node, args, b));
    if (done == node->arity)
        return finish(l, lower_operator(l, node, args, b));
    expr next = unfolds ? replacement_of(l->exprs, node, b) : node->args[done];
    if (next != NONE)
        visit(l, next);
    return next != NONE;
}

/* Promises end with the call. What has been added up stays. */
static void settle_promises(lowering *l, uint32_t first)
{
    uint32_t count = first;
    for (uint32_t i = first; i < l->kept.size; i++) {
        expr e = l->kept.data[i];
        l->images.data[e] = long_sums_settled(&l->sums, l->images.data[e]);
        if (!long_sums_is_promise(l->images.data[e])) {
            l->kept.data[count++] = e;
        } else {
            l->images.data[e] = NONE;
            expr_drop(l->exprs, e);
        }
    }
    l->kept.size = count;
    long_sums_clear(&l->sums);
}

term lower_term(lowering *l, expr e, budget *b)
{
    uint32_t first = l->kept.size;
    l->values.size = l->frames.size = 0;
    visit(l, e);
    bool ok = true;
    while (ok && l->frames.size)
        ok = !term_store_pay(l->terms, b) && step(l, b);
    term result = ok ? long_sums_force(&l->sums, l->terms, l->values.data[0], b) : NONE;
    settle_promises(l, first);
    return result;
}
