/* What runs say about the contents of arrays. */
#include "verify/hints.h"
#include "verify/sweeps.h"

enum {
    MAX_ROWS = 300,
    MAX_PARAMETERS = 4,
    MAX_MONOMIALS = 70,
    PROBES = 6,
    MAX_LOOKS = 60,
    SHORT_TICKS = 4000000
};

/* A state of a run. */
typedef struct peeker {
    const sweeps *sweeps;
    const machine *machine;
    int64_t index, inner_index; /* the values of the variables of `forall` */
} peeker;

static term value_in_state(const peeker *k, term var)
{
    const sweeps *w = k->sweeps;
    uint32_t own = map_get(&w->prover->program->variable_of, var);
    if (own != NONE)
        return term_number(w->store, machine_value(k->machine, own));
    if (var == w->inner_index)
        return term_int(w->store, k->inner_index);
    return var == w->index ? term_int(w->store, k->index) : var;
}

/* NONE for an element that is not there, or has no value yet. */
static term element_in_state(const peeker *k, term array, term index)
{
    const sweeps *w = k->sweeps;
    const region *own = regions_find(w->prover->plan.regions, array);
    const rat *at = term_constant(w->store, index);
    if (!own || !at || rat_bits(at) > 40)
        return NONE;
    space memory = k->machine->space; /* only read */
    int64_t offset = own->start + own->pitch * at->num;
    block *b = space_find(&memory, RAT(own->object), RAT(offset), own->type.bits / 8);
    if (b && own->is_flag)
        return term_int(w->store, !space_read(&memory, b, (uint64_t)offset).unset);
    rat value = {0};
    bool is_known = b && !space_choose(&memory, b, 8 * (uint64_t)offset, own->type.bits, NULL) &&
                    space_load(&value, &memory, b, 8 * (uint64_t)offset, own->type, own->type.kind);
    term result = is_known ? term_number(w->store, &value) : NONE;
    rat_clear(&value);
    return result;
}

/* A constant, or NONE. */
/* NOLINTNEXTLINE(misc-no-recursion): guesses are small, and the depth is limited. */
static term peek(const peeker *k, term t, uint32_t depth)
{
    term_store *s = k->sweeps->store;
    const term_node *node = term_at(s, t);
    budget_spend(&k->sweeps->prover->env->budget, 10);
    if (!node->arity)
        return node->kind == KIND_VAR ? value_in_state(k, t) : t;
    term_vec args = {0};
    term result = NONE;
    while (depth < 12 && args.size < node->arity &&
           (result = peek(k, node->args[args.size], depth + 1)) != NONE) {
        vec_push(&args, result);
        if (node->kind == KIND_OR && result == TERM_TRUE)
            break;
    }
    if (result != NONE && is_application(s, t, SYMBOL_SELECT))
        result = element_in_state(k, args.data[0], args.data[1]);
    else if (result != NONE && args.size == node->arity)
        result = term_rebuild(s, term_positive(t), args.data);
    vec_clear(&args);
    return result == NONE ? NONE : result ^ (t & 1);
}

static bool peek_number(int64_t *out, const peeker *k, term t)
{
    term value = peek(k, t, 0);
    const rat *number = value == NONE ? NULL : term_constant(k->sweeps->store, value);
    *out = number && rat_is_small_int(number) ? number->num : 0;
    return number && rat_bits(number) < 64;
}

/* Both ends of a range, their neighbours, and places between. */
static int64_t probe_at(const peeker *k, int64_t low, int64_t high, uint32_t number)
{
    int64_t size = high - low, step = number < 4
                                          ? number / 2
                                          : (int64_t)env_random(k->sweeps->prover->env,
                                                                (uint32_t)MIN(size, INT32_MAX));
    return number % 2 ? low + MIN(step, size - 1) : high - 1 - MIN(step, size - 1);
}

static void watch_runs(const sweeps *w, void (*see)(void *self, const machine *m, uint32_t head),
                       void *self)
{
    prover *p = w->prover;
    budget *b = &p->env->budget;
    p->watcher.see = see;
    p->watcher.self = self;
    uint64_t turn = budget_narrow(b, SHORT_TICKS);
    try_runs(p, 3000);
    budget_restore(b, turn);
    budget_narrow(b, (b->turn_end - MIN(b->turn_end, b->ticks)) / 6);
    if (find_length(p->program))
        try_runs(p, 0);
    budget_restore(b, turn);
    p->watcher.see = NULL;
}

typedef struct refuter {
    const sweeps *sweeps;
    term_vec *guesses;
    index_vec looks, idle; /* by head; the second, since one refuted something */
} refuter;

/* With no upper end, what lies past the array does not count. */
/* NOLINTNEXTLINE(misc-no-recursion): a `forall` holds at most one other. */
static bool is_refuted(peeker *k, term guess)
{
    term_store *s = k->sweeps->store;
    const term *args = term_at(s, guess)->args;
    int64_t low = 0, high = 0;
    if (!is_application(s, guess, SYMBOL_FORALL) || !peek_number(&low, k, args[1]) ||
        !peek_number(&high, k, args[2]) || low < INT32_MIN)
        return false;
    bool is_endless = high > (int64_t)1 << 61;
    for (uint32_t i = 0; low < high && i < PROBES; i++) {
        *(args[0] == k->sweeps->index ? &k->index : &k->inner_index) =
            is_endless ? low + i : probe_at(k, low, high, i);
        term holds = is_application(s, args[3], SYMBOL_FORALL) ? term_bool(!is_refuted(k, args[3]))
                                                               : peek(k, args[3], 0);
        if (holds == TERM_FALSE || (holds == NONE && !is_endless))
            return true;
    }
    return false;
}

