/* The order of the passes. */
#include "program/optimise.h"
#include "program/shadow.h"

/* Each round can follow one more pointer in a field. */
enum { FIELD_ROUNDS = 4 };

static bool has_operation(const program *p, operation first, operation last)
{
    VEC_EACH (e, &p->edges)
        if (e->kind == EDGE_OPERATION && e->operation >= first && e->operation <= last)
            return true;
    return false;
}

static void simplify(program *p, budget *b)
{
    program_optimise(p, b);
    bool has_pointers = false;
    VEC_EACH (v, &p->variables)
        has_pointers = has_pointers || v->type.kind >= WORD_BLOCK;
    if (has_pointers) {
        program_fold_pointers(p);
        program_optimise(p, b);
    }
    if (p->procedures.size) {
        program_drop_procedures(p);
        program_compact(p);
    }
}

static void shadow_memory(program *p, budget *b)
{
    if (program_checks(p, CHECK_LEAK))
        program_watch_leaks(p);
    program_find_singles(p);
    simplify(p, b);
    for (uint32_t round = 0; round < FIELD_ROUNDS && !budget_poll(b); round++) {
        bool has_gained = program_shadow_fields(p);
        simplify(p, b);
        if (!has_gained)
            break;
    }
    program_shadow_contents(p);
    program_shadow_blocks(p);
    simplify(p, b);
    program_drop_writes(p);
    simplify(p, b);
}

bool program_finish(program *p, bool describe, budget *b)
{
    simplify(p, b);
    if (has_operation(p, DO_HAS_ESCAPED, DO_HAS_ESCAPED)) {
        program_settle_escapes(p);
        simplify(p, b);
    }
    if (has_operation(p, DO_SIZE, DO_CHECK_FREE) && !budget_poll(b))
        shadow_memory(p, b);
    if (budget_poll(b))
        return false;
    program_close_procedures(p);
    program_find_order(p);
    VEC_EACH (e, &p->edges)
        p->has_targets = p->has_targets || p->nodes.data[e->to].kind > NODE_EXIT ||
                         (e->kind == EDGE_CHECK &&
                          (e->value != TERM_TRUE || p->nodes.data[e->subject].kind == NODE_ERROR));
    p->is_described = describe && !p->has_targets;
    program_find_live(p);
    return true;
}
