#include "verify/verdict.h"

void events_clear(event_vec *events)
{
    VEC_EACH (e, events)
        rat_clear(&e->value);
    vec_clear(events);
}

void verdict_name_arrays(verdict *v, const regions *r)
{
    v->inner_index = r->inner_index;
    v->regions.size = 0;
    vec_append(&v->regions, r->all.data, r->all.size);
}

void verdict_retract(verdict *v, uint32_t obligations, uint32_t claims)
{
    for (; v->obligations.size > obligations; v->obligations.size--)
        vec_clear(&vec_last(&v->obligations).formulas);
    for (; v->claims.size > claims; v->claims.size--)
        vec_clear(&vec_last(&v->claims).terms);
}

void verdict_clear(verdict *v)
{
    verdict_retract(v, 0, 0);
    vec_clear(&v->obligations);
    vec_clear(&v->claims);
    vec_clear(&v->nodes);
    vec_clear(&v->regions);
    vec_clear(&v->contradictions);
    VEC_EACH (f, &v->failures) {
        events_clear(&f->inputs);
        events_clear(&f->trace);
    }
    vec_clear(&v->failures);
    events_clear(&v->policies);
}

void verdict_oblige(verdict *v, const char *purpose, uint32_t from, uint32_t to,
                    const term_vec *formulas)
{
    if (!v->wants_obligations)
        return;
    obligation o = {.purpose = purpose, .from = from, .to = to};
    vec_append(&o.formulas, formulas->data, formulas->size);
    vec_push(&v->obligations, o);
}
