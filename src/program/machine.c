#include "program/machine.h"

#include "term/walk.h"

enum { POLL_STEPS = 1024, MAX_WORDS = 256, MAX_CALLS = 1 << 20, STEP_TICKS = 2 };
enum { EVENT_END, EVENT_UNDEFINED, EVENT_INPUT, EVENT_CALL, EVENT_RETURN, EVENT_TRACE };

typedef struct compiler {
    const program *program;
    code *code;
    bool traces;
    index_vec address; /* by node */
    index_vec jumps;   /* whose targets are still nodes */
} compiler;

static void jump_to(compiler *c, uint32_t instruction_at, uint32_t node)
{
    c->code->instructions.data[instruction_at].out = node;
    vec_push(&c->jumps, instruction_at);
}

static void compile_effect(compiler *c, uint32_t index)
{
    const edge *e = &c->program->edges.data[index];
    if (e->kind == EDGE_ASSIGN) {
        code_assign(c->code, e->subject, e->value);
    } else if (e->kind == EDGE_INPUT) {
        bool is_and = e->origin == ORIGIN_BITWISE_AND;
        if (is_and)
            code_assign(c->code, e->subject, e->value);
        code_emit(c->code, OP_YIELD, is_and ? code_value(c->code, e->other) : 0, EVENT_INPUT,
                  index);
        code_forget(c->code);
    } else if (e->kind == EDGE_CALL) {
        code_emit(c->code, OP_YIELD, 0, EVENT_CALL, index);
        jump_to(c, code_emit(c->code, OP_JUMP, 0, 0, 0),
                c->program->procedures.data[e->subject].entry);
    } else if (e->kind == EDGE_DEFINED) {
        term_vec parts = {0};
        term_list_conjuncts(&parts, c->program->store, e->value);
        VEC_EACH (part, &parts) {
            uint32_t at = code_jump_if(c->code, term_not(*part));
            c->code->instructions.data[at].out = 0;
        }
        vec_clear(&parts);
    }
    if (c->traces && (e->kind != EDGE_ASSUME || e->value != TERM_TRUE) && e->kind != EDGE_DEFINED)
        code_emit(c->code, OP_YIELD, 0, EVENT_TRACE, index);
}

static void compile_node(compiler *c, uint32_t index, uint32_t next)
{
    const program_node *node = &c->program->nodes.data[index];
    index_vec_set(&c->address, index, c->code->instructions.size);
    if (node->head != NONE)
        code_emit(c->code, OP_COUNT, 0, 0, node->head);
    if (!node->out.size)
        code_emit(c->code, OP_YIELD, 0, node->kind == NODE_RETURN ? EVENT_RETURN : EVENT_END,
                  index);
    for (uint32_t i = 0; i < node->out.size; i++) {
        const edge *e = &c->program->edges.data[node->out.data[i]];
        bool is_last = i + 1 == node->out.size;
        if (!is_last && !c->traces) {
            jump_to(c, code_jump_if(c->code, e->value), e->to);
            continue;
        }
        uint32_t skip = is_last ? NONE : code_jump_if(c->code, term_not(e->value));
        compile_effect(c, node->out.data[i]);
        if (!is_last || e->to != next)
            jump_to(c, code_emit(c->code, OP_JUMP, 0, 0, 0), e->to);
        if (skip != NONE)
            c->code->instructions.data[skip].out = c->code->instructions.size;
    }
}

static void compile(machine *m, bool traces)
{
    const program *p = m->program;
    compiler c = {.program = p, .code = &m->code, .traces = traces};
    for (uint32_t i = 0; i < p->order.size; i++)
        compile_node(&c, p->order.data[i], index_vec_get(&p->order, i + 1));
    index_vec *counters = &m->counters[traces];
    VEC_EACH (node, &p->heads)
        vec_push(counters, index_vec_get(&c.address, *node));
    instruction *all = m->code.instructions.data;
    VEC_EACH (at, &c.jumps)
        all[*at].out = index_vec_get(&c.address, all[*at].out);
    /* Each cycle counts a step, so a chain of jumps ends. */
    VEC_EACH (at, &c.jumps)
        while (all[all[*at].out].op == OP_JUMP)
            all[*at].out = all[all[*at].out].out;
    vec_clear(&c.address);
    vec_clear(&c.jumps);
}

/* Address 0 ends a run as undefined, and the program starts at 1. */
void machine_init(machine *m, const program *p, budget *b, bool traces)
{
    *m = (machine){.program = p, .budget = b};
    code_init(&m->code, p);
    code_emit(&m->code, OP_YIELD, 0, EVENT_UNDEFINED, 0);
    if (traces)
        compile(m, true);
    compile(m, false);
}

void machine_clear(machine *m)
{
    vec_clear(&m->counters[0]);
    vec_clear(&m->counters[1]);
    code_clear(&m->code);
    vec_clear(&m->returns);
    rat_vec_clear(&m->saved);
}

