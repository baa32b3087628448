#include "context/symbols.h"

#include "expr/datatype.h"
#include "proof/writer.h"

enum { SEEN = 1, FOREIGN = 2 };

void introducer_start(introducer *n)
{
    const term_store *s = n->context->lowering.terms;
    for (uint32_t i = 0; i < n->quantifiers->size; i++)
        if (n->quantifiers->data[i].origin != NONE)
            index_vec_set(&n->quantifier_of, term_at(s, n->quantifiers->data[i].atom)->symbol, i);
}

void introducer_clear(introducer *n)
{
    vec_clear(&n->quantifier_of);
    vec_clear(&n->terms);
    vec_clear(&n->exprs);
    vec_clear(&n->words);
}

/* Pushes the parts that have not been seen. If there are none, gives the top its mark. */
static bool settle(index_vec *pending, byte_vec *marks, const uint32_t *parts, uint32_t count,
                   uint32_t shift)
{
    uint32_t top = vec_last(pending), size = pending->size;
    uint8_t mark = SEEN;
    for (uint32_t i = 0; i < count; i++) {
        mark |= byte_vec_get(marks, parts[i] >> shift);
        if (!byte_vec_get(marks, parts[i] >> shift))
            vec_push(pending, parts[i]);
    }
    if (pending->size == size)
        byte_vec_mark(marks, top >> shift, mark);
    return pending->size == size;
}

bool introducer_can_read(introducer *n, expr e)
{
    const expr_store *s = n->context->store;
    expr_vec pending = {0};
    vec_push(&pending, e);
    while (pending.size) {
        expr top = vec_last(&pending);
        const expr_node *node = expr_at(s, top);
        if (byte_vec_get(&n->exprs, top))
            pending.size--;
        else if (settle(&pending, &n->exprs, node->args,
                        node->op == EXPR_ANNOTATED ? 1 : node->arity, 0))
            byte_vec_mark(&n->exprs, top,
                          node->op == EXPR_CONSTANT && !expr_name_of(node) ? FOREIGN : SEEN);
    }
    vec_clear(&pending);
    return !(byte_vec_get(&n->exprs, e) & FOREIGN);
}

static void add_text(introducer *n, const char *word)
{
    preamble_add_text(&n->words, n->preamble, word);
}

/* Returns false for one that is too long to be printed. */
static bool add_sort(introducer *n, expr which)
{
    text printed = {0}, word = {0};
    print_sort(&printed, n->context->store, which);
    bool is_whole = !strstr(text_string(&printed), "...");
    writer_format_name(&word, text_string(&printed));
    add_text(n, text_string(&word));
    vec_clear(&printed);
    vec_clear(&word);
    return is_whole;
}

static void add_variables(introducer *n, const term *variables, uint32_t count)
{
    add_word(&n->words, WORD_STEP, count);
    for (uint32_t i = 0; i < count; i++)
        add_word(&n->words, WORD_TERM, variables[i]);
}

static void describe_quantifier(introducer *n, const quantifier *q)
{
    const term_node *atom = term_at(n->context->lowering.terms, q->atom);
    add_text(n, term_is_negated(q->atom) ? "exists" : "forall");
    add_variables(n, atom->args, atom->arity);
    add_variables(n, q->vars.data, q->vars.size);
    add_word(&n->words, WORD_TERM, q->matrix ^ (q->atom & 1));
}

/* The checker knows `default` only where the indices are sure never to run out. */
static bool describe_auxiliary(introducer *n, expr function)
{
    const expr_store *s = n->context->store;
    const char *name = expr_name_of(expr_at(s, function));
    const expr_node *sorts = expr_signature(s, function);
    expr which = strcmp(name, "const") ? sorts->args[0] : expr_last(sorts);
    add_text(n, name);
    return add_sort(n, which) &&
           (strcmp(name, "default") != 0 || expr_sort_is_numeric(expr_at(s, which)->args[0]));
}

static bool describe_member_function(introducer *n, expr function)
{
    expr_store *s = n->context->store;
    datatype_place place = datatype_locate(s, function);
    bool is_selector = expr_is(s, function, EXPR_SELECTOR);
    add_text(n, is_selector ? "selector" : "constructor");
    bool is_whole = add_sort(n, place.sort);
    add_word(&n->words, WORD_STEP, place.constructor);
    if (is_selector)
        add_word(&n->words, WORD_STEP, place.field);
    return is_whole;
}

/* Leaves the words empty for a symbol of the script. */
static bool describe(introducer *n, const term_node *node)
{
    const lowering *l = &n->context->lowering;
    const expr_store *s = l->exprs;
    expr origin = index_vec_get(&l->origins, node->symbol);
    uint32_t at = index_vec_get(&n->quantifier_of, node->symbol);
    if (at != NONE) {
        describe_quantifier(n, &n->quantifiers->data[at]);
        return true;
    }
    expr_op op = origin == NONE ? EXPR_CONSTANT : expr_at(s, origin)->op;
    if (op == EXPR_AUXILIARY)
        return describe_auxiliary(n, origin);
    if (op == EXPR_CONSTRUCTOR || op == EXPR_SELECTOR)
        return describe_member_function(n, origin);
    if (op != EXPR_CONSTANT || l->terms->names.data[node->symbol] || node->arity)
        return op == EXPR_CONSTANT && l->terms->names.data[node->symbol];
    add_text(n, "variable");
    return add_sort(n, origin == NONE ? node->sort : expr_sort(s, origin));
}

static bool has_symbol(const term_node *node)
{
    return node->kind == KIND_VAR || node->kind == KIND_APPLY;
}

/* A node needs its arguments, and the terms in the declaration of its symbol. Returns false if
 * that cannot be declared. */
static bool list_needs(term_vec *out, introducer *n, const term_node *node)
{
    preamble *p = n->preamble;
    out->size = n->words.size = 0;
    if (has_symbol(node) && index_vec_get(&p->declarations, node->symbol) == NONE &&
        !describe(n, node))
        return false;
    if (n->words.size)
        preamble_declare(p, node->symbol, &n->words);
    writer_list_needs(out, p, node);
    return true;
}

bool introducer_can_state(introducer *n, term t)
{
    term_vec pending = {0}, needs = {0};
    vec_push(&pending, t);
    while (pending.size) {
        term top = vec_last(&pending);
        if (byte_vec_get(&n->terms, term_id(top)))
            pending.size--;
        else if (list_needs(&needs, n, term_at(n->context->lowering.terms, top)))
            settle(&pending, &n->terms, needs.data, needs.size, 1);
        else
            byte_vec_mark(&n->terms, term_id(top), SEEN | FOREIGN);
    }
    vec_clear(&pending);
    vec_clear(&needs);
    return !(byte_vec_get(&n->terms, term_id(t)) & FOREIGN);
}

void introducer_add_choice(introducer *n, term constant, term atom, uint32_t place)
{
    n->words.size = 0;
    add_text(n, "choice");
    add_word(&n->words, WORD_TERM, atom);
    add_word(&n->words, WORD_STEP, place);
    preamble_declare(n->preamble, term_at(n->context->lowering.terms, constant)->symbol, &n->words);
}
