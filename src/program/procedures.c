/* Which procedures there are, and what passes in and out of them. */
#include "program/flow.h"
#include "program/graph.h"

/* Node 0 stands for the program itself, and each procedure has its number plus 1. */
static graph find_calls(const flow *f)
{
    graph calls = {0};
    vec_fill(&calls, f->program->procedures.size + 1, 0);
    VEC_EACH (e, &f->program->edges)
        if (e->kind == EDGE_CALL)
            graph_link(&calls, f->owner.data[e->from] + 1, e->subject + 1);
    graph_close(&calls);
    return calls;
}

void program_drop_procedures(program *p)
{
    flow f;
    flow_init(&f, p);
    graph calls = find_calls(&f);
    index_vec number = {0};
    uint32_t kept = 0;
    for (uint32_t i = 0; i < p->procedures.size; i++) {
        procedure *own = &p->procedures.data[i];
        bool is_called = graph_has(&calls, 0, i + 1);
        vec_push(&number, is_called ? kept : NONE);
        if (is_called) {
            p->procedures.data[kept++] = *own;
            continue;
        }
        vec_clear(&own->inputs);
        vec_clear(&own->outputs);
    }
    p->procedures.size = kept;
    VEC_EACH (v, &p->variables)
        v->owner = index_vec_get(&number, v->owner);
    VEC_EACH (e, &p->edges)
        if (e->kind == EDGE_CALL)
            e->subject = index_vec_get(&number, e->subject);
    vec_clear(&number);
    graph_clear(&calls);
    flow_clear(&f);
}

static bool is_among_edges(const flow *f, const graph *calls, uint32_t callee,
                           const index_vec *edges)
{
    VEC_EACH (index, edges) {
        uint32_t owner = f->owner.data[f->program->edges.data[*index].from];
        if (owner == callee || (owner != NONE && graph_has(calls, callee + 1, owner + 1)))
            return true;
    }
    return false;
}

static void add_ghosts(flow *f, uint32_t callee, uint32_t parameters)
{
    program *p = f->program;
    procedure *own = &p->procedures.data[callee];
    builder b;
    uint32_t rest = flow_split(&b, f, own->entry);
    text name = {0};
    for (uint32_t i = 0; i < own->inputs.size; i++) {
        const variable input = p->variables.data[own->inputs.data[i]];
        name.size = 0;
        text_format(&name, i < parameters ? "%s" : "\\old(%s)", program_text(p, input.name));
        uint32_t ghost =
            program_add_variable(p, (variable){.type = input.type,
                                               .name = program_name(p, text_string(&name)),
                                               .function = input.function,
                                               .declaration = NONE,
                                               .owner = callee,
                                               .is_hidden = true});
        vec_push(&own->ghosts, ghost);
        build_quietly(&b, ghost, input.term);
    }
    build_jump(&b, rest);
    vec_clear(&name);
}

/* Arguments and results are taken at once by whoever they are for, so they concern no other. */
void program_close_procedures(program *p)
{
    flow f;
    flow_init(&f, p);
    graph calls = find_calls(&f);
    bitset globals = bitset_copy(&f.shared);
    index_vec parameters = {0};
    VEC_EACH (own, &p->procedures) {
        vec_push(&parameters, own->inputs.size);
        VEC_EACH (var, &own->inputs)
            bitset_remove(&globals, *var);
        VEC_EACH (var, &own->outputs)
            bitset_remove(&globals, *var);
    }
    for (uint32_t callee = 0; callee < p->procedures.size; callee++) {
        procedure *own = &p->procedures.data[callee];
        BITSET_EACH (var, &globals) {
            bool is_set = is_among_edges(&f, &calls, callee, &f.sets.data[var]);
            if (is_set)
                vec_push(&own->outputs, var);
            if (is_set || is_among_edges(&f, &calls, callee, &f.reads.data[var]))
                vec_push(&own->inputs, var);
        }
    }
    for (uint32_t callee = 0; callee < parameters.size; callee++)
        add_ghosts(&f, callee, parameters.data[callee]);
    vec_clear(&parameters);
    vec_clear(&globals);
    graph_clear(&calls);
    flow_clear(&f);
}
