#include "engine/blast/exhaust.h"

/* So many inputs vary within a word, and within a batch of LANES words. */
enum { WORD_INPUTS = 6, BATCH_INPUTS = 9, LANES = 1 << (BATCH_INPUTS - WORD_INPUTS) };

/* Batches times gates is at most 2^MAX_WORK_BITS. */
enum { MAX_WORK_BITS = 28, TICKS_PER_GATE = 2 };

static uint32_t count_inputs(const circuit *c)
{
    return (uint32_t)c->wires - c->gates.size - 1;
}

static uint32_t batch_bits(const circuit *c)
{
    return MAX(count_inputs(c), BATCH_INPUTS) - BATCH_INPUTS;
}

bool exhaustion_suits(const circuit *c)
{
    return c->is_recorded && batch_bits(c) <= MAX_WORK_BITS &&
           (uint64_t)c->wires << batch_bits(c) <= 1U << MAX_WORK_BITS;
}

static uint64_t *lanes_of(const exhaustion *e, wire w)
{
    return e->values.data + (size_t)abs(w) * LANES;
}

static uint64_t value_of(const exhaustion *e, wire w, uint32_t lane)
{
    return lanes_of(e, w)[lane] ^ -(uint64_t)(w < 0);
}

static void start(exhaustion *e, const circuit *c)
{
    vec_fill(&e->values, ((uint32_t)c->wires + 1) * LANES, 0xff);
    uint32_t next = 0;
    for (wire w = WIRE_TRUE + 1; w <= c->wires; w++) {
        if (next < c->gates.size && c->gates.data[next].output == w)
            next++;
        else
            vec_push(&e->inputs, w);
    }
}

/* In trial number n, each input is one bit of n. */
static void set_inputs(exhaustion *e)
{
    for (uint32_t i = 0; i < e->inputs.size; i++)
        for (uint32_t lane = 0; lane < LANES; lane++)
            lanes_of(e, e->inputs.data[i])[lane] =
                i < WORD_INPUTS ? ~(UINT64_MAX / ((UINT64_C(1) << (1U << i)) + 1))
                                : -((e->next * LANES + lane) >> (i - WORD_INPUTS) & 1);
}

static void simulate(exhaustion *e, const struct gate *g)
{
    uint64_t in[3][LANES], *a = in[0], *b = in[1], *d = in[2], *out = lanes_of(e, g->output);
    for (uint32_t i = 0; i < 3; i++)
        for (uint32_t k = 0; k < LANES; k++)
            in[i][k] = g->inputs[i] ? value_of(e, g->inputs[i], k) : 0;
    if (g->kind == GATE_ITE)
        for (uint32_t k = 0; k < LANES; k++)
            out[k] = (a[k] & b[k]) | (~a[k] & d[k]);
    else if (g->kind == GATE_XOR || g->kind == GATE_PARITY)
        for (uint32_t k = 0; k < LANES; k++)
            out[k] = a[k] ^ b[k] ^ d[k];
    else
        for (uint32_t k = 0; k < LANES; k++)
            out[k] = (a[k] & b[k]) | (d[k] & (a[k] | b[k]));
}

/* The trials of a lane in which all clauses and assumptions hold. */
static uint64_t successes(const exhaustion *e, const circuit *c, const wire_vec *assumed,
                          uint32_t lane)
{
    uint64_t all = UINT64_MAX, any = 0;
    VEC_EACH (w, assumed)
        all &= value_of(e, *w, lane);
    for (uint32_t i = 0; all && i < c->clauses.size; i++) {
        wire w = c->clauses.data[i];
        all &= w ? UINT64_MAX : any;
        any = w ? any | value_of(e, w, lane) : 0;
    }
    return all;
}

answer exhaustion_run(exhaustion *e, circuit *c, wire_vec *assumed)
{
    if (!e->values.size)
        start(e, c);
    for (; !(e->next >> batch_bits(c)); e->next++) {
        if (budget_out(&c->env->budget))
            return ANSWER_UNKNOWN;
        budget_spend(&c->env->budget, TICKS_PER_GATE * ((uint64_t)c->wires + c->clauses.size));
        set_inputs(e);
        VEC_EACH (g, &c->gates)
            simulate(e, g);
        for (uint32_t lane = 0; lane < LANES; lane++) {
            uint64_t found = successes(e, c, assumed, lane);
            if (!found)
                continue;
            VEC_EACH (w, &e->inputs)
                vec_push(assumed, value_of(e, *w, lane) & found & -found ? *w : -*w);
            return ANSWER_SAT;
        }
    }
    return ANSWER_UNSAT;
}

void exhaustion_clear(exhaustion *e)
{
    vec_clear(&e->inputs);
    vec_clear(&e->values);
}
