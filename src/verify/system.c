/* Finds the segments by symbolic execution. Paths stay apart until there are too many. */
#include "verify/system.h"

#include "term/build.h"

enum { MAX_PATHS = 24, PRUNING_EFFORT = 100000 };

typedef VEC(path) path_vec;

typedef struct explorer {
    transition_system *system;
    const program *program;
    term_store *store;
    const system_plan *plan;
    oracle *oracle;
    uint32_t from;
    VEC(path_vec) waiting; /* by node; their values are by variable */
    index_vec call_of;     /* by edge */
} explorer;

substitution system_bind(const transition_system *s, uint32_t head, const term_vec *values)
{
    substitution u = {0};
    const term_vec *vars = &s->vars.data[head];
    for (uint32_t i = 0; i < values->size; i++)
        substitution_bind(
            &u, i < vars->size ? vars->data[i] : s->arrays.data[head].data[i - vars->size],
            values->data[i]);
    return u;
}

bool system_can_say(const transition_system *s, uint32_t head, term t)
{
    term_vec vars = {0};
    list_variables(&vars, s->program->store, &t, 1);
    bool can = true;
    VEC_EACH (var, &vars)
        can = can && (index_vec_has(&s->vars.data[head], *var) ||
                      index_vec_has(&s->arrays.data[head], *var));
    vec_clear(&vars);
    return can;
}

static const bitset *live_at(const explorer *x, uint32_t node)
{
    if (x->plan->regions)
        return &x->program->nodes.data[node].live[LIVE_RUN];
    return &x->program->nodes.data[node]
                .live[x->plan->kind == SYSTEM_PLAIN ? LIVE_PLAIN : LIVE_EXACT];
}

static term value_of(const explorer *x, const path *p, const edge *e, term t)
{
    substitution u = {0};
    BITSET_EACH (v, live_at(x, e->from))
        substitution_bind(&u, program_term(x->program, v), p->values.data[v]);
    term result = substitution_apply(&u, x->store, t);
    budget_spend(&x->oracle->env->budget,
                 20 * (uint64_t)u.image.size + term_store_take_work(x->store));
    map_clear(&u.image);
    return result;
}

static bool may_be_taken(const explorer *x, const path *p)
{
    uint64_t effort = x->oracle->effort;
    x->oracle->effort = PRUNING_EFFORT;
    bool may =
        p->guard.size < 2 || oracle_check(x->oracle, &p->guard, 0, LINEARISED) != ANSWER_UNSAT;
    x->oracle->effort = effort;
    return may;
}

static void add_segment(explorer *x, const path *p, uint32_t node, uint32_t head)
{
    if (!may_be_taken(x, p))
        return;
    segment s = {.from = x->from, .to = head, .node = node};
    vec_append(&s.path.guard, p->guard.data, p->guard.size);
    if (head != NONE)
        BITSET_EACH (v, live_at(x, node))
            vec_push(&s.path.values, p->values.data[v]);
    if (head != NONE && x->plan->regions)
        BITSET_EACH (r, &x->plan->regions->live.data[node])
            vec_push(&s.path.values, p->values.data[x->program->variables.size + r]);
    term_vec vars = {0};
    list_variables(&vars, x->store, p->guard.data, p->guard.size);
    for (uint32_t i = 0; i < x->system->calls.size; i++)
        if (index_vec_has(&vars, x->system->calls.data[i].flag))
            vec_push(&s.calls, i);
    vec_clear(&vars);
    vec_push(&x->system->segments, s);
}

/* Goes on only where the formula holds. In a total system, the rest is a target. */
static bool require(explorer *x, path *p, const edge *e, term formula)
{
    if (x->plan->kind == SYSTEM_TOTAL) {
        path broken = path_copy(p);
        if (path_assume(&broken, x->store, term_not(formula)))
            add_segment(x, &broken, e->from, NONE);
        path_clear(&broken);
    }
    return path_assume(p, x->store, formula);
}

static bool take_check(explorer *x, path *p, const edge *e)
{
    if (x->plan->probes)
        add_segment(x, p, e->subject, NONE);
    term_vec parts = {0};
    term_list_conjuncts(&parts, x->store,
                        e->value == TERM_TRUE ? TERM_TRUE : value_of(x, p, e, e->value));
    bool goes_on = true;
    for (uint32_t i = 0; goes_on && i < parts.size; i++) {
        path broken = path_copy(p);
        if (!x->plan->probes && path_assume(&broken, x->store, term_not(parts.data[i])))
            add_segment(x, &broken, e->subject, NONE);
        path_clear(&broken);
        goes_on = path_assume(p, x->store, parts.data[i]);
    }
    vec_clear(&parts);
    return goes_on;
}

