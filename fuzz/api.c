/* Any bytes as a sequence of calls, right and wrong, on two solvers that may share their terms. A
 * failure has a message, a model makes the assertions true, a core is not satisfiable, simplifying
 * keeps the value, and a solver's script can be read. */
#include "target.h"

#include <conifer.h>
#include <string.h>

enum { POOL = 32, MOST_ARGUMENTS = 4, MOST_CALLS = 200, MOST_QUERIES = 12, WRONG = 250 };

typedef struct client {
    conifer_solver *solver;
    conifer_term asserted[MOST_CALLS];
    size_t assertions, levels[MOST_CALLS], depth;
} client;

typedef struct play {
    const uint8_t *data;
    size_t size;
    client clients[2], *now;
    conifer_term pools[2]
                      [POOL]; /* numbers and functions, and formulas; some are stale or foreign */
    unsigned made[2], queries;
    conifer_model *model;
} play;

static unsigned next(play *p)
{
    if (!p->size)
        return 0;
    p->size--;
    return *p->data++;
}

/* Below `count`, but now and then out of range. */
static unsigned choose(play *p, unsigned count)
{
    unsigned byte = next(p);
    return byte >= WRONG ? byte : byte % count;
}

static conifer_term pick(play *p, bool is_formula)
{
    unsigned byte = next(p), pool = is_formula != (byte >= WRONG);
    if (byte == UINT8_MAX || !p->made[pool])
        return next(p);
    unsigned kept = p->made[pool] < POOL ? p->made[pool] : POOL;
    return p->pools[pool][(p->made[pool] - 1 - byte % kept) % POOL];
}

static void keep(play *p, conifer_term t, bool is_formula)
{
    if (t != CONIFER_NO_TERM)
        p->pools[is_formula][p->made[is_formula]++ % POOL] = t;
    else
        REQUIRE(*conifer_error(p->now->solver));
}

static const char *word(char *out, play *p, const char *letters)
{
    unsigned length = 1 + next(p) % 6;
    for (unsigned i = 0; i < length; i++)
        out[i] = letters[next(p) % strlen(letters)];
    out[length] = '\0';
    return out;
}

static void make_leaf(play *p)
{
    conifer_solver *s = p->now->solver;
    char name[8];
    conifer_sort sorts[] = {choose(p, 3), choose(p, 3)};
    unsigned kind = next(p) % 8;
    if (kind == 0)
        keep(p, conifer_number(s, word(name, p, "0123456789-./")), false);
    else if (kind == 1)
        keep(p, conifer_int(s, next(p) % 2 ? INT64_MIN : INT64_MAX), false);
    else if (kind <= 3)
        keep(p, conifer_int(s, (int8_t)next(p)), false);
    else if (kind == 4)
        keep(p, conifer_function(s, word(name, p, "fg"), sorts, next(p) % 3, sorts[0]), false);
    else
        keep(p, conifer_variable(s, word(name, p, "xyz?t! |+"), sorts[0]),
             sorts[0] == CONIFER_BOOL);
}

static void keep_by_sort(play *p, conifer_term t)
{
    keep(p, t, conifer_sort_of(p->now->solver, t) == CONIFER_BOOL);
}

static conifer_sort pick_sort(play *p)
{
    conifer_solver *s = p->now->solver;
    conifer_sort known = conifer_sort_of(s, pick(p, false)), made = CONIFER_NO_SORT;
    const conifer_field fields[] = {{"a", known}, {"b|", CONIFER_OWN_SORT(choose(p, 1))}};
    const conifer_case cases[] = {{"c", fields, 2}, {"d", fields, next(p) % 4 == 0}};
    unsigned kind = next(p) % 4;
    if (kind == 0)
        return conifer_bit_vector_sort(s, choose(p, 3));
    if (kind == 1)
        return conifer_array_sort(s, choose(p, 5), known);
    if (kind == 2)
        return conifer_declared_sort(s, "Int");
    conifer_datatypes(s, &(conifer_datatype){"D", cases, 2}, 1, &made);
    return made;
}

