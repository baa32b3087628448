/* Runs the steps of a trigger, and goes back to the last search when one fails. */
#include "instantiate/schema.h"

#include "term/build.h"
#include "term/walk.h"

typedef struct matcher {
    const schema *schema;
    classes *classes;
    match_scope scope;
    term_vec values, registers;
    index_vec links;   /* by step: what a search tries next */
    index_vec highest; /* by step: the generation before it */
} matcher;

static bool fill(matcher *x, uint32_t slot, term value)
{
    const term_store *s = x->classes->store;
    term var = x->schema->slots.data[slot];
    if (term_is_int(s, var) && !term_is_int(s, value))
        return false;
    x->values.data[slot] = value;
    classes_bind(x->classes, var, classes_of(x->classes, value));
    return true;
}

/* Over the integers the quotient is rounded, and has to be exact in the model. */
static bool solve(matcher *x, const match_step *step)
{
    term_store *s = x->classes->store;
    const schema *m = x->schema;
    term var = m->slots.data[step->slot];
    const term_node *sum = term_at(s, step->pattern);
    term rest =
        term_sub(s, x->registers.data[step->source], term_number(s, &sum->numbers[sum->arity]));
    rat factor = {0};
    for (uint32_t i = 0; i < sum->arity; i++) {
        if (sum->args[i] == var) {
            rat_div(&factor, RAT(1), &sum->numbers[i]);
            continue;
        }
        term other = term_substitute(s, sum->args[i], m->slots.data, x->values.data, m->slots.size);
        rest = term_sub(s, rest, term_scale(s, &sum->numbers[i], other));
    }
    term value = term_scale(s, &factor, rest);
    rat_clear(&factor);
    budget_spend(x->classes->budget, 100 + term_store_take_work(s));
    if (term_is_int(s, var) && !term_is_int(s, value)) {
        uint32_t exact = classes_of(x->classes, value);
        const real *number = &x->classes->all.data[exact].value;
        if (number->root || !rat_is_int(&number->rational))
            return false;
        value = term_floor(s, value);
    }
    return fill(x, step->slot, value);
}

static uint32_t start_search(matcher *x, const match_step *step)
{
    classes *c = x->classes;
    if (step->source != NONE)
        return classes_list(c, step->function, AT_RESULT,
                            classes_of(c, x->registers.data[step->source]));
    return step->slot == NONE ? classes_list(c, step->function, ANYWHERE, 0)
                              : classes_list(c, step->function, step->position,
                                             classes_of(c, x->values.data[step->slot]));
}

static bool search(matcher *x, const match_step *step, uint32_t at)
{
    const classes *c = x->classes;
    while (x->links.data[at] != NONE) {
        const struct application_link *link = &c->links.data[x->links.data[at]];
        const application *a = &c->applications.data[link->application];
        x->links.data[at] = link->next;
        uint32_t generation = generation_of(x->scope.generations, a->t);
        budget_spend(c->budget, 1);
        if (a->function != step->function || generation > x->scope.horizon)
            continue;
        memcpy(x->registers.data + step->target, c->arguments.data + a->args,
               a->arity * sizeof(term));
        x->highest.data[at + 1] = MAX(x->highest.data[at], generation);
        return true;
    }
    return false;
}

static bool perform(matcher *x, const match_step *step, uint32_t at, bool is_retry)
{
    classes *c = x->classes;
    if (step->kind == STEP_FIND) {
        x->links.data[at] = is_retry ? x->links.data[at] : start_search(x, step);
        return search(x, step, at);
    }
    x->highest.data[at + 1] = x->highest.data[at];
    term given = x->registers.data[step->source];
    if (is_retry)
        return false;
    if (step->kind == STEP_COMPARE)
        return classes_evaluate(c, step->pattern, &step->nodes) == classes_of(c, given);
    return step->kind == STEP_SOLVE ? solve(x, step) : fill(x, step->slot, given);
}

bool schema_match(const schema *m, const trigger *t, term atom, classes *c, match_scope scope,
                  match_listener *listener, void *self)
{
    budget_spend(c->budget, 20);
    if (classes_list(c, t->steps.data[0].function, ANYWHERE, 0) == NONE)
        return true;
    matcher x = {.schema = m, .classes = c, .scope = scope};
    vec_append(&x.values, m->slots.data, m->slots.size);
    vec_fill(&x.registers, t->registers, 0);
    vec_fill(&x.links, t->steps.size, 0);
    vec_push(&x.highest, generation_of(scope.generations, atom));
    vec_fill(&x.highest, t->steps.size + 1, 0);
    bool goes_on = true, is_retry = false;
    for (uint32_t i = 0; i < m->parameters; i++)
        goes_on = goes_on && fill(&x, i, term_at(c->store, atom)->args[i]);
    uint32_t at = goes_on ? 0 : NONE;
    uint64_t started = c->budget->ticks;
    while (goes_on && at != NONE && c->budget->ticks - started < scope.ticks &&
           !budget_stopped(c->budget)) {
        budget_spend(c->budget, 5);
        if (at == t->steps.size)
            goes_on = listener(self, x.values.data, x.highest.data[at]);
        is_retry = at == t->steps.size || !perform(&x, &t->steps.data[at], at, is_retry);
        at = is_retry ? at - 1 : at + 1;
    }
    vec_clear(&x.values);
    vec_clear(&x.registers);
    vec_clear(&x.links);
    vec_clear(&x.highest);
    return at == NONE;
}
