/* Failures behind long loops. They are looked for in the program with a short length in place of
 * the long one. The inputs of such a run are then stretched, and tried on the program as it is. */
#include "verify/symbolic.h"

#include "program/flow.h"

enum {
    SHORT_LENGTH = 4,
    LEAST_LENGTH = 64,
    MOST_LENGTH = 1 << 24,
    MAX_MULTIPLE = 256,
    NEAR = 7,
    MAX_TRIES = 24
};

int64_t find_length(const program *p)
{
    flow f;
    flow_init(&f, (program *)p); /* which finds the same order again */
    bitset repeated = flow_find_repeated(&f);
    flow_clear(&f);
    map votes = {0};
    int64_t best = 0;
    VEC_EACH (e, &p->edges) {
        if (e->kind != EDGE_ASSUME || !term_is(p->store, e->value, KIND_GE))
            continue;
        term_sum sum = term_as_sum(p->store, term_at(p->store, e->value)->args);
        const rat *bound = &sum.coefs[sum.size];
        if (sum.size != 1 || !bitset_has(&repeated, e->from) || rat_bits(bound) > 30 ||
            llabs(bound->num) < LEAST_LENGTH || llabs(bound->num) > MOST_LENGTH)
            continue;
        /* A bound may be off by one or two from the length, which is taken to be round. */
        int64_t own = (llabs(bound->num) + SHORT_LENGTH / 2) / SHORT_LENGTH * SHORT_LENGTH;
        uint32_t count = map_get(&votes, (uint64_t)own) + 2;
        map_put(&votes, (uint64_t)own, count - 1);
        best = !best || count - 1 > map_get(&votes, (uint64_t)best) ? own : best;
    }
    map_clear(&votes);
    vec_clear(&repeated);
    return best;
}

static int64_t shrunk_number(int64_t n, int64_t length)
{
    int64_t unit = length / SHORT_LENGTH,
            multiple = (llabs(n) + unit / 2) / unit * (n < 0 ? -1 : 1);
    return multiple && llabs(multiple) <= MAX_MULTIPLE && llabs(n - multiple * unit) <= NEAR
               ? n - multiple * (unit - 1)
               : n;
}

term shrink_term(executor *x, term t)
{
    if (map_get(&x->shrunk, t) != NONE)
        return map_get(&x->shrunk, t);
    term_store *s = x->store;
    term_vec nodes = {0}, args = {0};
    list_nodes(&nodes, s, &t, 1);
    VEC_EACH (each, &nodes) {
        const term_node *node = term_at(s, *each);
        args.size = 0;
        for (uint32_t i = 0; i < node->arity; i++)
            vec_push(&args,
                     map_get(&x->shrunk, term_positive(node->args[i])) ^ (node->args[i] & 1));
        if (kind_is_division(node->kind) && args.size && term_constant(s, node->args[1]))
            args.data[1] = node->args[1];
        term made = node->arity ? term_rebuild(s, *each, args.data) : *each;
        const rat *own = node->kind == KIND_SUM ? &node->numbers[node->arity] : NULL;
        if (own && rat_bits(own) < 31)
            made = term_add(s, made, term_int(s, shrunk_number(own->num, x->length) - own->num));
        map_put(&x->shrunk, *each, made);
    }
    map_put(&x->shrunk, t, map_get(&x->shrunk, term_positive(t)) ^ (t & 1));
    vec_clear(&nodes);
    vec_clear(&args);
    return map_get(&x->shrunk, t);
}

/* Each long list of inputs repeats its value at one place, which is near the start or the end. */
typedef struct stretcher {
    const input_table *inputs;
    uint64_t extra; /* for each SHORT_LENGTH of a list */
    uint32_t pivot;
    bool moves_places; /* a lone input past the pivot is an index, and moves with what it points to
                        */
    VEC(uint64_t) asked; /* by edge */
} stretcher;

static void give_input(void *self, const machine *m, rat *out, const edge *e)
{
    stretcher *s = self;
    const rat_vec *list = &s->inputs->data[e - m->program->edges.data];
    uint64_t at = s->asked.data[e - m->program->edges.data]++,
             pivot = MIN(s->pivot, list->size - 1),
             extra = s->extra * ((list->size + SHORT_LENGTH / 2) / SHORT_LENGTH);
    at = at <= pivot ? at : (at <= pivot + extra ? pivot : at - extra);
    rat_set(out, list->size ? &list->data[MIN(at, list->size - 1)] : RAT(0));
    if (s->moves_places && list->size == 1 && rat_cmp(out, RAT(s->pivot)) > 0 &&
        rat_cmp(out, RAT(SHORT_LENGTH)) <= 0)
        rat_add(out, out, RAT((int64_t)s->extra));
}

bool confirm_stretched(executor *x, const input_table *inputs, uint64_t steps)
{
    prover *p = x->prover;
    stretcher s = {.inputs = inputs, .extra = x->length ? (uint64_t)x->length - SHORT_LENGTH : 0};
    uint32_t failures = p->verdict->failures.size;
    bool is_last = false;
    for (uint32_t way = 0;
         way < (s.extra ? 2 * SHORT_LENGTH : 1) && failures == p->verdict->failures.size &&
         (!s.extra || x->stretches++ < MAX_TRIES) && !budget_poll(&p->env->budget);
         way++) {
        s.pivot = (uint32_t[]){SHORT_LENGTH - 1, 0, 1, 2}[way % SHORT_LENGTH];
        s.moves_places = way >= SHORT_LENGTH;
        s.asked.size = 0;
        vec_fill(&s.asked, inputs->size, 0);
        is_last = prover_confirm_error(
            p, s.extra ? "a short failing run, stretched" : "symbolic execution", give_input, &s,
            steps * (s.extra / 2 + 1));
    }
    vec_clear(&s.asked);
    return is_last;
}
