#include "verify/hints.h"

#include "term/build.h"

enum { MAX_FORMULAS = 160, MAX_CONDITIONS = 40, BACKWARD_ROUNDS = 3, MAX_PARTS = 8 };

static void offer(term_vec *lists, const prover *p, uint32_t head, term formula, uint32_t most)
{
    if (head && term_positive(formula) != TERM_TRUE && lists[head].size < most &&
        !index_vec_has(&lists[head], formula) && !budget_poll(&p->env->budget) &&
        system_can_say(&p->system, head, formula))
        vec_push(&lists[head], formula);
}

static term without_wrapping(term_store *store, term t)
{
    term_vec nodes = {0};
    substitution u = {0};
    list_nodes(&nodes, store, &t, 1);
    VEC_EACH (each, &nodes)
        if (term_is(store, *each, KIND_MOD) &&
            is_word_modulus(store, term_at(store, *each)->args[1]))
            substitution_bind(&u, *each, term_at(store, *each)->args[0]);
    t = substitution_apply(&u, store, t);
    vec_clear(&nodes);
    map_clear(&u.image);
    return t;
}

static void offer_formula(hints *h, const prover *p, uint32_t head, term formula)
{
    offer(h->formulas, p, head, term_make_positive(p->store, formula), MAX_FORMULAS);
}

/* The parts of a guard that speak of the state alone. */
static term_vec state_parts(const prover *p, const segment *s)
{
    term_vec parts = {0};
    VEC_EACH (part, &s->path.guard)
        if (!budget_poll(&p->env->budget) && system_can_say(&p->system, s->from, *part))
            vec_push(&parts, *part);
    return parts;
}

/* The last test before a target is the assertion. It may hold alone, or under the tests before. */
static void avoid_target(hints *h, const prover *p, const segment *s, bool alone)
{
    term_store *store = p->store;
    term_vec parts = state_parts(p, s);
    term last = parts.size ? vec_last(&parts) : TERM_TRUE;
    if (alone && p->program->nodes.data[s->node].check == CHECK_BOUNDS)
        offer_formula(h, p, s->from, term_not(without_wrapping(store, last)));
    if (alone)
        offer_formula(h, p, s->from, term_not(last));
    for (uint32_t i = 0; !alone && i + 1 < parts.size && parts.size <= MAX_PARTS; i++) {
        offer_formula(h, p, s->from, term_not(parts.data[i]));
        offer_formula(h, p, s->from, term_not(term_and2(store, parts.data[i], last)));
    }
    if (!alone)
        offer_formula(h, p, s->from, term_not(term_and(store, parts.data, parts.size)));
    vec_clear(&parts);
}

/* What has to hold before a segment for the formulas to hold after it. */
static void pull_back(hints *h, const prover *p, const segment *s)
{
    substitution u = system_bind(&p->system, s->to, &s->path.values);
    term_vec parts = state_parts(p, s);
    term guard = parts.size <= MAX_PARTS ? term_and(p->store, parts.data, parts.size) : TERM_TRUE;
    for (uint32_t i = 0, count = h->formulas[s->to].size; i < count; i++) {
        term before = substitution_apply(&u, p->store, h->formulas[s->to].data[i]);
        offer_formula(h, p, s->from, before);
        if (term_at(p->store, before)->kind != KIND_OR && !index_vec_has(&parts, before))
            offer_formula(h, p, s->from, term_or2(p->store, term_not(guard), before));
    }
    for (uint32_t i = 0, count = h->conditions[s->to].size; i < count; i++)
        offer(h->conditions, p, s->from,
              term_positive(substitution_apply(&u, p->store, h->conditions[s->to].data[i])),
              MAX_CONDITIONS);
    vec_clear(&parts);
    map_clear(&u.image);
}

static void note_conditions(hints *h, const prover *p, const segment *s)
{
    term_vec nodes = {0};
    term_list_nodes(&nodes, p->store, s->path.guard.data, s->path.guard.size);
    VEC_EACH (t, &nodes)
        if (kind_is_comparison(term_at(p->store, *t)->kind))
            offer(h->conditions, p, s->from, *t, MAX_CONDITIONS);
    vec_clear(&nodes);
}

/* Whether a loop has been round yet often matters, and the first values of its variables tell. */
static void note_first_values(hints *h, const prover *p, const segment *s)
{
    const term_vec *vars = &p->system.vars.data[s->to];
    for (uint32_t i = 0; i < vars->size; i++)
        offer(h->conditions, p, s->to, term_equal(p->store, vars->data[i], s->path.values.data[i]),
              MAX_CONDITIONS);
    VEC_EACH (part, &s->path.guard)
        offer_formula(h, p, s->to, *part);
}

/* The constant by which a value is the variable multiplied or divided, or NONE. */
static term scale_of(const prover *p, term var, term value)
{
    term_vec nodes = {0};
    term_list_nodes(&nodes, p->store, &value, 1);
    term scale = NONE;
    uint32_t vars = 0;
    VEC_EACH (t, &nodes) {
        const term_node *node = term_at(p->store, *t);
        vars += node->kind == KIND_VAR;
        if (node->kind == KIND_DIV && node->args[0] == var &&
            term_constant(p->store, node->args[1]))
            scale = node->args[1];
        if (node->kind == KIND_SUM && node->arity == 1 && node->args[0] == var &&
            rat_is_zero(&node->numbers[1]) && rat_cmp(node->numbers, RAT(1)) > 0)
            scale = term_number(p->store, node->numbers);
    }
    vec_clear(&nodes);
    return vars == 1 ? scale : NONE;
}

