/* Trying all residues, or all values, of a few integers. */
#include "rules.h"

enum { MAX_VALUES = 1 << 30 };

/* An integer leaf that is tried, or a remainder by a constant, which is computed. */
typedef struct slot {
    int leaf;
    mpz_t value, first;
    long count, at; /* the count is 0 for a remainder */
    bool is_periodic;
} slot;

typedef struct table {
    slot **slots; /* each remainder comes after what it needs */
    int count;
    dictionary places; /* by leaf */
    mpz_t product, power;
} table;

static slot *slot_of(table *t, int leaf)
{
    int place = *look_up(&t->places, &leaf, sizeof leaf);
    return place == ABSENT ? NULL : t->slots[place];
}

static slot *add_slot(table *t, int leaf, long count)
{
    if (node_of(leaf)->type != INTEGER || slot_of(t, leaf))
        reject("a variable is no integer, or comes twice");
    slot *s = allocate(1, sizeof *s);
    *s = (slot){.leaf = leaf, .count = count};
    mpz_inits(s->value, s->first, NULL);
    *look_up(&t->places, &leaf, sizeof leaf) = t->count;
    t->slots = extended(t->slots, t->count);
    return t->slots[t->count++] = s;
}

static void clear_table(table *t)
{
    for (int i = 0; i < t->count; i++) {
        mpz_clears(t->slots[i]->value, t->slots[i]->first, NULL);
        free(t->slots[i]);
    }
    free(t->slots);
    forget(&t->places);
    mpz_clears(t->product, t->power, NULL);
}

/* NULL unless the leaf is a remainder by a positive constant. */
static mpz_srcptr modulus_of(int leaf)
{
    const node *n = node_of(leaf);
    const polynomial *p = n->shape == MOD ? &node_of(n->arguments.at[1])->value : NULL;
    return p && p->count == 1 && !p->parts[0].monomial && mpq_sgn(p->parts[0].coefficient) > 0
               ? mpq_numref(p->parts[0].coefficient)
               : NULL;
}

/* Gives slots to the remainders under a number, of which with a modulus only the residue matters.
 * NOLINTNEXTLINE(misc-no-recursion): the checker runs on a stack of a gigabyte. */
static void prepare(table *t, int number, mpz_srcptr modulus)
{
    const polynomial *p = &node_of(number)->value;
    if (node_of(number)->type != INTEGER)
        reject("a number need not be an integer");
    for (int i = 0; i < p->count; i++) {
        const list *leaves = leaves_of(p->parts[i].monomial);
        for (int k = 0; k < leaves->count; k++) {
            int leaf = leaves->at[k];
            const slot *s = slot_of(t, leaf);
            if (!s && !modulus_of(leaf))
                reject("a variable is not tried");
            if (!s) {
                prepare(t, node_of(leaf)->arguments.at[0], modulus_of(leaf));
                add_slot(t, leaf, 0);
            } else if (s->is_periodic &&
                       (!modulus || !mpz_fits_slong_p(modulus) || s->count % mpz_get_si(modulus))) {
                reject("more than the residue of a variable matters");
            }
        }
    }
}

static void evaluate(mpz_t out, table *t, int number, mpz_srcptr modulus)
{
    const polynomial *p = &node_of(number)->value;
    mpz_set_ui(out, 0);
    for (int i = 0; i < p->count; i++) {
        const list *leaves = leaves_of(p->parts[i].monomial);
        mpz_set(t->product, mpq_numref(p->parts[i].coefficient));
        for (int k = 0, exponent = 0; k < leaves->count; k += exponent) {
            for (exponent = 1; get(leaves, k + exponent) == leaves->at[k];)
                exponent++;
            mpz_srcptr base = slot_of(t, leaves->at[k])->value;
            if (modulus && exponent > 2)
                mpz_powm_ui(t->power, base, (unsigned long)exponent, modulus);
            else
                mpz_pow_ui(t->power, base, (unsigned long)exponent);
            mpz_mul(t->product, t->product, t->power);
        }
        mpz_add(out, out, t->product);
    }
    if (modulus)
        mpz_mod(out, out, modulus);
}

static void set_values(table *t)
{
    for (int i = 0; i < t->count; i++) {
        slot *s = t->slots[i];
        if (s->count)
            mpz_add_ui(s->value, s->first, (unsigned long)s->at);
        else
            evaluate(s->value, t, node_of(s->leaf)->arguments.at[0], modulus_of(s->leaf));
    }
}

