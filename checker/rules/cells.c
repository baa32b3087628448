/* One cylindrical cell, after Nalbach, Abraham, Specht, Brown, Davenport and England, "Levelwise
 * Construction of a Single Cylindrical Algebraic Cell". The conditions fail all along the line
 * over a sample. The listed polynomials are shown to be invariant on a cell around the sample, so
 * the conditions fail over all of it, and the assumptions say that the variables are in it. */
#include "../space.h"
#include "rules.h"

typedef struct member {
    int term, level; /* its last variable */
    algebraics roots;
    bool is_nullified, is_zero; /* on the line over the sample; at the sample */
} member;

typedef struct cell {
    checker *checker;
    space space;
    bool by_collins;
    int count;
    poly *polys;
    member *members;

    /* Of the level at work. Its roots are in increasing order, and equal ones in that of the list.
     */
    int level;
    algebraics roots;
    list owners, indices;
} cell;

/* Makes sure that `p` is invariant, as a product of members. Appends their places. */
static void require_factors(list *places, cell *k, poly p)
{
    space *s = &k->space;
    if (fmpq_mpoly_is_zero(p, s->context))
        reject("a resultant or a discriminant is 0");
    if (!fmpq_mpoly_is_fmpq(divide_out(places, s, p, k->polys, k->count), s->context))
        reject("a polynomial of the projection is no product of those listed");
}

static void require(cell *k, poly p)
{
    list places = {0};
    require_factors(&places, k, p);
    free(places.at);
}

/* Makes sure that `p` keeps its sign, and returns whether that is 0. */
static bool stays_zero(cell *k, poly p)
{
    if (fmpq_mpoly_is_zero(p, k->space.context))
        return true;
    list places = {0};
    bool is_zero = false;
    require_factors(&places, k, p);
    for (int i = 0; i < places.count; i++)
        is_zero = is_zero || k->members[places.at[i]].is_zero;
    free(places.at);
    return is_zero;
}

/* Fixes the degree over the cell. Returns the member without the terms that vanish there. */
static poly fix_degree(cell *k, int place)
{
    space *s = &k->space;
    poly rest = new_poly(s), power = new_poly(s);
    fmpq_mpoly_set(rest, k->polys[place], s->context);
    for (long degree = 0; (degree = degree_in(s, rest, k->level)) >= 0;) {
        poly leading = coefficient_of(s, rest, k->level, degree);
        if (!stays_zero(k, leading))
            break;
        fmpq_mpoly_gen(power, k->level, s->context);
        fmpq_mpoly_pow_ui(power, power, (ulong)degree, s->context);
        fmpq_mpoly_mul(power, power, leading, s->context);
        fmpq_mpoly_sub(rest, rest, power, s->context);
    }
    return rest;
}

/* It is the number of the first principal subresultant coefficient that is not 0. */
static void fix_degree_of_gcd(cell *k, poly p, poly q)
{
    space *s = &k->space;
    for (long i = 0; i < degree_in(s, p, k->level) && i < degree_in(s, q, k->level); i++)
        if (!stays_zero(k, principal_coefficient(s, p, q, k->level, i)))
            return;
}

/* The roots of the member are continuous functions over the cell, which do not meet. */
static void delineate(cell *k, int place)
{
    if (!k->level)
        return;
    space *s = &k->space;
    poly reductum = fix_degree(k, place), other = new_poly(s);
    if (k->by_collins) {
        fmpq_mpoly_derivative(other, reductum, k->level, s->context);
        fix_degree_of_gcd(k, reductum, other);
    } else if (!k->members[place].is_nullified) {
        if (!fmpq_mpoly_discriminant(other, k->polys[place], k->level, s->context))
            reject("a discriminant is too large");
        require(k, other);
    }
}

/* The second member keeps its sign along each root of the first, if that is delineated. */
static void separate(cell *k, int first, int second)
{
    if (!k->level || first == second)
        return;
    if (k->by_collins)
        fix_degree_of_gcd(k, fix_degree(k, first), fix_degree(k, second));
    else
        require(k, resultant(&k->space, k->polys[first], k->polys[second], k->level));
}

static void insert_at(list *l, int place, int item)
{
    add(l, item);
    memmove(l->at + place + 1, l->at + place, (size_t)(l->count - 1 - place) * sizeof item);
    l->at[place] = item;
}