static void make_typed_leaf(play *p)
{
    conifer_solver *s = p->now->solver;
    conifer_sort which = next(p) % 2 ? pick_sort(p) : conifer_sort_of(s, pick(p, false));
    char name[8];
    unsigned kind = next(p) % 8;
    if (kind == 0)
        keep_by_sort(p, conifer_number_of(s, word(name, p, "0123"), which));
    else if (kind == 1)
        keep_by_sort(p, conifer_constant_array(s, which, pick(p, false)));
    else if (kind == 2)
        keep_by_sort(p, conifer_constructor(s, which, choose(p, 2)));
    else if (kind == 3)
        keep_by_sort(p, conifer_selector(s, which, choose(p, 2), choose(p, 2)));
    else
        keep_by_sort(p, (kind == 5 ? conifer_fresh_symbol : conifer_symbol)(
                            s, word(name, p, "x|+"), &which, kind == 4, which));
}

static void make_any_operation(play *p)
{
    conifer_term arguments[] = {pick(p, false), pick(p, false), pick(p, false)};
    keep_by_sort(p, conifer_apply(p->now->solver, choose(p, CONIFER_BV_TO_SIGNED + 1), arguments,
                                  1 + next(p) % 3));
}

static void transform(play *p)
{
    conifer_solver *s = p->now->solver;
    conifer_term t = pick(p, next(p) % 2), a = pick(p, false), b = pick(p, false);
    const conifer_term *parts = NULL;
    size_t count = 0;
    unsigned kind = next(p) % 8;
    conifer_term pattern = conifer_attribute(s, ":pattern", &b, 1);
    if (kind <= 1)
        keep_by_sort(p, conifer_quantify(s, choose(p, 2), &a, 1, t, &pattern, kind));
    else if (kind == 2)
        keep_by_sort(p, conifer_substitute(s, t, &a, &b, 1));
    else if (kind == 3)
        keep_by_sort(p, conifer_part(s, t, choose(p, 3)));
    else if (kind == 4 && conifer_instantiate(s, t, &a, 1, &parts, &count) == CONIFER_OK)
        keep_by_sort(p, parts[0]);
    else if (kind == 5)
        keep_by_sort(p, conifer_evaluate(s, p->model, t, next(p) % 2));
    else if (kind == 6)
        conifer_release(s, t);
    else
        keep_by_sort(p, conifer_simplify(s, t, choose(p, 8)));
}

static void read_back(play *p)
{
    conifer_solver *s = p->now->solver, *reader = conifer_new_sharing(s);
    const conifer_statement *found = NULL;
    size_t count = 0;
    REQUIRE(conifer_read(reader, conifer_script(s), NULL, 0, &found, &count) == CONIFER_OK);
    REQUIRE(count >= p->now->assertions);
    if (count)
        keep(p, found[count - 1].term, true);
    conifer_free(reader);
}

static void make_compound(play *p)
{
    unsigned op = choose(p, CONIFER_IS_INT + 2), count = next(p) % 16;
    bool is_unary = op == CONIFER_NOT || op == CONIFER_NEG || op >= CONIFER_ABS;
    if (count > MOST_ARGUMENTS)
        count = op == CONIFER_ITE ? 3 : 2 - is_unary;
    conifer_term arguments[MOST_ARGUMENTS];
    for (unsigned i = 0; i < count; i++)
        arguments[i] = pick(p, op < CONIFER_ITE || (op == CONIFER_ITE && !i));
    if (op == CONIFER_IS_INT + 1)
        keep(p, conifer_call(p->now->solver, pick(p, false), arguments, count), false);
    else
        keep(p, conifer_apply(p->now->solver, op, arguments, count),
             (op < CONIFER_ADD && op != CONIFER_ITE) || op == CONIFER_IS_INT);
}

static void require_true(conifer_solver *s, const conifer_term *formulas, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const char *value = conifer_value(s, formulas[i]);
        REQUIRE(!value || !strcmp(value, "true"));
    }
}

static void check(play *p)
{
    client *c = p->now;
    conifer_term assumed[2 + MOST_CALLS] = {pick(p, true), pick(p, true)};
    size_t count = next(p) % 3;
    conifer_status status = conifer_check(c->solver, assumed, count);
    const conifer_term *core = NULL;
    if (status == CONIFER_SAT) {
        require_true(c->solver, c->asserted, c->assertions);
        require_true(c->solver, assumed, count);
        conifer_model_free(p->model);
        p->model = conifer_get_model(c->solver);
    } else if (status == CONIFER_UNSAT) {
        REQUIRE(conifer_core(c->solver, &core, &count) == CONIFER_OK);
        for (size_t i = 0; i < count; i++)
            assumed[i] = core[i];
        status = conifer_check(c->solver, assumed, count);
        const char *fault = status == CONIFER_ERROR ? conifer_error(c->solver) : "";
        REQUIRE(status == CONIFER_UNSAT || status == CONIFER_UNKNOWN || strstr(fault, "released") ||
                strstr(fault, "quantifiers in assumptions"));
    } else {
        REQUIRE(status == CONIFER_ERROR || conifer_reason_unknown(c->solver));
    }
}

