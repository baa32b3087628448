/* What it takes to beat the optima that a certificate claims. The objectives are the script's, and
 * the certificate gives only their values. */
#include "../algebraic.h"
#include "rules.h"

typedef struct comparison {
    int below, at_most; /* that the objective is so, against the value */
} comparison;

static int at_most(int term, const mpq_t bound)
{
    return make_comparison(NOT_NEGATIVE, make_sum(make_rational(bound), -1, term));
}

static comparison against_rational(int term, const algebraic *a)
{
    mpq_t value;
    mpq_init(value);
    fmpq_get_mpq(value, a->low);
    comparison result = {make_comparison(NOT_NEGATIVE, make_sum(term, -1, make_rational(value))) ^
                             1,
                         at_most(term, value)};
    mpq_clear(value);
    return result;
}

static int evaluate_at(const fmpz_poly_t p, int term)
{
    int value = make_integer(0);
    mpq_t coefficient;
    mpq_init(coefficient);
    for (slong i = p->length; i--;) {
        fmpz_get_mpz(mpq_numref(coefficient), p->coeffs + i);
        value = make_sum(make_product(value, term), 1, make_rational(coefficient));
    }
    mpq_clear(coefficient);
    return value;
}

/* Reads a rational that has just so many of the roots below it. */
static void read_end(mpq_t end, checker *c, const algebraics *roots, int below)
{
    algebraic *a = read_algebraic(c, next_word(c));
    for (int i = 0; i < roots->count; i++)
        if (!is_rational(a) || (compare_algebraics(roots->at[i], a) < 0) != (i < below))
            reject("the ends do not isolate the root");
    fmpq_get_mpq(end, a->low);
}

/* The root is simple, so between two ends that isolate it the polynomial changes its sign there and
 * nowhere else. */
static comparison against_root(checker *c, int term, const algebraic *a)
{
    algebraics roots = real_roots(a->minimal);
    mpq_t low, high, value;
    mpq_inits(low, high, value, NULL);
    read_end(low, c, &roots, a->index);
    read_end(high, c, &roots, a->index + 1);
    is_constant(value, evaluate_at(a->minimal, make_rational(low)));
    int zero = make_integer(0), p = make_sum(zero, mpq_sgn(value), evaluate_at(a->minimal, term));
    int signs[] = {make_comparison(NOT_NEGATIVE, make_sum(zero, -1, p)) ^ 1,
                   make_comparison(NOT_NEGATIVE, p)};
    for (int i = 0; i < 2; i++)
        signs[i] = make_and(
            (int[]){at_most(term, high), make_or((int[]){at_most(term, low), signs[i]}, 2)}, 2);
    mpq_clears(low, high, value, NULL);
    free(roots.at);
    return (comparison){signs[0], signs[1]};
}

static void write_integer(list *text, const fmpz_t n)
{
    char *digits = fmpz_get_str(NULL, 10, n);
    write_text(text, *digits == '-' ? "(- " : "");
    write_text(text, digits + (*digits == '-'));
    write_text(text, *digits == '-' ? ")" : "");
    flint_free(digits);
}

/* As `get-objectives` has it, but for the form of a fraction. */
static void write_value(list *text, const algebraic *a)
{
    char digits[32];
    if (is_rational(a)) {
        char *fraction = fmpq_get_str(NULL, 10, a->low);
        write_text(text, fraction);
        flint_free(fraction);
        return;
    }
    write_text(text, "(root-obj (+");
    for (slong i = a->minimal->length; i--;) {
        const fmpz *coefficient = a->minimal->coeffs + i;
        bool is_scaled = i && !fmpz_is_one(coefficient);
        if (fmpz_is_zero(coefficient))
            continue;
        write_text(text, is_scaled ? " (* " : " ");
        if (is_scaled || !i)
            write_integer(text, coefficient);
        (void)snprintf(digits, sizeof digits, "(^ x %ld)", (long)i);
        write_text(text, is_scaled ? " " : "");
        write_text(text, i > 1 ? digits : (i ? "x" : ""));
        write_text(text, is_scaled ? ")" : "");
    }
    (void)snprintf(digits, sizeof digits, ") %d)", a->index + 1);
    write_text(text, digits);
}

void read_priority(claim *k, checker *c, const script_query *q)
{
    k->priority = next_word(c);
    if (!k->priority || !is_listed(k->priority, "lex box pareto"))
        reject("expected lex, box or pareto");
    if (!q->objective_count)
        reject("the certificate is for an optimum, but the problem has no objective");
    if (q->priority && strcmp(q->priority, k->priority) != 0)
        reject("the problem asks for the priority %.40s", q->priority);
    write_text(&k->text, "has no model better");
    if (q->objective_count > 1) {
        write_text(&k->text, ", by ");
        write_text(&k->text, k->priority);
        write_text(&k->text, ",");
    }
    write_text(&k->text, " than ");
}

/* By `lex`, an objective counts only where the earlier ones that have a best value are at it. */
static void add_objective(claim *k, int better, int no_worse, bool is_reached)
{
    if (!strcmp(k->priority, "lex")) {
        add(&k->no_worse, better);
        better = make_and(k->no_worse.at, k->no_worse.count);
        k->no_worse.count--;
    }
    add(&k->better, better);
    if (is_reached)
        add(&k->no_worse, no_worse);
}

void read_bound(claim *k, checker *c, const objective *o)
{
    static const char *const nouns[2][2] = {{"the infimum ", "the minimum "},
                                            {"the supremum ", "the maximum "}};
    const char *kind = next_word(c);
    if (!kind || !is_listed(kind, "reached approached unbounded"))
        reject("expected reached, approached or unbounded");
    bool is_reached = *kind == 'r';
    if (!is_reached && !strcmp(k->priority, "pareto"))
        reject("a Pareto optimum has to be reached");
    write_text(&k->text, k->bounds++ ? " and " : "");
    write_text(&k->text, nouns[o->maximises][is_reached]);
    if (*kind == 'u') {
        write_text(&k->text, o->maximises ? "oo" : "-oo");
        count_trusted("unbounded");
    } else {
        algebraic *value = read_algebraic(c, next_word(c));
        int term = o->term == ABSENT ? make_integer(0) : o->term;
        comparison is =
            is_rational(value) ? against_rational(term, value) : against_root(c, term, value);
        int better = o->maximises ? is.at_most ^ 1 : is.below,
            no_worse = o->maximises ? is.below ^ 1 : is.at_most;
        add_objective(k, is_reached ? better : no_worse, no_worse, is_reached);
        k->is_foreign = k->is_foreign || o->term == ABSENT;
        write_value(&k->text, value);
    }
    write_text(&k->text, " of ");
    for (int i = 0; i < o->text.count; i++)
        add(&k->text, o->text.at[i]);
    if (next_word(c))
        reject("the line goes on after the bound");
    release_algebraics();
}

int better_formula(const claim *k)
{
    int gains = make_or(k->better.at, k->better.count);
    if (k->is_foreign)
        return TRUE;
    if (strcmp(k->priority, "pareto") != 0)
        return gains;
    return make_and((int[]){make_and(k->no_worse.at, k->no_worse.count), gains}, 2);
}
