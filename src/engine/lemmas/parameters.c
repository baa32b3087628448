/* Which factors count as parameters, such that with their values most products are linear. The
 * factors are the vertices of a graph whose edges are the products, and each part of it gets two
 * sides. The parameters are the side with the narrow integers, or else the smaller side. */
#include "engine/lemmas/refiner.h"

enum { NARROW_WIDTH = 17, LEFT = 1, RIGHT };

typedef struct graph {
    linearisation *lin;
    VEC(term_vec) neighbours; /* by node */
    byte_vec sides;
    term_vec factors;
} graph;

static void link_factors(graph *g)
{
    const term_store *s = g->lin->store;
    vec_fill(&g->neighbours, s->nodes.size, 0);
    ASSUME(g->neighbours.data);
    VEC_EACH (product, &g->lin->encoder.products) {
        const term_node *node = term_at(s, *product);
        for (uint32_t i = 0; node->arity == 2 && node->degree == 2 && i < 2; i++) {
            term_vec *own = &g->neighbours.data[term_id(node->args[i])];
            if (!own->size)
                vec_push(&g->factors, node->args[i]);
            vec_push(own, node->args[1 - i]);
        }
    }
    budget_spend(&g->lin->env->budget,
                 s->nodes.size + 30 * (uint64_t)g->lin->encoder.products.size);
}

/* Gives sides to all that can be reached from the part, and appends that. */
static void spread(graph *g, term_vec *part)
{
    VEC_EACH (t, part)
        byte_vec_mark(&g->sides, term_id(*t), LEFT);
    for (uint32_t i = 0; i < part->size; i++) {
        uint32_t id = term_id(part->data[i]);
        VEC_EACH (other, &g->neighbours.data[id]) {
            if (byte_vec_get(&g->sides, term_id(*other)))
                continue;
            byte_vec_mark(&g->sides, term_id(*other), (uint8_t)(LEFT + RIGHT - g->sides.data[id]));
            vec_push(part, *other);
        }
    }
}

static void choose_side(refiner *r, const graph *g, const term_vec *part, uint8_t chosen)
{
    VEC_EACH (t, part)
        if (byte_vec_get(&g->sides, term_id(*t)) == chosen)
            byte_vec_mark(&r->parameters, term_id(*t),
                          refiner_is_narrow(r, *t, NARROW_WIDTH) ? NARROW_PARAMETER
                                                                 : WIDE_PARAMETER);
}

void refiner_choose_parameters(refiner *r)
{
    graph g = {.lin = r->lin};
    link_factors(&g);
    term_vec part = {0};
    VEC_EACH (t, &g.factors)
        if (refiner_is_narrow(r, *t, NARROW_WIDTH))
            vec_push(&part, *t);
    spread(&g, &part);
    choose_side(r, &g, &part, LEFT);
    VEC_EACH (t, &g.factors) {
        if (byte_vec_get(&g.sides, term_id(*t)))
            continue;
        part.size = 0;
        vec_push(&part, *t);
        spread(&g, &part);
        uint32_t left = 0;
        VEC_EACH (member, &part)
            left += byte_vec_get(&g.sides, term_id(*member)) == LEFT;
        choose_side(r, &g, &part, 2 * left <= part.size ? LEFT : RIGHT);
    }
    VEC_EACH (list, &g.neighbours)
        vec_clear(list);
    vec_clear(&g.neighbours);
    vec_clear(&g.sides);
    vec_clear(&g.factors);
    vec_clear(&part);
}