static void ask(play *p)
{
    conifer_solver *s = p->now->solver;
    conifer_term t = pick(p, next(p) % 2);
    const char *first = NULL, *second = NULL;
    int64_t value = 0;
    REQUIRE(conifer_term_text(s, t) || *conifer_error(s));
    REQUIRE(conifer_term_smtlib(s, t) || *conifer_error(s));
    int64_t simplified = 0;
    if (conifer_value_int64(s, t, &value) == CONIFER_OK &&
        conifer_value_int64(s, conifer_simplify(s, t, p->size % 8), &simplified) == CONIFER_OK)
        REQUIRE(value == simplified);
    if (conifer_value_bounds(s, t, next(p), &first, &second) == CONIFER_OK)
        REQUIRE(*first && *second);
    if (conifer_certificate(s, &first, &second) == CONIFER_OK)
        REQUIRE(strstr(first, "(check-sat") && *second);
}

static void change_stack(play *p)
{
    client *c = p->now;
    unsigned kind = next(p) % 8;
    if (kind == 0) {
        REQUIRE(conifer_push(c->solver) == CONIFER_OK);
        c->levels[c->depth++] = c->assertions;
    } else if (kind == 1) {
        REQUIRE(conifer_pop(c->solver) == (c->depth ? CONIFER_OK : CONIFER_ERROR));
        c->assertions = c->depth ? c->levels[--c->depth] : c->assertions;
    } else {
        conifer_term t = pick(p, true);
        if ((kind % 2 ? conifer_assert : conifer_assert_tracked)(c->solver, t) == CONIFER_OK)
            c->asserted[c->assertions++] = t;
    }
}

static void change_settings(play *p)
{
    static const char *const engines[] = {"auto",     "split", "lemmas", "blast", "mcsat", "vs",
                                          "groebner", "lirr",  "local",  "sos",   "none"};
    conifer_solver *s = p->now->solver;
    unsigned kind = next(p) % 8;
    if (kind == 0)
        conifer_interrupt(s);
    else if (kind == 1)
        p->now = &p->clients[p->now == p->clients];
    else if (kind <= 3)
        conifer_want_certificates(s, next(p) % 4);
    else
        conifer_set_option(s, "engine", engines[next(p) % (sizeof engines / sizeof *engines)]);
}

static void deduce(play *p)
{
    conifer_term subjects[] = {pick(p, false), pick(p, false)}, found = CONIFER_NO_TERM;
    conifer_consequences(p->now->solver, subjects, next(p) % 3, &found);
    keep(p, found, true);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static void (*const moves[])(play *) = {make_leaf,
                                            make_leaf,
                                            make_leaf,
                                            make_leaf,
                                            make_compound,
                                            make_compound,
                                            make_compound,
                                            make_compound,
                                            make_compound,
                                            make_compound,
                                            change_stack,
                                            change_stack,
                                            change_stack,
                                            change_settings,
                                            ask,
                                            check,
                                            check,
                                            deduce,
                                            make_typed_leaf,
                                            make_typed_leaf,
                                            make_any_operation,
                                            make_any_operation,
                                            transform,
                                            transform,
                                            read_back};
    play p = {.data = data, .size = size};
    p.now = p.clients;
    for (int i = 0; i < 2; i++) {
        p.clients[i].solver = i && size % 2 ? conifer_new_sharing(p.now->solver) : conifer_new();
        REQUIRE(conifer_set_option(p.clients[i].solver, "tick-limit", "200000") == CONIFER_OK);
    }
    for (int i = 0; i < MOST_CALLS && p.size && p.queries < MOST_QUERIES; i++) {
        void (*move)(play *) = moves[next(&p) % (sizeof moves / sizeof *moves)];
        p.queries += move == check || move == deduce;
        move(&p);
    }
    conifer_free(p.clients[0].solver);
    conifer_free(p.clients[1].solver);
    conifer_model_free(p.model);
    return 0;
}