static void start_level(cell *k, int level)
{
    k->level = level;
    k->roots.count = k->owners.count = k->indices.count = 0;
    for (int i = 0; i < k->count; i++) {
        member *m = &k->members[i];
        if (m->level != level)
            continue;
        m->is_zero = m->is_nullified = !roots_on_line(&m->roots, &k->space, k->polys[i], level);
        for (int index = 0; index < m->roots.count; index++) {
            int place = insert_sorted(&k->roots, m->roots.at[index]);
            insert_at(&k->owners, place, i);
            insert_at(&k->indices, place, index);
        }
    }
}

static long degree_of_owner(const cell *k, int root)
{
    return degree_in(&k->space, k->polys[k->owners.at[root]], k->level);
}

/* The assumptions have to put the variable on this side of a root, as the sample is. */
static void require_bound(cell *k, int root, int side)
{
    int owner = k->owners.at[root], term = k->members[owner].term;
    bool holds = is_assumed(k->checker, make_root_comparison(k->space.leaves.at[k->level], term,
                                                             k->indices.at[root], side));
    if (!holds && degree_of_owner(k, root) == 1)
        holds = !(possible_signs(k->checker, term) &
                  ~signs_of(sign_at_point(&k->space, k->polys[owner])));
    if (!holds)
        reject("the clause does not keep variable %d within the cell", k->level + 1);
}

static void check_section(cell *k, int on)
{
    require_bound(k, on, 0);
    for (int i = 0; i < k->count; i++) {
        if (k->members[i].level != k->level)
            continue;
        if (k->by_collins || k->members[i].is_zero)
            delineate(k, i);
        separate(k, k->owners.at[on], i);
    }
}

static void delineate_all(cell *k)
{
    for (int i = 0; i < k->count; i++)
        if (k->members[i].level == k->level)
            delineate(k, i);
}

/* No root crosses the bound on its side, and the two bounds do not meet. */
static void check_sector(cell *k, int below)
{
    const int *owners = k->owners.at;
    if (below)
        require_bound(k, below - 1, 1);
    if (below < k->roots.count)
        require_bound(k, below, -1);
    if (below && below < k->roots.count)
        separate(k, owners[below - 1], owners[below]);
    delineate_all(k);
    for (int i = 0; i < k->roots.count; i++)
        separate(k, owners[i], owners[i < below ? below - 1 : below]);
}

static void check_level(cell *k, int level, algebraic *value)
{
    start_level(k, level);
    k->space.point[level] = value;
    for (int i = 0; i < k->count; i++)
        if (k->members[i].is_nullified && !k->by_collins)
            reject("a polynomial vanishes on a whole line, so McCallum's projection does not hold");
    int below = 0, on = ABSENT;
    for (int i = 0; i < k->roots.count; i++) {
        int order = compare_algebraics(k->roots.at[i], value);
        below += order < 0;
        k->members[k->owners.at[i]].is_zero |= !order;
        if (!order && (on == ABSENT || degree_of_owner(k, i) < degree_of_owner(k, on)))
            on = i;
    }
    if (on == ABSENT)
        check_sector(k, below);
    else
        check_section(k, on);
}

/* A condition on the last variable. */
typedef struct demand {
    sign_condition condition; /* on the number, or on the variable less its root */
    int index;                /* of that root, or ABSENT */
    bool is_negated;          /* of a comparison with a root */
    poly poly;
    algebraics roots;
    bool is_nullified;
} demand;

static demand read_demand(cell *k, const char *word)
{
    checker *c = k->checker;
    demand d = {.index = ABSENT};
    if (strcmp(word, "root") != 0) {
        d.condition = read_condition(c, word);
    } else {
        int literal = read_literal(c, next_word(c));
        const node *n = node_of(literal);
        if (n->shape != ROOT || n->arguments.at[0] != k->space.leaves.at[k->level] ||
            !is_assumed(c, literal))
            reject("the clause does not give this comparison of the last variable with a root");
        d = (demand){.condition = {n->arguments.at[1], signs_of(n->symbol % 3 - 1)},
                     .index = n->symbol / 3,
                     .is_negated = literal & 1};
    }
    d.poly = poly_of(&k->space, d.condition.number);
    if (k->level)
        require(k, d.poly);
    d.is_nullified = !roots_on_line(&d.roots, &k->space, d.poly, k->level);
    return d;
}

static bool holds_at(cell *k, const demand *d, algebraic *value)
{
    if (d->index != ABSENT)
        return (d->index < d->roots.count &&
                d->condition.signs & signs_of(compare_algebraics(value, d->roots.at[d->index]))) !=
               d->is_negated;
    bool is_zero = d->is_nullified;
    for (int i = 0; i < d->roots.count; i++)
        is_zero = is_zero || !compare_algebraics(value, d->roots.at[i]);
    k->space.point[k->level] = value;
    return d->condition.signs & (is_zero ? ZERO : signs_of(sign_at_point(&k->space, d->poly)));
}

