/* After Goldberg and Radzik, "A Heuristic Improvement of the Bellman-Ford Algorithm". Each pass
 * goes through the vertices in topological order, so a chain takes one pass. */
#include "lp/differences.h"

/* head <= tail + its weight, by a bound. */
typedef struct arc {
    uint32_t tail, head, bound;
    uint32_t next; /* of the same tail */
} arc;

typedef struct vertex {
    delta value;
    uint32_t first;  /* arc */
    uint32_t parent; /* the arc that last lowered it */
    uint32_t cursor; /* the next arc, in a search */
    uint32_t seen;   /* in this search */
    bool is_used, is_active;
} vertex;

/* A vertex for each column, then one for the 0 of the reals and one for that of the integers. */
typedef struct graph {
    simplex *lp;
    VEC(vertex) vertices;
    VEC(arc) arcs;
    index_vec active, order, stack;
    uint32_t searches;
    delta limit;
} graph;

bool differences_include(const simplex *s, uint32_t column)
{
    const linear *p = &simplex_column(s, column)->definition;
    const linear_entry *parts = p->entries.data;
    return p->entries.size == 2 && rat_is_one(&parts[0].coef) &&
           rat_equals_int(&parts[1].coef, -1) &&
           simplex_column(s, parts[0].var)->is_int == simplex_column(s, parts[1].var)->is_int;
}

static vertex *vertex_at(const graph *g, uint32_t v)
{
    return &g->vertices.data[v];
}

static uint32_t zero_of(const graph *g, uint32_t column)
{
    return g->lp->columns.size + simplex_column(g->lp, column)->is_int;
}

static void activate(graph *g, uint32_t v)
{
    if (!vertex_at(g, v)->is_active)
        vec_push(&g->active, v);
    vertex_at(g, v)->is_active = true;
}

/* For a column that is `plus - minus`. */
static void add_arcs(graph *g, uint32_t column, uint32_t plus, uint32_t minus)
{
    for (side s = LOWER; s <= UPPER; s++) {
        arc a = {.tail = s == UPPER ? minus : plus,
                 .head = s == UPPER ? plus : minus,
                 .bound = simplex_column(g->lp, column)->bound[s]};
        if (a.bound == NONE)
            continue;
        a.next = vertex_at(g, a.tail)->first;
        vertex_at(g, a.tail)->first = g->arcs.size;
        vertex_at(g, a.tail)->is_used = vertex_at(g, a.head)->is_used = true;
        vec_push(&g->arcs, a);
        activate(g, a.tail);
    }
}

static void build(graph *g, const delta *values)
{
    static const delta zero;
    uint32_t count = g->lp->columns.size;
    for (uint32_t v = 0; v < count + 2; v++)
        vec_push(&g->vertices, (vertex){.value = delta_copy(v < count ? &values[v] : &zero),
                                        .first = NONE,
                                        .parent = NONE});
    for (uint32_t column = 0; column < count; column++) {
        const linear_entry *parts = simplex_column(g->lp, column)->definition.entries.data;
        if (differences_include(g->lp, column))
            add_arcs(g, column, parts[0].var, parts[1].var);
    }
    for (uint32_t column = 0; column < count; column++)
        if (vertex_at(g, column)->is_used)
            add_arcs(g, column, column, zero_of(g, column));
    budget_spend(&g->lp->env->budget, 10 * (uint64_t)count);
}

/* Sets `limit` to the most that an arc allows its head. Positive if the head is above that. */
static int excess(graph *g, const arc *a)
{
    const lp_bound *bound = &g->lp->bounds.data[a->bound];
    (bound->side == UPPER ? delta_add : delta_sub)(&g->limit, &vertex_at(g, a->tail)->value,
                                                   &bound->value);
    budget_spend(&g->lp->env->budget, 6 + 4 * rat_words(&g->limit.real));
    return delta_cmp(&vertex_at(g, a->head)->value, &g->limit);
}

static bool has_broken_arc(graph *g, uint32_t v)
{
    for (uint32_t i = vertex_at(g, v)->first; i != NONE; i = g->arcs.data[i].next)
        if (excess(g, &g->arcs.data[i]) > 0)
            return true;
    return false;
}