static bool take_input(explorer *x, path *p, uint32_t index)
{
    const edge *e = &x->program->edges.data[index];
    const variable *v = &x->program->variables.data[e->subject];
    term chosen = index_vec_get(&x->plan->policy, index), known = TERM_TRUE;
    if (chosen != NONE) {
        p->values.data[e->subject] = value_of(x, p, e, chosen);
        return require(x, p, e, term_within(x->store, p->values.data[e->subject], &v->range));
    }
    if (x->plan->kind != SYSTEM_PLAIN || !v->may_overflow)
        known = term_within(x->store, e->local, &v->range);
    if (e->value != TERM_TRUE)
        known = term_and2(
            x->store, known,
            value_of(x, p, e, term_substitute(x->store, e->value, &v->term, &e->local, 1)));
    p->values.data[e->subject] = e->local;
    return path_assume(p, x->store, known);
}

/* What is known of an element that is loaded, as of any input, is said of the element itself. */
static bool take_operation(explorer *x, path *p, uint32_t index)
{
    const edge *e = &x->program->edges.data[index];
    bool is_wanted = e->subject != NONE && bitset_has(live_at(x, e->to), e->subject);
    term loaded = NONE;
    if (x->plan->regions && (edge_has_effect(e) || (is_wanted && (e->operation == DO_LOAD ||
                                                                  e->operation == DO_IS_SET)))) {
        term_vec args = {0};
        VEC_EACH (arg, &e->args)
            vec_push(&args, value_of(x, p, e, *arg));
        loaded = regions_apply(p->values.data + x->program->variables.size, x->plan->regions, index,
                               args.data);
        vec_clear(&args);
    }
    uint32_t known = p->guard.size;
    if (!is_wanted || !take_input(x, p, index))
        return !is_wanted;
    if (loaded == NONE)
        return true;
    p->values.data[e->subject] = loaded;
    for (; known < p->guard.size; known++)
        p->guard.data[known] =
            term_substitute(x->store, p->guard.data[known], &e->local, &loaded, 1);
    return true;
}

/* One path enters the callee, and the other goes on as if it had returned. */
static bool take_call(explorer *x, path *p, uint32_t index)
{
    const procedure *f = &x->program->procedures.data[x->program->edges.data[index].subject];
    add_segment(x, p, f->entry, x->program->nodes.data[f->entry].head);
    uint32_t head = x->program->nodes.data[f->exit].head;
    if (head == NONE)
        return false;
    if (index_vec_get(&x->call_of, index) == NONE) {
        call c = {.flag = term_new_var(x->store, SORT_BOOL, NULL), .head = head};
        while (c.values.size < x->system->vars.data[head].size)
            vec_push(&c.values, term_new_var(x->store, SORT_INT, NULL));
        index_vec_set(&x->call_of, index, x->system->calls.size);
        vec_push(&x->system->calls, c);
    }
    const call *c = &x->system->calls.data[x->call_of.data[index]];
    substitution u = system_bind(x->system, head, &c->values);
    for (uint32_t i = 0; i < f->inputs.size; i++)
        path_assume(p, x->store,
                    term_equal(x->store,
                               map_get(&u.image, program_term(x->program, f->ghosts.data[i])),
                               p->values.data[f->inputs.data[i]]));
    VEC_EACH (output, &f->outputs)
        p->values.data[*output] = map_get(&u.image, program_term(x->program, *output));
    map_clear(&u.image);
    return path_assume(p, x->store, c->flag);
}

static bool take_edge(explorer *x, path *p, uint32_t index)
{
    const edge *e = &x->program->edges.data[index];
    switch (e->kind) {
    case EDGE_ASSUME:
        return path_assume(p, x->store,
                           e->value == TERM_TRUE ? TERM_TRUE : value_of(x, p, e, e->value));
    case EDGE_DEFINED:
        return x->plan->kind == SYSTEM_PLAIN || require(x, p, e, value_of(x, p, e, e->value));
    case EDGE_ASSIGN:
        if (bitset_has(live_at(x, e->to), e->subject))
            p->values.data[e->subject] = value_of(x, p, e, e->value);
        return true;
    case EDGE_CHECK:
        return take_check(x, p, e);
    case EDGE_HINT:
        return true;
    case EDGE_INPUT:
        return !bitset_has(live_at(x, e->to), e->subject) || take_input(x, p, index);
    case EDGE_OPERATION:
        return take_operation(x, p, index);
    default:
        return take_call(x, p, index);
    }
}

