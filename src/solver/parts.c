#include "solver/parts.h"

enum { MAX_PARTS = 16, FIRST_SLICE = 2000000 };

typedef struct part {
    problem problem;
    schedule schedule;
    bool is_solved;
} part;

static uint32_t class_of(index_vec *parents, uint32_t item)
{
    ASSUME(parents->data);
    while (parents->data[item] != item)
        item = parents->data[item] = parents->data[parents->data[item]];
    return item;
}

static void unite(index_vec *parents, uint32_t a, uint32_t b)
{
    a = class_of(parents, a);
    parents->data[a] = class_of(parents, b);
}

/* Classes of nodes. Division by zero is one more function, which node 0 stands for. */
static void link_nodes(index_vec *parents, const term_store *s, const term_vec *nodes)
{
    index_vec first_use = {0};
    for (uint32_t id = 0; id < s->nodes.size; id++)
        vec_push(parents, id);
    VEC_EACH (t, nodes) {
        const term_node *node = term_at(s, *t);
        for (uint32_t i = 0; i < node->arity; i++)
            if (!term_constant(s, node->args[i]) && term_id(node->args[i]))
                unite(parents, term_id(*t), term_id(node->args[i]));
        if (node->kind == KIND_APPLY && index_vec_get(&first_use, node->symbol) == NONE)
            index_vec_set(&first_use, node->symbol, term_id(*t));
        else if (node->kind == KIND_APPLY)
            unite(parents, term_id(*t), first_use.data[node->symbol]);
        const rat *divisor =
            kind_is_division(node->kind) ? term_constant(s, node->args[1]) : RAT(1);
        if (!divisor || rat_is_zero(divisor))
            unite(parents, term_id(*t), 0);
    }
    vec_clear(&first_use);
}

/* Each class with a product is a part, and all others go with the first. */
static void divide(part_set *all, const problem *p)
{
    term_vec formulas = {0}, nodes = {0};
    index_vec parents = {0}, part_of = {0};
    problem_list_formulas(&formulas, p);
    term_list_nodes(&nodes, p->store, formulas.data, formulas.size);
    link_nodes(&parents, p->store, &nodes);
    uint32_t count = 0;
    VEC_EACH (t, &nodes)
        if (term_is(p->store, *t, KIND_PRODUCT) &&
            index_vec_get(&part_of, class_of(&parents, term_id(*t))) == NONE)
            index_vec_set(&part_of, class_of(&parents, term_id(*t)), count++ % MAX_PARTS);
    all->count = count > 1 ? MIN(count, MAX_PARTS) : 0;
    all->each = all->count ? NEW(part, all->count) : NULL;
    for (uint32_t i = 0; all->each && i < formulas.size; i++) {
        uint32_t at = index_vec_get(&part_of, class_of(&parents, term_id(formulas.data[i])));
        problem *own = &all->each[at == NONE ? 0 : at].problem;
        term_vec *list = i < p->facts.size ? &own->facts : &own->assumptions;
        vec_push(list, formulas.data[i]);
    }
    for (uint32_t i = 0; all->each && i < all->count; i++) {
        problem *own = &all->each[i].problem;
        own->env = p->env;
        own->store = p->store;
        own->engines = p->engines;
        problem_survey(own);
    }
    budget_spend(&p->env->budget, 10 * (uint64_t)nodes.size);
    p->env->stats.parts += all->count;
    index_vec *lists[] = {&formulas, &nodes, &parents, &part_of};
    for (uint32_t i = 0; i < LENGTH(lists); i++)
        vec_clear(lists[i]);
}

static bool satisfies_formulas(void *self)
{
    problem *p = self;
    evaluator e;
    evaluator_init(&e, p->store, &p->model, &p->env->budget);
    bool satisfied = evaluator_confirms(&e, p->assumptions.data, p->assumptions.size) &&
                     evaluator_confirms(&e, p->facts.data, p->facts.size);
    evaluator_clear(&e);
    p->env->stats.rejected_models += !satisfied && !p->env->budget.stopped;
    return satisfied;
}

static void take_model(model *whole, const problem *own)
{
    term_vec formulas = {0}, vars = {0};
    problem_list_formulas(&formulas, own);
    term_list_variables(&vars, own->store, formulas.data, formulas.size);
    VEC_EACH (var, &vars) {
        uint32_t symbol = term_at(own->store, *var)->symbol;
        model_set(whole, symbol, model_get(&own->model, symbol));
    }
    model_add_tables(whole, &own->model);
    vec_clear(&formulas);
    vec_clear(&vars);
}

static answer run_in_turns(part_set *all, problem *p)
{
    uint32_t open = all->count;
    for (uint64_t slice = FIRST_SLICE, alive = 1; open && alive; slice += slice / 2) {
        alive = 0;
        for (part *each = all->each; each < all->each + all->count; each++) {
            if (each->is_solved || schedule_has_given_up(&each->schedule))
                continue;
            answer result = schedule_run_for(&each->schedule, &each->problem, satisfies_formulas,
                                             &each->problem, open > 1 ? slice : UINT64_MAX);
            if (result == ANSWER_UNSAT)
                SWAP(p->core, each->problem.core);
            if (result == ANSWER_UNSAT || p->env->budget.stopped)
                return result == ANSWER_UNSAT ? result : ANSWER_UNKNOWN;
            each->is_solved = result == ANSWER_SAT;
            if (each->is_solved)
                take_model(&p->model, &each->problem);
            open -= each->is_solved;
            alive++;
        }
    }
    return open ? ANSWER_UNKNOWN : ANSWER_SAT;
}

answer parts_run(part_set *all, problem *p, model_judge *judge, void *self)
{
    const options *o = &p->env->options;
    if (o->parts && !p->log && p->features.products > 1 && o->engine != ENGINE_LIRR)
        divide(all, p);
    if (!all->count)
        return schedule_run(&all->whole, p, judge ? judge : satisfies_formulas, judge ? self : p);
    answer result = run_in_turns(all, p);
    return result == ANSWER_SAT && judge && !judge(self) ? ANSWER_UNKNOWN : result;
}

void parts_clear(part_set *all)
{
    schedule_clear(&all->whole);
    for (uint32_t i = 0; i < all->count; i++) {
        schedule_clear(&all->each[i].schedule);
        problem_clear(&all->each[i].problem);
    }
    memory_free(all->each);
    *all = (part_set){0};
}