static void enter(graph *g, uint32_t v)
{
    vertex_at(g, v)->seen = g->searches;
    vertex_at(g, v)->cursor = vertex_at(g, v)->first;
    vec_push(&g->stack, v);
}

/* Appends to `order` what arcs with no room lead to from `root`, heads before tails. */
static void search_from(graph *g, uint32_t root)
{
    enter(g, root);
    while (g->stack.size) {
        vertex *top = vertex_at(g, vec_last(&g->stack));
        if (top->cursor == NONE) {
            vec_push(&g->order, vec_pop(&g->stack));
            continue;
        }
        const arc *a = &g->arcs.data[top->cursor];
        top->cursor = a->next;
        if (vertex_at(g, a->head)->seen != g->searches && excess(g, a) >= 0)
            enter(g, a->head);
    }
}

/* Returns the number of vertices that it has gone through. */
static uint32_t run_pass(graph *g)
{
    g->searches++;
    while (g->active.size) {
        uint32_t v = vec_pop(&g->active);
        vertex_at(g, v)->is_active = false;
        if (vertex_at(g, v)->seen != g->searches && has_broken_arc(g, v))
            search_from(g, v);
    }
    uint32_t count = g->order.size;
    while (g->order.size) {
        uint32_t tail = vec_pop(&g->order);
        for (uint32_t i = vertex_at(g, tail)->first; i != NONE; i = g->arcs.data[i].next) {
            const arc *a = &g->arcs.data[i];
            if (excess(g, a) <= 0)
                continue;
            delta_set(&vertex_at(g, a->head)->value, &g->limit);
            vertex_at(g, a->head)->parent = i;
            activate(g, a->head);
        }
    }
    return count;
}

static uint32_t parent_of(const graph *g, uint32_t v)
{
    uint32_t index = vertex_at(g, v)->parent;
    return index == NONE ? NONE : g->arcs.data[index].tail;
}

/* A cycle of parents has a negative weight, and a negative cycle sooner or later makes one. */
static bool find_cycle(index_vec *cycle, graph *g)
{
    uint32_t before = g->searches;
    budget_spend(&g->lp->env->budget, 4 * (uint64_t)g->vertices.size);
    for (uint32_t start = 0; start < g->vertices.size; start++) {
        uint32_t v = start;
        g->searches++;
        for (; v != NONE && vertex_at(g, v)->seen <= before; v = parent_of(g, v))
            vertex_at(g, v)->seen = g->searches;
        if (v == NONE || vertex_at(g, v)->seen != g->searches)
            continue;
        uint32_t at = v;
        do {
            vec_push(cycle, g->arcs.data[vertex_at(g, at)->parent].bound);
            at = parent_of(g, at);
        } while (at != v);
        return true;
    }
    return false;
}

static answer settle(index_vec *cycle, graph *g)
{
    for (uint32_t unchecked = 0; g->active.size;) {
        if (budget_out(&g->lp->env->budget) || g->searches > INT32_MAX)
            return ANSWER_UNKNOWN;
        unchecked += run_pass(g);
        if (unchecked < g->vertices.size / 2)
            continue;
        unchecked = 0;
        if (find_cycle(cycle, g))
            return ANSWER_UNSAT;
    }
    return ANSWER_SAT;
}

answer differences_solve(delta *values, index_vec *cycle, simplex *s, uint64_t ticks)
{
    graph g = {.lp = s};
    build(&g, values);
    uint64_t turn = budget_grant(&s->env->budget, ticks);
    answer result = settle(cycle, &g);
    budget_restore(&s->env->budget, turn);
    for (uint32_t v = 0; result == ANSWER_SAT && v < s->columns.size; v++)
        if (vertex_at(&g, v)->is_used)
            delta_sub(&values[v], &vertex_at(&g, v)->value, &vertex_at(&g, zero_of(&g, v))->value);
    VEC_EACH (v, &g.vertices)
        delta_clear(&v->value);
    delta_clear(&g.limit);
    vec_clear(&g.vertices);
    vec_clear(&g.arcs);
    vec_clear(&g.active);
    vec_clear(&g.order);
    vec_clear(&g.stack);
    return result;
}
