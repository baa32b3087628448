/* Which variables matter where, and which constants the program holds. */
#include "program/program.h"

/* What an edge reads, apart from the arguments of an operation; and those. */
typedef struct reads {
    index_vec formula, args;
} reads;

static void add_all(bitset *set, const index_vec *items)
{
    VEC_EACH (item, items)
        bitset_add(set, *item);
}

/* What is live before an edge. One that sets a variable that is not live reads nothing. */
static bitset live_before(const program *p, const edge *e, const reads *r, liveness kind)
{
    bitset live = bitset_copy(&p->nodes.data[e->to].live[kind]);
    uint32_t result = edge_result(e);
    bool is_needed = e->kind == EDGE_ASSUME || e->kind == EDGE_CHECK ||
                     (e->kind == EDGE_DEFINED && kind != LIVE_PLAIN);
    if (result != NONE) {
        is_needed =
            bitset_has(&live, result) || (p->is_described && !p->variables.data[result].is_hidden);
        bitset_remove(&live, result);
    } else if (e->kind == EDGE_CALL) {
        ASSUME(p->procedures.data);
        VEC_EACH (output, &p->procedures.data[e->subject].outputs)
            bitset_remove(&live, *output);
        add_all(&live, &p->procedures.data[e->subject].inputs);
    }
    if (is_needed)
        add_all(&live, &r->formula);
    if (kind == LIVE_RUN && (is_needed || edge_has_effect(e)))
        add_all(&live, &r->args);
    if (e->kind == EDGE_OPERATION && result != NONE)
        bitset_remove(&live, result);
    return live;
}

static void find_live(program *p, const reads *all, liveness kind)
{
    VEC_EACH (f, &p->procedures) {
        add_all(&p->nodes.data[f->exit].live[kind], &f->ghosts);
        add_all(&p->nodes.data[f->exit].live[kind], &f->outputs);
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t i = p->order.size; i--;) {
            program_node *node = &p->nodes.data[p->order.data[i]];
            VEC_EACH (e, &node->out) {
                bitset live = live_before(p, &p->edges.data[*e], &all[*e], kind);
                while (live.size && !vec_last(&live))
                    live.size--;
                changed = changed || !bitset_includes(&node->live[kind], &live);
                bitset_unite(&node->live[kind], &live);
                vec_clear(&live);
            }
        }
    }
}

static void note_constant(program *p, const rat *value)
{
    for (int64_t k = 0; k < 6; k++) {
        rat near = RAT_INT(k / 2 - 1);
        rat_addmul(&near, RAT(k % 2 ? -1 : 1), value);
        vec_push(&p->constants, near);
    }
}

static int compare_numbers(const void *a, const void *b)
{
    return rat_cmp(a, b);
}

static void find_constants(program *p)
{
    term_walk walk = {0};
    note_constant(p, RAT(0));
    VEC_EACH (e, &p->edges) {
        if (e->kind != EDGE_ASSUME && e->kind != EDGE_ASSIGN && e->kind != EDGE_CHECK)
            continue;
        TERM_WALK (t, &walk, p->store, e->value) {
            const term_node *node = term_at(p->store, t);
            if (node->kind == KIND_SUM)
                note_constant(p, &node->numbers[node->arity]);
        }
    }
    term_walk_clear(&walk);
    vec_sort(&p->constants, compare_numbers);
    uint32_t kept = 0;
    VEC_EACH (c, &p->constants) {
        if (kept && rat_equal(c, &p->constants.data[kept - 1]))
            rat_clear(c);
        else
            p->constants.data[kept++] = *c;
    }
    p->constants.size = kept;
}

void program_find_live(program *p)
{
    reads *all = NEW(reads, p->edges.size + 1);
    for (uint32_t i = 0; i < p->edges.size; i++) {
        const edge *e = &p->edges.data[i];
        program_list_variables(&all[i].formula, p, &e->value, 1);
        program_list_variables(&all[i].args, p, e->args.data, e->args.size);
    }
    for (liveness kind = 0; kind < LIVENESSES; kind++)
        find_live(p, all, kind);
    for (uint32_t i = 0; i < p->edges.size; i++) {
        vec_clear(&all[i].formula);
        vec_clear(&all[i].args);
    }
    memory_free(all);
    find_constants(p);
}
