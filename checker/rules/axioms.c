/* The axioms of arrays and data types, and of bits. The terms near the top of the
 * clause give the instances. */
#include "rules.h"

/* No axiom speaks of a term that is under more calls. */
enum { MOST_CALLS = 2 };

typedef struct axioms {
    checker *checker;
    dictionary seen, facts;
    list denied, conjunctions; /* the second has the calls of BIT_AND */
    bool is_refuted;
} axioms;

static void state(axioms *x, int formula)
{
    const node *n = node_of(formula);
    bool is_false = !(formula & 1) && n->shape == OR;
    for (int i = 0; is_false && i < n->arguments.count; i++)
        is_false = is_denied(x->checker, n->arguments.at[i]);
    x->is_refuted = x->is_refuted || is_false;
    *look_up(&x->facts, &formula, sizeof formula) = 1;
}

static int either(int a, int b)
{
    return make_or((int[]){a, b}, 2);
}

static bool is_in_range(const axioms *x, int term, int sort)
{
    return !word_width(sort) || node_of(term)->sort == sort ||
           (is_assumed(x->checker, make_at_least(term, make_integer(0))) &&
            is_assumed(x->checker, make_at_least(make_power_of_two(word_width(sort), -1), term)));
}

/* An axiom holds only for arguments of the right sorts. */
static bool is_well_sorted(const axioms *x, int term)
{
    const list *sorts = &symbol_of(term)->parameters, *arguments = &node_of(term)->arguments;
    bool holds = true;
    for (int i = 0; holds && i < sorts->count; i++)
        holds = has_sort(arguments->at[i], sorts->at[i]) &&
                is_in_range(x, arguments->at[i], sorts->at[i]);
    return holds;
}

static bool is_numeric(int sort)
{
    return sort == INTEGER || sort == REAL;
}

static int read_at(int sort, int array, int index)
{
    return make_theory_call(SELECT, sort, (int[]){array, index});
}

/* The term is a `select` or a `default`. */
static void state_reading(axioms *x, int term)
{
    const symbol *s = symbol_of(term);
    int array = node_of(term)->arguments.at[0], index = get(&node_of(term)->arguments, 1);
    const int *parts = node_of(array)->arguments.at;
    role maker = symbol_of(array)->role;
    if ((maker != STORE && maker != CONSTANT_ARRAY) || !is_well_sorted(x, array) ||
        (s->role == DEFAULT && !is_numeric(sort_argument(s->of, 0))))
        return;
    if (maker == CONSTANT_ARRAY)
        state(x, make_equal(term, parts[0]));
    else if (s->role == DEFAULT)
        state(x, make_equal(term, make_theory_call(DEFAULT, s->of, parts)));
    else if (index == parts[1])
        state(x, make_equal(term, parts[2]));
    else
        state(x, either(make_equal(index, parts[1]),
                        make_equal(term, read_at(s->of, parts[0], index))));
}

static void state_difference(axioms *x, int term)
{
    const int *arrays = node_of(term)->arguments.at, sort = symbol_of(term)->of;
    state(x,
          either(make_equal(arrays[0], arrays[1]),
                 make_equal(read_at(sort, arrays[0], term), read_at(sort, arrays[1], term)) ^ 1));
}

static void state_fields(axioms *x, int term)
{
    const symbol *s = symbol_of(term);
    state(x, make_test(s->of, s->index, term));
    for (int i = 0; i < s->parameters.count; i++) {
        int field = node_of(term)->arguments.at[i], sort = s->parameters.at[i];
        state(x, make_equal(make_field(s->of, s->index, i, term), field));
        if (count_constructors(sort))
            state(x,
                  make_comparison(NOT_NEGATIVE, make_sum(make_theory_call(HEIGHT, sort, &field), -1,
                                                         make_theory_call(HEIGHT, s->of, &term))) ^
                      1);
    }
}

static void state_constructors(axioms *x, int term, int sort)
{
    int count = count_constructors(sort), tag = make_theory_call(TAG, sort, &term);
    state(x, make_comparison(NOT_NEGATIVE, tag));
    state(x, make_comparison(NOT_NEGATIVE, make_sum(make_integer(count - 1), -1, tag)));
    for (int k = 0; k < count; k++) {
        int constructor = theory_symbol(CONSTRUCTOR, sort, k, 0);
        list fields = {0};
        for (int i = 0; i < symbol_at(constructor)->parameters.count; i++)
            add(&fields, make_field(sort, k, i, term));
        state(x, either(make_test(sort, k, term) ^ 1,
                        make_equal(term, make_call(constructor, fields.at))));
        free(fields.at);
    }
}

/* These hold where the operands have no further bits. */
static void state_bounds(axioms *x, int term, int a, int b)
{
    role own = symbol_of(term)->role;
    int bits = word_width(node_of(term)->sort), sum = make_sum(a, 1, b);
    if (own != BIT_AND) {
        state(x, make_equal(term, make_sum(sum, own == BIT_OR ? -1 : -2,
                                           make_bitwise(BIT_AND, a, b, bits))));
        return;
    }
    state(x, make_at_least(a, term));
    state(x, make_at_least(b, term));
    state(x, make_at_least(term, make_sum(sum, -1, make_power_of_two(bits, -1))));
    for (int i = 0; i < 2; i++)
        state(x, either(make_equal(a, b) ^ 1, make_equal(term, i ? b : a)));
}

