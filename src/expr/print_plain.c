/* Formulas for people to read: written out with no `let`, in SMT-LIB or in infix. */
#include "expr/literal.h"
#include "expr/print.h"

enum { MOST_SYMBOLS = 1 << 20, TOP = 0, OUTERMOST = 1, TIGHTEST = 9 };

/* An operator binds tighter than those of a lower rank. */
static const struct infix {
    const char *spelling;
    uint32_t rank;
} infixes[] = {
    [EXPR_OR] = {" or ", 2},       [EXPR_AND] = {" and ", 2},    [EXPR_EQUAL] = {" = ", 4},
    [EXPR_DISTINCT] = {" != ", 4}, [EXPR_AT_MOST] = {" <= ", 4}, [EXPR_LESS] = {" < ", 4},
    [EXPR_AT_LEAST] = {" >= ", 4}, [EXPR_GREATER] = {" > ", 4},  [EXPR_ADD] = {" + ", 6},
    [EXPR_MULTIPLY] = {"*", 7},    [EXPR_DIV] = {" div ", 5},    [EXPR_MOD] = {" mod ", 5},
    [EXPR_DIVIDE] = {"/", 7},
};

/* Words, an exponent, or a term within an operator of some rank. */
typedef struct piece {
    const char *words;
    uint32_t exponent;
    expr e;
    uint32_t rank;
} piece;

typedef struct writer {
    text *out;
    const expr_store *store;
    bool is_infix;
    VEC(piece) pending, parts; /* the second are in order, and are about to join the first */
} writer;

static void say(writer *w, const char *words)
{
    vec_push(&w->parts, (piece){.words = words});
}

static void show(writer *w, expr e, uint32_t rank)
{
    vec_push(&w->parts, (piece){.e = e, .rank = rank});
}

static void plan_infix(writer *w, const expr_node *node, uint32_t outer)
{
    const struct infix *own = &infixes[node->op];
    bool is_list = outer == TOP && own->rank == 2;
    bool divides = node->op == EXPR_DIV || node->op == EXPR_MOD || node->op == EXPR_DIVIDE;
    say(w, own->rank <= outer ? "(" : "");
    const expr_node *lead = expr_at(w->store, node->args[0]);
    bool negates = node->op == EXPR_MULTIPLY && lead->op == EXPR_NUMBER &&
                   rat_equals_int(expr_number_of(lead), -1);
    say(w, negates ? "-" : "");
    for (uint32_t i = negates, next = 0; i < node->arity; i = next) {
        for (next = i + 1;
             node->op == EXPR_MULTIPLY && next < node->arity && node->args[next] == node->args[i];)
            next++;
        if (i > negates)
            say(w, is_list ? (node->op == EXPR_OR ? "\nor " : "\nand ") : own->spelling);
        show(w, node->args[i], divides || next > i + 1 ? TIGHTEST : own->rank);
        if (next > i + 1)
            vec_push(&w->parts, (piece){.exponent = next - i});
    }
    say(w, own->rank <= outer ? ")" : "");
}

static void plan_prefix(writer *w, const expr_node *node, uint32_t outer)
{
    bool is_call = node->op == EXPR_CALL;
    const char *line = node->op == EXPR_AND ? "\n     " : "\n    ";
    bool is_list = outer == TOP && (node->op == EXPR_AND || node->op == EXPR_OR);
    say(w, w->is_infix ? "" : "(");
    if (is_call)
        show(w, node->args[0], OUTERMOST);
    else
        say(w, expr_operators[node->op].name);
    for (uint32_t i = is_call; i < node->arity; i++) {
        if (w->is_infix)
            say(w, i == is_call ? "(" : ", ");
        else
            say(w, is_list && i ? line : " ");
        show(w, node->args[i], OUTERMOST);
    }
    say(w, ")");
}

static void write_term(writer *w, expr e, uint32_t outer)
{
    const expr_node *node = expr_at(w->store, e);
    bool has_infix = node->op < LENGTH(infixes) && infixes[node->op].rank && node->arity > 1 &&
                     (node->op != EXPR_DISTINCT || node->arity == 2);
    if (w->is_infix && node->op == EXPR_NUMBER) {
        bool is_plain = rat_sign(expr_number_of(node)) >= 0 && rat_is_int(expr_number_of(node));
        text_add(w->out, is_plain || outer < TIGHTEST ? "" : "(");
        rat_print(w->out, expr_number_of(node));
        text_add(w->out, is_plain || outer < TIGHTEST ? "" : ")");
    } else if (w->is_infix && node->op == EXPR_TO_REAL) {
        show(w, node->args[0], outer);
    } else if (!node->arity || expr_operators[node->op].indices || expr_is_redex(w->store, node) ||
               (expr_operators[node->op].is_internal && node->op != EXPR_CALL)) {
        print_expr(w->out, w->store, e);
    } else if (w->is_infix && has_infix) {
        plan_infix(w, node, outer);
    } else {
        plan_prefix(w, node, outer);
    }
}

void print_plainly(text *out, const expr_store *s, expr e, plain_style style)
{
    writer w = {.out = out, .store = s, .is_infix = style == PLAIN_INFIX};
    uint32_t start = out->size, count = 0;
    vec_push(&w.pending, (piece){.e = e, .rank = style == PLAIN_LINE ? OUTERMOST : TOP});
    while (w.pending.size && count <= MOST_SYMBOLS) {
        piece next = vec_pop(&w.pending);
        if (next.words)
            text_add(out, next.words);
        else if (next.exponent)
            text_format(out, "^%u", next.exponent);
        else
            write_term(&w, next.e, next.rank);
        count += !next.words;
        while (w.parts.size)
            vec_push(&w.pending, vec_pop(&w.parts));
    }
    if (w.pending.size) {
        out->size = start;
        print_expr(out, s, e);
    }
    vec_clear(&w.pending);
    vec_clear(&w.parts);
}