/* A look that refutes something saves dearer queries, so the runs get its effort back. */
static void refute(void *self, const machine *m, uint32_t head)
{
    refuter *r = self;
    term_vec *list = &r->guesses[head];
    budget *b = &r->sweeps->prover->env->budget;
    uint64_t started = b->ticks;
    uint32_t kept = 0, idle = r->idle.data[head]++;
    if (idle > MAX_LOOKS && idle % 16)
        return;
    r->looks.data[head]++;
    VEC_EACH (guess, list)
        if (!is_refuted(&(peeker){.sweeps = r->sweeps, .machine = m}, *guess))
            list->data[kept++] = *guess;
    if (kept < list->size || r->looks.data[head] <= MAX_LOOKS)
        b->turn_end += b->ticks - started;
    r->idle.data[head] = kept < list->size ? 0 : r->idle.data[head];
    list->size = kept;
}

void refute_by_runs(term_vec *guesses, const sweeps *w)
{
    refuter r = {.sweeps = w, .guesses = guesses};
    vec_fill(&r.looks, w->prover->heads.size, 0);
    vec_fill(&r.idle, w->prover->heads.size, 0);
    watch_runs(w, refute, &r);
    vec_clear(&r.looks);
    vec_clear(&r.idle);
}

/* The values of an element that a sweep has written, of its index, and of some variables. */
typedef struct table {
    const sweep *sweep;
    term_vec terms;
    index_vec *columns;
    map seen;
} table;

typedef struct collector {
    const sweeps *sweeps;
    VEC(table) tables;
} collector;

static void add_row(table *t, const peeker *k)
{
    term_vec row = {0};
    uint64_t hash = 0;
    VEC_EACH (each, &t->terms) {
        vec_push(&row, peek(k, *each, 0));
        hash = hash_mix(hash, vec_last(&row));
    }
    if (!index_vec_has(&row, NONE) && map_get(&t->seen, hash) == NONE) {
        map_put(&t->seen, hash, 1);
        for (uint32_t i = 0; i < row.size; i++)
            guess_add_value(&t->columns[i], term_constant(k->sweeps->store, row.data[i]));
    }
    vec_clear(&row);
}

static void collect(void *self, const machine *m, uint32_t head)
{
    collector *c = self;
    peeker k = {.sweeps = c->sweeps, .machine = m};
    VEC_EACH (t, &c->tables) {
        int64_t ends[2] = {0};
        if (t->sweep->head != head || t->columns->size >= MAX_ROWS ||
            !peek_number(&ends[0], &k, t->sweep->start) ||
            !peek_number(&ends[1], &k, t->sweep->edge) || ends[0] == ends[1])
            continue;
        for (uint32_t i = 0; i < (m->steps > 1000 ? 4 * PROBES : 1); i++) {
            k.index = probe_at(&k, MIN(ends[0], ends[1]), MAX(ends[0], ends[1]), i ? i : 4);
            add_row(t, &k);
        }
    }
}

static bool changes_in_loop(const prover *p, uint32_t head, uint32_t position)
{
    VEC_EACH (s, &p->system.segments)
        if (s->to == head && s->from >= head &&
            s->path.values.data[position] != p->system.vars.data[head].data[position])
            return true;
    return false;
}

static table make_table(const sweeps *w, const sweep *over)
{
    const prover *p = w->prover;
    const term_vec *vars = &p->system.vars.data[over->head];
    table t = {.sweep = over};
    vec_push(&t.terms, array_select(w->store, over->array, w->index));
    vec_push(&t.terms, w->index);
    for (uint32_t i = 0; i < vars->size && t.terms.size < 2 + MAX_PARAMETERS; i++)
        if (!changes_in_loop(p, over->head, i) &&
            !p->program->variables.data[map_get(&p->program->variable_of, vars->data[i])].is_hidden)
            vec_push(&t.terms, vars->data[i]);
    t.columns = NEW(index_vec, t.terms.size);
    return t;
}

void guess_bodies_from_runs(body_vec *out, const sweeps *w)
{
    collector c = {.sweeps = w};
    VEC_EACH (each, &w->all)
        if (each->is_written && rat_is_unit(term_constant(w->store, each->step)))
            vec_push(&c.tables, make_table(w, each));
    if (c.tables.size)
        watch_runs(w, collect, &c);
    term_vec found = {0};
    VEC_EACH (t, &c.tables) {
        found.size = 0;
        guess_polynomials(&found, w->prover, &t->terms, t->columns, MAX_MONOMIALS);
        VEC_EACH (polynomial, &found) {
            if (!occurs_in(w->store, t->terms.data[0], *polynomial))
                continue;
            vec_push(out, (body){.array = t->sweep->array,
                                 .index = w->index,
                                 .formula = term_eq_zero(w->store, *polynomial)});
            break;
        }
        term_lists_free(t->columns, t->terms.size);
        vec_clear(&t->terms);
        map_clear(&t->seen);
    }
    vec_clear(&found);
    vec_clear(&c.tables);
}