static void arrive(explorer *x, path p, uint32_t index)
{
    const program_node *node = &x->program->nodes.data[index];
    if (node->head == NONE && node->out.size) {
        path_vec *list = &x->waiting.data[index];
        vec_push(list, p);
        return;
    }
    if (node->kind != NODE_EXIT || x->plan->kind == SYSTEM_TOTAL)
        add_segment(x, &p, index, node->head);
    path_clear(&p);
}

static void thin_out(explorer *x, path_vec *paths, uint32_t node)
{
    uint32_t kept = 0;
    VEC_EACH (p, paths) {
        for (uint32_t v = 0; v < x->program->variables.size; v++)
            if (!bitset_has(live_at(x, node), v))
                p->values.data[v] = program_term(x->program, v);
        if (may_be_taken(x, p))
            paths->data[kept++] = *p;
        else
            path_clear(p);
    }
    paths->size = kept;
    /* Neighbours share the most, so they merge first. */
    while (paths->size > (kept > MAX_PATHS / 2 ? 1 : kept)) {
        for (uint32_t i = 0; i < paths->size; i += 2) {
            if (i + 1 < paths->size)
                path_merge(&paths->data[i], &paths->data[i + 1], x->store);
            paths->data[i / 2] = paths->data[i];
        }
        paths->size = (paths->size + 1) / 2;
    }
}

static void leave(explorer *x, uint32_t node)
{
    path_vec paths = x->waiting.data[node];
    x->waiting.data[node] = (path_vec){0};
    if (paths.size > MAX_PATHS)
        thin_out(x, &paths, node);
    VEC_EACH (p, &paths) {
        VEC_EACH (e, &x->program->nodes.data[node].out) {
            path next = path_copy(p);
            budget_spend(&x->oracle->env->budget, 50 + next.values.size / 4);
            if (!budget_stopped(&x->oracle->env->budget) && take_edge(x, &next, *e))
                arrive(x, next, x->program->edges.data[*e].to);
            else
                path_clear(&next);
        }
        path_clear(p);
    }
    vec_clear(&paths);
}

static void explore(explorer *x, uint32_t head)
{
    const program *p = x->program;
    path start = {0};
    VEC_EACH (v, &p->variables)
        vec_push(&start.values, v->term);
    for (uint32_t r = 0; x->plan->regions && r < x->plan->regions->all.size; r++)
        vec_push(&start.values,
                 head ? x->plan->regions->all.data[r].array : x->plan->regions->all.data[r].first);
    x->from = head;
    ASSUME(x->waiting.data);
    path_vec *first = &x->waiting.data[p->heads.data[head]];
    vec_push(first, start);
    VEC_EACH (node, &p->order)
        if (x->waiting.data[*node].size)
            leave(x, *node);
}

bool system_init(transition_system *s, const program *p, const system_plan *plan, oracle *o)
{
    *s = (transition_system){.program = p, .kind = plan->kind};
    explorer x = {.system = s, .program = p, .store = p->store, .plan = plan, .oracle = o};
    vec_fill(&x.waiting, p->nodes.size, 0);
    VEC_EACH (node, &p->heads) {
        term_vec vars = {0};
        BITSET_EACH (v, live_at(&x, *node))
            vec_push(&vars, program_term(p, v));
        vec_push(&s->vars, vars);
        vars = (term_vec){0};
        if (plan->regions)
            BITSET_EACH (r, &plan->regions->live.data[*node])
                vec_push(&vars, plan->regions->all.data[r].array);
        vec_push(&s->arrays, vars);
    }
    if (plan->start)
        vec_push(&s->segments, (segment){.to = plan->start,
                                         .node = p->heads.data[plan->start],
                                         .path = path_copy(&(path){.values = plan->start_state})});
    for (uint32_t head = plan->start ? 1 : 0; head < p->heads.size; head++)
        explore(&x, head);
    vec_clear(&x.waiting);
    vec_clear(&x.call_of);
    s->is_whole = !o->env->budget.stopped;
    return s->is_whole;
}

void system_clear(transition_system *s)
{
    VEC_EACH (vars, &s->vars)
        vec_clear(vars);
    VEC_EACH (arrays, &s->arrays)
        vec_clear(arrays);
    vec_clear(&s->arrays);
    VEC_EACH (each, &s->segments) {
        path_clear(&each->path);
        vec_clear(&each->calls);
    }
    VEC_EACH (c, &s->calls)
        vec_clear(&c->values);
    vec_clear(&s->vars);
    vec_clear(&s->segments);
    vec_clear(&s->calls);
}
