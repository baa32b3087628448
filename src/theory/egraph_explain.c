/* Explanations follow Nieuwenhuis and Oliveras, "Proof-Producing Congruence Closure".
 *
 * A chain of n choices between two ways from one term to the next has 2^n paths, and a search that
 * learns only over the given equations has to refute each. So pairs that paths keep linking get
 * equations of their own, and a path jumps along every true equation that it can. */
#include "theory/egraph_internal.h"

enum { DETOURS_FOR_SHORTCUT = 8 };

/* Sets `path` to the nodes between two in the proof forest, each stamped with its place. */
static void find_path(egraph *g, uint32_t from, uint32_t to)
{
    g->stamp++;
    for (uint32_t n = from; n != NONE; n = enode_at(g, n)->towards) {
        enode_at(g, n)->on_path = g->stamp;
        budget_spend(&g->env->budget, 1);
    }
    uint32_t ancestor = to, descent = 0;
    for (; enode_at(g, ancestor)->on_path != g->stamp; descent++)
        ancestor = enode_at(g, ancestor)->towards;
    g->path.size = 0;
    for (uint32_t n = from; n != ancestor; n = enode_at(g, n)->towards)
        vec_push(&g->path, n);
    vec_fill(&g->path, g->path.size + descent + 1, 0);
    for (uint32_t i = 0, n = to; i <= descent; i++, n = enode_at(g, n)->towards)
        g->path.data[g->path.size - 1 - i] = n;
    g->stamp++;
    for (uint32_t i = 0; i < g->path.size; i++) {
        enode_at(g, g->path.data[i])->on_path = g->stamp;
        enode_at(g, g->path.data[i])->place = i;
    }
    budget_spend(&g->env->budget, 4 * (uint64_t)g->path.size);
}

/* The furthest place on the path to which a true equation leads from `at`, with that equation. If
 * none leads beyond the next place, that place and NONE. */
static uint32_t furthest_jump(lit *by, egraph *g, uint32_t at, uint32_t level)
{
    uint32_t n = g->path.data[at], best = at + 1;
    *by = NONE;
    if (best + 1 == g->path.size)
        return best;
    VEC_EACH (index, &enode_at(g, n)->equations) {
        const equation *e = &g->equations.data[*index];
        const enode *other = enode_at(g, e->left ^ e->right ^ n);
        if (other->on_path == g->stamp && other->place > best && cdcl_value(g->core, e->lit) > 0 &&
            cdcl_level(g->core, e->lit) < level) {
            best = other->place;
            *by = e->lit;
        }
    }
    budget_spend(&g->env->budget, enode_at(g, n)->equations.size);
    return best;
}

/* Explains the edge between two neighbours, once in a call. Returns its literal. */
static lit explain_edge(lit_vec *out, egraph *g, uint32_t a, uint32_t b, uint64_t call)
{
    enode *n = enode_at(g, enode_at(g, a)->towards == b ? a : b);
    if (n->explained == call)
        return n->because;
    n->explained = call;
    if (n->because != NONE)
        vec_push(out, n->because);
    for (uint32_t i = 0; n->because == NONE && i < n->arity; i++) {
        vec_push(&g->pairs, g->args.data[n->args + i]);
        vec_push(&g->pairs, g->args.data[enode_at(g, n->towards)->args + i]);
    }
    return n->because;
}

/* Each explanation asks for one shortcut at most, so they grow no faster than learnt clauses. */
static void count_detour(egraph *g, uint32_t a, uint32_t b, uint32_t asked)
{
    uint64_t key = enode_pair(a, b);
    uint32_t before = map_get(&g->detours, key), count = before == NONE ? 1 : before + 1;
    budget_spend(&g->env->budget, 6);
    if (count > DETOURS_FOR_SHORTCUT ||
        (count == DETOURS_FOR_SHORTCUT && g->shortcuts.size > asked))
        return;
    map_put(&g->detours, key, count);
    if (count == DETOURS_FOR_SHORTCUT)
        vec_append(&g->shortcuts, ((term[]){enode_at(g, a)->term, enode_at(g, b)->term}), 2);
}

void egraph_explain_nodes(lit_vec *out, egraph *g, uint32_t left, uint32_t right, uint32_t level)
{
    uint64_t call = ++g->stamp;
    uint32_t asked = g->shortcuts.size;
    vec_append(&g->pairs, ((uint32_t[]){left, right}), 2);
    while (g->pairs.size) {
        uint32_t a = vec_pop(&g->pairs), b = vec_pop(&g->pairs), before = NONE;
        ASSERT(enode_at(g, a)->root == enode_at(g, b)->root);
        find_path(g, a, b);
        for (uint32_t at = 0, next = 0; at + 1 < g->path.size; at = next) {
            lit by = NONE;
            next = furthest_jump(&by, g, at, level);
            if (by == NONE)
                by = explain_edge(out, g, g->path.data[at], g->path.data[next], call);
            else
                vec_push(out, by);
            bool is_chosen = by != NONE && cdcl_level(g->core, by);
            if (is_chosen && before != NONE)
                count_detour(g, before, g->path.data[next], asked);
            before = is_chosen ? g->path.data[at] : NONE;
        }
    }
}

void egraph_explain(lit_vec *out, egraph *g, term left, term right)
{
    if (left != right)
        egraph_explain_nodes(out, g, g->node_of.data[left], g->node_of.data[right], 0);
}

void egraph_take_shortcuts(term_vec *pairs, egraph *g)
{
    vec_append(pairs, g->shortcuts.data, g->shortcuts.size);
    g->shortcuts.size = 0;
}
