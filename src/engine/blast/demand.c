#include "engine/blast/demand.h"

#include "term/build.h"

/* Of the operands of a node, of which so many bits matter. */
static uint32_t demand_below(const term_store *s, const term_node *node, uint32_t own)
{
    uint32_t cut = term_slice_position(s, node);
    if (kind_is_bitwise(node->kind))
        return MIN(own, term_bitwise_width(s, node));
    if (cut != NONE && node->kind == KIND_MOD)
        return MIN(own, cut);
    if (cut != NONE)
        return (uint32_t)MIN((uint64_t)own + cut, NONE);
    bool is_modular =
        node->kind == KIND_SUM || node->kind == KIND_PRODUCT || node->kind == KIND_ITE;
    return is_modular && node->sort == SORT_INT ? own : NONE;
}

void demand_find(circuit_plan *plan, const term_store *s)
{
    vec_fill(&plan->demand, s->nodes.size, 0);
    VEC_EACH (value, &plan->definition)
        if (*value != NONE)
            plan->demand.data[term_id(*value)] = NONE;
    for (uint32_t i = plan->nodes.size; i--;) {
        term t = plan->nodes.data[i];
        const term_node *node = term_at(s, t);
        uint32_t own = plan->demand.data[term_id(t)], below = demand_below(s, node, own);
        for (uint32_t k = 0; k < node->arity; k++) {
            uint32_t *demand = &plan->demand.data[term_id(node->args[k])];
            *demand = MAX(*demand, below);
        }
        if (node->kind != KIND_VAR || node->sort != SORT_INT || own == NONE)
            continue;
        interval *bounds = ranges_at(&plan->bounds, s, t);
        interval_set_point(bounds, RAT(0));
        rat_two_to(&bounds->end[UPPER], own, -1);
    }
}

static int by_number(const void *left, const void *right)
{
    const term *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

typedef struct exposures {
    circuit_plan *plan;
    term_store *store;
    byte_vec is_given;
    ranges ranges;
    /* By node, the atom that has to be false for its value to be free of divisions by 0: TERM_FALSE
     * if there is no such division, and TERM_TRUE if no one atom will do. */
    term_vec of;
} exposures;

static term zero_test(exposures *e, term divisor)
{
    term test = term_eq_zero(e->store, divisor);
    if (!interval_contains(ranges_get(&e->ranges, e->store, divisor), RAT(0)))
        return TERM_FALSE;
    if (!byte_vec_get(&e->is_given, term_not(test)))
        return test;
    byte_vec_mark(&e->plan->is_built_in, term_not(test), 1);
    return TERM_FALSE;
}

/* Whether the argument at `at` matters only where the atom is false. */
static bool is_shielded(const term_node *node, uint32_t at, term atom)
{
    if (node->kind == KIND_OR)
        return bsearch(&atom, node->args, node->arity, sizeof atom, by_number);
    return node->kind == KIND_ITE && at && atom == (node->args[0] ^ (at == 1));
}

static term exposure_of(exposures *e, const term_node *node)
{
    term own = kind_is_division(node->kind) ? zero_test(e, node->args[1]) : TERM_FALSE;
    for (uint32_t i = 0; i < node->arity; i++) {
        term other = e->of.data[term_id(node->args[i])];
        if (other != TERM_FALSE && !is_shielded(node, i, other))
            own = own == TERM_FALSE || own == other ? other : TERM_TRUE;
    }
    return own;
}

void demand_find_zero_divisors(circuit_plan *plan, const problem *p)
{
    exposures e = {.plan = plan, .store = p->store};
    term_vec formulas = {0}, nodes = {0};
    problem_list_formulas(&formulas, p);
    term_list_nodes(&nodes, p->store, formulas.data, formulas.size);
    ranges_assume(&e.ranges, p->store, formulas.data, formulas.size);
    VEC_EACH (formula, &formulas)
        byte_vec_mark(&e.is_given, *formula, 1);
    VEC_EACH (t, &nodes)
        index_vec_set(&e.of, term_id(*t), exposure_of(&e, term_at(p->store, *t)));
    VEC_EACH (formula, &formulas)
        plan->guesses_zero = plan->guesses_zero || e.of.data[term_id(*formula)] != TERM_FALSE;
    vec_clear(&formulas);
    vec_clear(&nodes);
    vec_clear(&e.of);
    vec_clear(&e.is_given);
    ranges_clear(&e.ranges);
}