/* The first is `a and b`, and the second `a and c`, where b is c or is the second itself. */
static void state_absorption(axioms *x, int first, int second)
{
    const int *own = node_of(first)->arguments.at, *other = node_of(second)->arguments.at;
    for (int k = 0; node_of(first)->sort == node_of(second)->sort && k < 8; k++) {
        int shared = k / 2 % 2;
        state(x, make_or((int[]){make_equal(own[k % 2], other[shared]) ^ 1,
                                 make_equal(own[1 - k % 2], k / 4 ? second : other[1 - shared]) ^ 1,
                                 make_equal(first, second)},
                         3));
    }
}

static void state_bits(axioms *x, int term)
{
    role own = symbol_of(term)->role;
    const int *operands = node_of(term)->arguments.at;
    int sort = node_of(term)->sort, bits = word_width(sort), half = bits / 2, high[2], low[2];
    state(x, make_at_least(term, make_integer(0)));
    state(x, make_at_least(make_power_of_two(bits, -1), term));
    state(x, make_equal(term, make_bitwise(own, make_low_bits(operands[0], bits),
                                           make_low_bits(operands[1], bits), bits)));
    for (int i = 0; i < 2; i++) {
        high[i] = make_shift_right(operands[i], half);
        low[i] = make_sum(operands[i], -1, make_shift_left(high[i], half));
    }
    state(x, make_equal(term, make_sum(make_shift_left(
                                           make_bitwise(own, high[0], high[1], bits - half), half),
                                       1, make_bitwise(own, low[0], low[1], half))));
    if (is_in_range(x, operands[0], sort) && is_in_range(x, operands[1], sort))
        state_bounds(x, term, operands[0], operands[1]);
    for (int i = 0; own == BIT_AND && i < x->conjunctions.count; i++) {
        state_absorption(x, term, x->conjunctions.at[i]);
        state_absorption(x, x->conjunctions.at[i], term);
    }
    if (own == BIT_AND)
        add(&x->conjunctions, term);
}

static void state_axioms(axioms *x, int term)
{
    int sort = node_of(term)->sort;
    role own = symbol_of(term)->role;
    state(x, make_range(term, sort));
    if (count_constructors(sort))
        state_constructors(x, term, sort);
    if (own > BIT_XOR || !is_well_sorted(x, term))
        return;
    if (own == SELECT || own == DEFAULT)
        state_reading(x, term);
    else if (own == DIFFERENCE)
        state_difference(x, term);
    else if (own == CONSTRUCTOR)
        state_fields(x, term);
    else if (own >= BIT_AND)
        state_bits(x, term);
}

/* NOLINTBEGIN(misc-no-recursion): the checker runs on a stack of a gigabyte. */

static void visit(axioms *x, int term, int calls)
{
    int key[] = {term & ~1, calls}, *mark = look_up(&x->seen, key, sizeof key);
    if (*mark != ABSENT || calls > MOST_CALLS)
        return;
    *mark = 1;
    const node *n = node_of(term);
    state_axioms(x, key[0]);
    if (n->shape > POLYNOMIAL ||
        (symbol_of(term)->role >= BIT_AND && symbol_of(term)->role <= BIT_XOR))
        return;
    for (int i = 0; i < n->arguments.count; i++)
        visit(x, n->arguments.at[i], calls + (n->shape == CALL));
    for (int i = 0; n->shape == POLYNOMIAL && i < n->value.count; i++)
        if (leaves_of(n->value.parts[i].monomial)->count == 1)
            visit(x, leaves_of(n->value.parts[i].monomial)->at[0], calls);
}

/* The parts of a false disjunction are false. */
static void deny(axioms *x, int formula)
{
    const node *n = node_of(formula);
    add(&x->denied, formula);
    for (int i = 0; !(formula & 1) && n->shape == OR && i < n->arguments.count; i++) {
        if (!is_denied(x->checker, n->arguments.at[i])) {
            put(&x->checker->assumed, n->arguments.at[i] ^ 1, (int)current_step);
            deny(x, n->arguments.at[i]);
        }
    }
}

static bool follows(axioms *x, int formula)
{
    const node *n = node_of(formula);
    if (*look_up(&x->facts, &formula, sizeof formula) != ABSENT)
        return true;
    bool holds = formula & 1 && n->shape == OR;
    for (int i = 0; holds && i < n->arguments.count; i++)
        holds = follows(x, n->arguments.at[i] ^ 1);
    return holds;
}

/* NOLINTEND(misc-no-recursion) */

void check_axiom(checker *c)
{
    axioms x = {.checker = c};
    for (int i = 0; i < c->clause.count; i++)
        deny(&x, c->clause.at[i]);
    for (int i = 0; i < c->clause.count; i++)
        visit(&x, c->clause.at[i], 0);
    bool holds = x.is_refuted;
    for (int i = 0; !holds && i < x.denied.count; i++)
        holds = follows(&x, x.denied.at[i]);
    if (!holds)
        reject("this is no instance of an axiom");
    forget(&x.seen);
    forget(&x.facts);
    free(x.denied.at);
    free(x.conjunctions.at);
}