static void bitwise_and(rat *r, const rat *other)
{
    uint32_t bits = (uint32_t)MAX(rat_bits(r), rat_bits(other));
    rat result = RAT_INT(rat_sign(r) < 0 && rat_sign(other) < 0 ? -1 : 0);
    while (bits--) {
        rat_add(&result, &result, &result);
        rat_add(&result, &result, RAT(rat_bit(r, bits) && rat_bit(other, bits)));
    }
    rat_clear(r);
    *r = result;
}

static bool take_input(machine *m, const instruction *i, const run_hooks *hooks)
{
    const edge *e = &m->program->edges.data[i->b];
    rat *value = &m->code.registers.data[e->subject];
    if (e->origin == ORIGIN_BITWISE_AND) {
        bitwise_and(value, &m->code.registers.data[i->out]);
        return true;
    }
    hooks->input(hooks->self, value, e);
    if (bitset_has(&m->program->nodes.data[e->to].live[true], e->subject)) {
        m->has_input = true;
        m->inexact = m->inexact || e->origin != ORIGIN_INEXACT ? m->inexact : e;
    }
    return interval_contains(&m->program->variables.data[e->subject].range, value);
}

static void enter_call(machine *m, uint32_t at)
{
    uint32_t callee = m->program->edges.data[m->code.instructions.data[at].b].subject;
    for (uint32_t v = 0; v < m->program->variables.size; v++)
        if (m->program->variables.data[v].owner == callee)
            vec_push(&m->saved, rat_copy(machine_value(m, v)));
    vec_push(&m->returns, at);
}

/* Returns the address of the jump into the callee. */
static uint32_t leave_call(machine *m)
{
    uint32_t at = vec_pop(&m->returns),
             callee = m->program->edges.data[m->code.instructions.data[at].b].subject;
    for (uint32_t v = m->program->variables.size; v--;) {
        if (m->program->variables.data[v].owner != callee)
            continue;
        rat_clear(&m->code.registers.data[v]);
        m->code.registers.data[v] = vec_pop(&m->saved);
    }
    return at + 1;
}

static bool has_grown_too_large(const machine *m)
{
    uint64_t words = 0;
    for (uint32_t v = 0; v < m->program->variables.size; v++)
        words = MAX(words, rat_words(machine_value(m, v)));
    budget_spend(m->budget, 20 * words);
    return words > MAX_WORDS || m->returns.size > MAX_CALLS;
}

static void reset(machine *m)
{
    for (uint32_t v = 0; v < m->program->variables.size; v++)
        rat_clear(&m->code.registers.data[v]);
    rat_vec_clear(&m->saved);
    m->returns.size = 0;
    m->steps = 0;
    m->inexact = NULL;
    /* A jump past a declaration leaves a value that nothing sets. */
    m->has_input = bitset_next(&m->program->nodes.data[0].live[true], 0) != NONE;
    m->code.has_wrapped = m->code.is_too_large = false;
    m->code.fuel = 1;
}

static uint32_t choose_copy(machine *m, uint32_t head)
{
    bool is_quiet = m->steps >= m->quiet_from && m->steps < m->quiet_until;
    m->code.fuel = MIN(m->code.fuel, is_quiet ? m->quiet_until - m->steps : 1);
    return m->counters[!is_quiet].data[head];
}

ending machine_run(machine *m, const run_hooks *hooks)
{
    reset(m);
    uint64_t next_visit = 1, granted = 1;
    for (uint32_t at = 1;; at++) {
        at = code_run(&m->code, at);
        const instruction *i = &m->code.instructions.data[at];
        if (m->code.is_too_large)
            return ENDED_TOO_LARGE;
        m->steps += granted - m->code.fuel;
        budget_spend(m->budget, 10 + STEP_TICKS * (granted - m->code.fuel));
        if (i->op == OP_COUNT) {
            if (has_grown_too_large(m))
                return ENDED_TOO_LARGE;
            if (m->steps == next_visit)
                next_visit += hooks->visit(hooks->self, i->b);
            if (m->steps == next_visit || budget_out(m->budget))
                return ENDED_EARLY;
            m->code.fuel = MIN(next_visit - m->steps, POLL_STEPS);
            if (m->counters[true].size && !m->program->procedures.size)
                at = choose_copy(m, i->b);
        } else if (i->a == EVENT_END) {
            m->node = i->b;
            return ENDED_AT_NODE;
        } else if (i->a == EVENT_UNDEFINED || (i->a == EVENT_INPUT && !take_input(m, i, hooks))) {
            return ENDED_UNDEFINED;
        } else if (i->a == EVENT_CALL) {
            enter_call(m, at);
        } else if (i->a == EVENT_RETURN) {
            at = leave_call(m);
        } else if (i->a == EVENT_TRACE) {
            hooks->trace(hooks->self, &m->program->edges.data[i->b]);
        }
        granted = m->code.fuel;
    }
}
