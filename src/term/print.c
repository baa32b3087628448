#include "term/print.h"

#include "expr/literal.h"
#include "term/walk.h"

/* What has no name gets one that a user is unlikely to have chosen. */
static void print_name(text *out, const term_store *s, uint32_t symbol)
{
    if (s->names.data[symbol])
        print_symbol(out, s->names.data[symbol]);
    else
        text_format(out, "?v!%u", symbol);
}

/* The start of the names that `let` binds: no symbol among the nodes starts so. */
static void choose_prefix(text *prefix, const term_store *s, const term_vec *nodes)
{
    size_t marks = 1;
    VEC_EACH (t, nodes) {
        const term_node *node = term_at(s, *t);
        const char *name = node->symbol < s->names.size ? s->names.data[node->symbol] : NULL;
        if (name && !strncmp(name, "?t", 2))
            marks = MAX(marks, 1 + strspn(name + 2, "!"));
    }
    text_add(prefix, "?t");
    while (marks--)
        text_add(prefix, "!");
}

static void print_leaf(text *out, const term_store *s, const term_node *node)
{
    if (node->kind == KIND_VAR)
        print_name(out, s, node->symbol);
    else if (node->kind == KIND_SUM)
        print_number(out, node->numbers, node->sort == SORT_REAL);
    else
        text_add(out, "true");
}

/* All but short leaves are written once, however often they occur. */
static bool is_bound(const term_store *s, const term_node *node)
{
    enum { SHORT_NAME = 100, SHORT_NUMBER_WORDS = 6 };
    const char *name = node->kind == KIND_VAR ? s->names.data[node->symbol] : NULL;
    return node->arity || (name && strnlen(name, SHORT_NAME + 1) > SHORT_NAME) ||
           (node->kind == KIND_SUM && rat_words(node->numbers) > SHORT_NUMBER_WORDS);
}

/* With no prefix, nothing has been bound. */
static void print_reference(text *out, const term_store *s, term t, const char *prefix)
{
    text_add(out, term_is_negated(t) ? "(not " : "");
    if (prefix && is_bound(s, term_at(s, t)))
        text_format(out, "%s%u", prefix, term_id(t));
    else
        print_leaf(out, s, term_at(s, t));
    text_add(out, term_is_negated(t) ? ")" : "");
}

static void print_bitwise(text *out, const term_store *s, const term_node *node, const char *prefix)
{
    static const char *const heads[] = {[BITS_AND] = "and", [BITS_OR] = "or", [BITS_XOR] = "xor"};
    text_format(out, "(bv2nat (bv%s", heads[kind_bit_operation(node->kind)]);
    for (uint32_t i = 0; i < 2; i++) {
        text_format(out, " ((_ int2bv %u) ", term_bitwise_width(s, node));
        print_reference(out, s, node->args[i], prefix);
        text_add(out, ")");
    }
    text_add(out, "))");
}

static void print_node(text *out, const term_store *s, const term_node *node, const char *prefix)
{
    static const char *const heads[] = {
        [KIND_OR] = "or",           [KIND_IFF] = "=",
        [KIND_ITE] = "ite",         [KIND_EQUAL] = "=",
        [KIND_ZERO] = "= 0",        [KIND_GE] = "<= 0",
        [KIND_SUM] = "+ ",          [KIND_PRODUCT] = "*",
        [KIND_DIV] = "div",         [KIND_MOD] = "mod",
        [KIND_QUOTIENT] = "/",      [KIND_FLOOR] = "to_int",
        [KIND_INTEGRAL] = "is_int", [KIND_DISTINCT] = "distinct",
        [KIND_POWER] = "**",
    };
    text_add(out, "(");
    if (node->kind == KIND_APPLY)
        print_name(out, s, node->symbol);
    else
        text_add(out, heads[node->kind]);
    if (node->kind == KIND_SUM)
        print_number(out, &node->numbers[node->arity], node->sort == SORT_REAL);
    for (uint32_t i = 0; i < node->arity; i++) {
        bool scaled = node->kind == KIND_SUM && !rat_is_one(&node->numbers[i]);
        if (scaled) {
            text_add(out, " (* ");
            print_number(out, &node->numbers[i], node->sort == SORT_REAL);
        }
        for (uint32_t times = node->kind == KIND_PRODUCT ? term_exponent(node, i) : 1; times;
             times--) {
            text_add(out, " ");
            print_reference(out, s, node->args[i], prefix);
        }
        text_add(out, scaled ? ")" : "");
    }
    text_add(out, ")");
}

void print_term(text *out, const term_store *s, term t)
{
    if (!term_at(s, t)->arity) {
        print_reference(out, s, t, NULL);
        return;
    }
    term_vec nodes = {0};
    term_list_nodes(&nodes, s, &t, 1);
    text start = {0};
    choose_prefix(&start, s, &nodes);
    const char *prefix = text_string(&start);
    uint32_t open = 0;
    VEC_EACH (next, &nodes) {
        if (!is_bound(s, term_at(s, *next)))
            continue;
        text_format(out, "(let ((%s%u ", prefix, term_id(*next));
        if (kind_is_bitwise(term_at(s, *next)->kind))
            print_bitwise(out, s, term_at(s, *next), prefix);
        else if (term_at(s, *next)->arity)
            print_node(out, s, term_at(s, *next), prefix);
        else
            print_leaf(out, s, term_at(s, *next));
        text_add(out, ")) ");
        open++;
    }
    print_reference(out, s, t, prefix);
    while (open--)
        text_add(out, ")");
    vec_clear(&nodes);
    vec_clear(&start);
}