/* Tries each root, and a point of each interval between them. */
static void refute_on_line(cell *k, demand **demands, int count)
{
    algebraics roots = {0}, points = {0};
    for (int i = 0; i < count; i++)
        for (int j = 0; j < demands[i]->roots.count; j++)
            insert_sorted(&roots, demands[i]->roots.at[j]);
    algebraic *last = NULL;
    for (int i = 0; i < roots.count; last = roots.at[i++]) {
        if (!last || compare_algebraics(last, roots.at[i])) {
            append(&points, rational_between(last, roots.at[i]));
            append(&points, roots.at[i]);
        }
    }
    append(&points, rational_between(last, NULL));
    for (int i = 0; i < points.count; i++) {
        int held = 0;
        while (held < count && holds_at(k, demands[held], points.at[i]))
            held++;
        if (held == count)
            reject("the conditions hold at a point over the sample");
    }
    free(roots.at);
    free(points.at);
}

/* The other members only have to keep their signs along the roots of the equation. */
static void project_along_equation(cell *k, demand **demands, int count)
{
    const demand *e = count ? demands[0] : NULL;
    if (!e || e->condition.signs != ZERO || e->is_negated || e->is_nullified || k->by_collins)
        reject("the first condition is no equation that McCallum's projection can follow");
    for (int i = 0; i < count; i++)
        if (demands[i]->index != ABSENT && demands[i]->condition.number != e->condition.number)
            reject("along an equation, only its own roots can be counted");
    list factors = {0};
    require_factors(&factors, k, e->poly);
    for (const int *f = factors.at; f && f < factors.at + factors.count; f++) {
        if (k->members[*f].level == k->level)
            delineate(k, *f);
        for (int i = 0; i < k->count && k->members[*f].roots.count; i++)
            if (k->members[*f].level == k->level && k->members[i].level == k->level)
                separate(k, *f, i);
    }
    free(factors.at);
}

static void check_last_level(cell *k, int level)
{
    checker *c = k->checker;
    bool by_equation = read_choice(c, (const char *const[]){"all", "equation", NULL});
    demand **demands = NULL;
    int count = 0;
    start_level(k, level);
    for (const char *word = NULL; (word = next_word(c)); count++) {
        demands = extended(demands, count);
        demands[count] = allocate(1, sizeof(demand));
        *demands[count] = read_demand(k, word);
    }
    if (by_equation) {
        project_along_equation(k, demands, count);
    } else {
        delineate_all(k);
        for (int i = 1; i < k->roots.count; i++)
            separate(k, k->owners.at[i - 1], k->owners.at[i]);
    }
    refute_on_line(k, demands, count);
    for (int i = 0; i < count; i++) {
        free(demands[i]->roots.at);
        free(demands[i]);
    }
    free(demands);
}

static void read_members(cell *k)
{
    list terms = {0};
    for (long count = read_count(next_word(k->checker)); count; count--)
        add(&terms, read_number_term(k->checker, next_word(k->checker)));
    k->polys = allocate((size_t)terms.count, sizeof *k->polys);
    k->members = allocate((size_t)terms.count, sizeof *k->members);
    for (; k->count < terms.count; k->count++) {
        poly p = k->polys[k->count] = poly_of(&k->space, get(&terms, k->count));
        int level = k->space.leaves.count - 1;
        while (level >= 0 && degree_in(&k->space, p, level) <= 0)
            level--;
        if (level < 0)
            reject("a polynomial of the list is a constant");
        k->members[k->count] = (member){.term = get(&terms, k->count), .level = level};
    }
    free(terms.at);
}

void check_cell(checker *c)
{
    cell k = {.checker = c,
              .by_collins = read_choice(c, (const char *const[]){"mccallum", "collins", NULL})};
    list leaves = {0};
    algebraics sample = {0};
    for (long count = read_count(next_word(c)); count; count--) {
        add(&leaves, read_leaf(c, next_word(c)));
        append(&sample, read_algebraic(c, next_word(c)));
    }
    add(&leaves, read_leaf(c, next_word(c)));
    start_space(&k.space, leaves);
    read_members(&k);
    for (int level = 0; level < sample.count; level++)
        check_level(&k, level, sample.at[level]);
    check_last_level(&k, sample.count);
    for (int i = 0; i < k.count; i++)
        free(k.members[i].roots.at);
    void *blocks[] = {k.polys, k.members, k.roots.at, k.owners.at, k.indices.at, sample.at};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        free(blocks[i]);
    clear_space(&k.space);
    release_algebraics();
}