/* Returns false after the last. */
static bool next_point(table *t)
{
    for (int i = 0; i < t->count && t->slots[i]->count; i++) {
        if (++t->slots[i]->at < t->slots[i]->count)
            return true;
        t->slots[i]->at = 0;
    }
    return false;
}

static long read_size(checker *c)
{
    long size = read_count(next_word(c));
    if (size < 1 || size > MAX_VALUES)
        reject("there cannot be %ld values", size);
    return size;
}

static void read_axis(table *t, checker *c, const char *word)
{
    int leaf = read_leaf(c, word);
    slot *s = add_slot(t, leaf, read_size(c));
    s->is_periodic = read_choice(c, (const char *const[]){"from", "residues", NULL});
    if (s->is_periodic)
        return;
    mpq_t first;
    mpq_init(first);
    read_rational(first, next_word(c));
    mpz_set(s->first, mpq_numref(first));
    int offset = make_sum(leaf, -1, make_rational(first));
    if (node_of(offset)->type != INTEGER || possible_signs(c, offset) & NEGATIVE ||
        possible_signs(c, make_sum(offset, -1, make_integer(s->count))) & ~NEGATIVE)
        reject("the clause does not keep term %s within those values", word);
    mpq_clear(first);
}

void check_enumeration(checker *c)
{
    table t = {0};
    mpz_t value;
    mpz_inits(value, t.product, t.power, NULL);
    for (const char *word = NULL; (word = next_word(c));)
        read_axis(&t, c, word);
    for (int i = 0; i < c->clause.count; i++) {
        const node *n = node_of(c->clause.at[i]);
        if (n->shape != IS_ZERO && n->shape != NOT_NEGATIVE && n->shape != TOP)
            reject("a literal is no comparison");
        if (n->shape != TOP)
            prepare(&t, n->arguments.at[0], NULL);
    }
    do {
        set_values(&t);
        bool holds = false;
        for (int i = 0; !holds && i < c->clause.count; i++) {
            const node *n = node_of(c->clause.at[i]);
            if (n->shape == TOP)
                continue;
            evaluate(value, &t, n->arguments.at[0], NULL);
            holds = (n->shape == IS_ZERO ? !mpz_sgn(value) : mpz_sgn(value) >= 0) !=
                    (c->clause.at[i] & 1);
        }
        if (!holds)
            reject("the clause is false at one of the points");
    } while (next_point(&t));
    mpz_clear(value);
    clear_table(&t);
}

/* Gives a slot to each leaf of a homogeneous polynomial. Returns whether one is known not to be 0.
 */
static bool add_leaves(table *t, const checker *c, const polynomial *p, long count)
{
    bool is_nonzero = false;
    for (int i = 0; i < p->count; i++) {
        const list *leaves = leaves_of(p->parts[i].monomial);
        if (leaves->count != leaves_of(p->parts[0].monomial)->count)
            reject("the equation is not homogeneous");
        for (int k = 0; k < leaves->count; k++) {
            if (!slot_of(t, leaves->at[k]))
                add_slot(t, leaves->at[k], count);
            is_nonzero = is_nonzero || !(possible_signs(c, leaves->at[k]) & ZERO);
        }
    }
    return is_nonzero;
}

void check_descent(checker *c)
{
    sign_condition equation = read_condition(c, next_word(c));
    long size = read_size(c), divisor = read_size(c);
    table t = {0};
    mpz_t value, modulus;
    mpz_inits(value, modulus, t.product, t.power, NULL);
    mpz_set_si(modulus, size);
    if (equation.signs != ZERO || node_of(equation.number)->type != INTEGER || divisor < 2 ||
        size % divisor)
        reject("expected an equation of integers, a modulus, and a divisor of that above 1");
    if (!add_leaves(&t, c, &node_of(equation.number)->value, size))
        reject("the clause does not give that a variable is not 0");
    do {
        set_values(&t);
        evaluate(value, &t, equation.number, modulus);
        for (int i = 0; !mpz_sgn(value) && i < t.count; i++)
            if (t.slots[i]->at % divisor)
                reject("some residues solve the equation and are not all multiples");
    } while (next_point(&t));
    mpz_clears(value, modulus, NULL);
    clear_table(&t);
}