static void note_assignment(hints *h, const prover *p, const edge *e)
{
    term var = program_term(p->program, e->subject), scale = scale_of(p, var, e->value);
    if (scale != NONE)
        index_vec_include(&h->scaled, var);
    for (uint32_t head = 1; scale != NONE && head < p->heads.size; head++) {
        offer_formula(h, p, head, program_is_power(p->program, scale, term_int(p->store, 1), var));
        VEC_EACH (base, &p->system.vars.data[head])
            if (*base != var)
                offer_formula(h, p, head, program_is_power(p->program, scale, *base, var));
    }
}

/* A variable that takes a value just after a test of it may always pass that test, as the ends of a
 * binary search do. */
static void note_kept_test(hints *h, const prover *p, const edge *test)
{
    const program *subject = p->program;
    const index_vec *out = &subject->nodes.data[test->to].out;
    const edge *next = out->size == 1 ? &subject->edges.data[out->data[0]] : NULL;
    if (!next || next->kind != EDGE_ASSIGN || !term_is(p->store, next->value, KIND_VAR) ||
        !occurs_in(p->store, next->value, test->value))
        return;
    term var = program_term(subject, next->subject),
         kept = without_wrapping(p->store,
                                 term_substitute(p->store, test->value, &next->value, &var, 1));
    for (uint32_t head = 1; head < p->heads.size; head++)
        offer_formula(h, p, head, kept);
}

static void survey_edges(hints *h, const prover *p)
{
    term_walk walk = {0};
    VEC_EACH (e, &p->program->edges) {
        if (e->kind == EDGE_ASSIGN)
            note_assignment(h, p, e);
        if (e->kind == EDGE_ASSUME && term_is(p->store, e->value, KIND_GE))
            note_kept_test(h, p, e);
        if (e->kind != EDGE_ASSIGN && e->kind != EDGE_ASSUME && e->kind != EDGE_CHECK)
            continue;
        TERM_WALK (t, &walk, p->store, e->value) {
            const term_node *node = term_at(p->store, t);
            h->has_remainders = h->has_remainders || (kind_is_division(node->kind) &&
                                                      !is_word_modulus(p->store, node->args[1]));
        }
    }
    term_walk_clear(&walk);
}

/* What a procedure branches on at its entry may decide what it returns. */
static void carry_conditions(hints *h, const prover *p, const procedure *f)
{
    const program *subject = p->program;
    uint32_t entry = subject->nodes.data[f->entry].head, exit = subject->nodes.data[f->exit].head;
    substitution u = {0};
    for (uint32_t i = 0; i < f->inputs.size; i++)
        substitution_bind(&u, program_term(subject, f->inputs.data[i]),
                          program_term(subject, f->ghosts.data[i]));
    for (uint32_t i = 0; exit != NONE && i < h->conditions[entry].size; i++)
        offer(h->conditions, p, exit,
              substitution_apply(&u, p->store, h->conditions[entry].data[i]), MAX_CONDITIONS);
    map_clear(&u.image);
}

static void spread(term_vec *lists, const prover *p, uint32_t most)
{
    for (uint32_t from = 1; from < p->heads.size && !prover_is_out(p); from++) {
        for (uint32_t to = 1; to < p->heads.size; to++)
            for (uint32_t i = 0; to != from && i < lists[from].size; i++)
                offer(lists, p, to, lists[from].data[i], most);
        budget_spend(&p->env->budget, 100 * (uint64_t)p->heads.size * lists[from].size);
    }
}

void hints_init(hints *h, prover *p)
{
    *h = (hints){.formulas = NEW(term_vec, p->heads.size),
                 .conditions = NEW(term_vec, p->heads.size)};
    VEC_EACH (e, &p->program->edges) {
        for (uint32_t head = 1; e->kind == EDGE_HINT && head < p->heads.size; head++) {
            offer_formula(h, p, head, e->value);
            offer(h->conditions, p, head, term_positive(e->value), MAX_CONDITIONS);
        }
    }
    /* Targets that are already ruled out have their assertions among the facts. */
    VEC_EACH (s, &p->system.segments) {
        if (s->to == NONE)
            avoid_target(h, p, s, true);
        note_conditions(h, p, s);
    }
    spread(h->formulas, p, MAX_FORMULAS);
    survey_edges(h, p);
    VEC_EACH (f, &p->program->procedures)
        carry_conditions(h, p, f);
    VEC_EACH (s, &p->system.segments) {
        if (s->to == NONE)
            avoid_target(h, p, s, false);
        else if (s->from < s->to)
            note_first_values(h, p, s);
    }
    for (uint32_t round = 0; round < BACKWARD_ROUNDS; round++)
        for (uint32_t i = p->system.segments.size; i--;) {
            const segment *s = &p->system.segments.data[i];
            if (s->to != NONE && s->from && s->from < s->to)
                pull_back(h, p, s);
        }
    spread(h->formulas, p, MAX_FORMULAS);
    spread(h->conditions, p, MAX_CONDITIONS);
}

void hints_clear(hints *h, const prover *p)
{
    term_lists_free(h->formulas, p->heads.size);
    term_lists_free(h->conditions, p->heads.size);
    vec_clear(&h->scaled);
}
