/* Inductive invariants, by weakening. Each head has a domain, which first takes in the samples.
 * While a segment can lead out of a domain, the state that it leads to is taken in too. */
#include "term/build.h"
#include "verify/domain.h"
#include "verify/hints.h"

enum { MAX_PAIRED = 12, MAX_PAIRED_IN_CASES = 7, MAX_VIEWS = 12, SAMPLES_FOR_CASES = 400 };

typedef struct learner {
    prover *prover;
    uint32_t kinds;
    rat_vec signs;
    VEC(domain) domains;
    VEC(item_vec) items; /* by head, as are the formulas */
    term_vec *formulas;
    byte_vec is_stale; /* by segment */
} learner;

static void add_form_of(domain *d, term atom, bool has_congruence)
{
    const term_node *node = term_at(d->store, atom);
    if (!kind_is_comparison(node->kind))
        return;
    term_sum sum = term_as_sum(d->store, &node->args[0]);
    term t = term_sub(d->store, node->args[0], term_number(d->store, &sum.coefs[sum.size]));
    domain_add_form(
        d, term_scale(d->store, RAT(rat_sign(sum.coefs)), t),
        (form){.parts = {NONE, NONE}, .has_congruence = has_congruence && node->kind == KIND_ZERO});
}

static void add_forms(const learner *l, domain *d, const hints *h, const term_vec *vars)
{
    const program *subject = l->prover->program;
    bool has_bounds = l->kinds & (LEARN_BOUNDS | LEARN_PAIRS | LEARN_CASES);
    VEC_EACH (var, vars) {
        const variable *v = &subject->variables.data[map_get(&subject->variable_of, *var)];
        domain_add_form(d, *var,
                        (form){.parts = {NONE, NONE},
                               .has_congruence = has_bounds,
                               .lists_values = l->kinds & LEARN_PAIRS && v->range.finite[UPPER] &&
                                               !v->may_overflow &&
                                               index_vec_has(&h->scaled, *var)});
    }
    uint32_t most = l->kinds & LEARN_CASES ? MAX_PAIRED_IN_CASES : MAX_PAIRED;
    for (uint32_t i = 0; l->kinds & LEARN_PAIRS && vars->size <= most && i < vars->size; i++)
        for (uint32_t j = 0; j < i; j++)
            for (int sign = -1; sign <= 1; sign += 2)
                domain_add_form(d,
                                term_add_scaled(d->store, vars->data[j], RAT(sign), vars->data[i]),
                                (form){.parts = {j, i},
                                       .sign = sign,
                                       .has_congruence = h->has_remainders && sign < 0});
}

static void set_up(learner *l, const hints *h, uint32_t head, const term_vec *offered)
{
    prover *p = l->prover;
    domain *d = &l->domains.data[head];
    const term_vec *vars = &p->system.vars.data[head];
    domain_init(d, p->store, vars, l->kinds == LEARN_SIGNS ? &l->signs : &p->program->constants);
    d->has_equations = l->kinds & (LEARN_SIGNS | LEARN_BOUNDS | LEARN_PAIRS | LEARN_CASES);
    if (d->has_equations)
        add_forms(l, d, h, vars);
    term_vec guesses = {0};
    if (l->kinds & LEARN_HINTS)
        vec_append(&guesses, h->formulas[head].data, h->formulas[head].size);
    if (l->kinds & LEARN_POLYNOMIALS)
        guess_equations(&guesses, p, head, l->kinds & LEARN_PAIRS ? 450 : 180);
    for (uint32_t i = 0; offered && i < offered[head].size; i++) {
        vec_push(&guesses, offered[head].data[i]);
        if (term_is(p->store, vec_last(&guesses), KIND_GE) && !p->plan.regions)
            add_form_of(d, vec_last(&guesses), false);
    }
    VEC_EACH (guess, &guesses) {
        if (p->plan.regions && !is_application(p->store, *guess, SYMBOL_FORALL))
            *guess = arrays_reduce(&p->oracle->grounder, *guess);
        if (!index_vec_has(&p->facts[head], *guess))
            domain_add_candidate(d, *guess);
    }
    VEC_EACH (condition, &h->conditions[head]) {
        if (p->plan.regions && has_arrays(p->store, *condition))
            continue;
        bool is_linear = term_at(p->store, term_at(p->store, *condition)->args[0])->degree < 2;
        if (l->kinds & LEARN_PAIRS && kind_is_comparison(term_at(p->store, *condition)->kind))
            add_form_of(d, *condition, is_linear);
        for (term sign = 0;
             l->kinds & LEARN_CASES && is_linear && sign < 2 && d->views.size <= 2 * MAX_VIEWS;
             sign++)
            domain_add_view(d, *condition ^ sign);
    }
    vec_clear(&guesses);
}

/* Samples have no arrays, so they refute no candidate about those. */
static void absorb_samples(const learner *l, uint32_t head)
{
    const prover *p = l->prover;
    domain *d = &l->domains.data[head];
    code c;
    code_init(&c, p->program);
    index_vec results = {0};
    VEC_EACH (t, &d->features)
        vec_push(&results,
                 code_value(&c, p->plan.regions && has_arrays(p->store, *t) ? TERM_TRUE : *t));
    code_emit(&c, OP_YIELD, 0, 0, 0);
    rat *values = NEW(rat, results.size + 1); /* borrowed */
    const sample_set *set = &p->heads.data[head];
    uint32_t spacing = 1 + (d->views.size > 1 ? set->samples.size / SAMPLES_FOR_CASES : 0);
    for (uint32_t k = 0; k < set->samples.size; k += spacing) {
        prover_load(&c, p, head, &set->samples.data[k]);
        c.is_too_large = false;
        code_run(&c, 0);
        for (uint32_t i = 0; i < results.size; i++)
            values[i] = c.registers.data[results.data[i]];
        if (!c.is_too_large)
            domain_absorb(d, values);
        budget_spend(&p->env->budget,
                     c.instructions.size + (uint64_t)d->views.size * d->forms.size);
    }
    domain_round_bounds(d, l->kinds == LEARN_SIGNS ? 0 : 1);
    memory_free(values);
    vec_clear(&results);
    code_clear(&c);
}

static void refresh(learner *l, uint32_t head)
{
    const transition_system *system = &l->prover->system;
    domain_list(&l->items.data[head], &l->domains.data[head]);
    l->formulas[head].size = 0;
    VEC_EACH (it, &l->items.data[head])
        vec_push(&l->formulas[head], it->formula);
    for (uint32_t i = 0; i < system->segments.size; i++) {
        const segment *s = &system->segments.data[i];
        /* An item that was left out as known may be listed now, so those that lead here count too.
         */
        bool depends = s->from == head || s->to == head;
        VEC_EACH (c, &s->calls)
            depends = depends || system->calls.data[*c].head == head;
        byte_vec_mark(&l->is_stale, i, depends && s->to != NONE);
    }
}

/* The work on one segment. */
typedef struct attempt {
    learner *learner;
    const segment *segment;
    substitution after;
    term_vec context;
    term_vec proved; /* goals that took a precise query */
    rat_vec state;
} attempt;

static void read_state(attempt *a)
{
    const prover *p = a->learner->prover;
    rat_vec_clear(&a->state);
    VEC_EACH (t, &a->learner->domains.data[a->segment->to].features)
        vec_push(&a->state,
                 rat_copy(oracle_value(p->oracle, substitution_apply(&a->after, p->store, *t))));
}

static answer ask(attempt *a, term goal, precision how)
{
    vec_push(&a->context, term_not(goal));
    answer result = oracle_check(a->learner->prover->oracle, &a->context, 0, how);
    a->context.size--;
    return result;
}

static void list_broken(index_vec *broken, const attempt *a, const term_vec *goals)
{
    broken->size = 0;
    for (uint32_t i = 0; i < goals->size; i++)
        if (!oracle_holds(a->learner->prover->oracle, goals->data[i]))
            vec_push(broken, i);
}

/* Precise queries are dear, so only the more valuable items get one. */
static bool deserves_precision(const learner *l, const domain *d, const item *it)
{
    return l->kinds & LEARN_HINTS &&
           (it->kind == ITEM_CANDIDATE ||
            (!it->view && (it->kind == ITEM_EMPTY || it->kind == ITEM_EQUATION)) ||
            (!it->view && (it->kind == ITEM_LOWER || it->kind == ITEM_UPPER) &&
             it->index < d->variables));
}

static void weaken_all(attempt *a, const index_vec *broken)
{
    learner *l = a->learner;
    read_state(a);
    VEC_EACH (i, broken)
        domain_weaken(&l->domains.data[a->segment->to], &l->items.data[a->segment->to].data[*i],
                      a->state.data);
}

/* The model may rest on a wrong product. Returns whether the domain has changed. */
static bool weaken_with_care(attempt *a, const term_vec *goals, index_vec *broken)
{
    learner *l = a->learner;
    domain *d = &l->domains.data[a->segment->to];
    const item *items = l->items.data[a->segment->to].data;
    index_vec cheap = {0};
    VEC_EACH (i, broken)
        if (!deserves_precision(l, d, &items[*i]))
            vec_push(&cheap, *i);
    bool changed = cheap.size;
    weaken_all(a, &cheap);
    vec_clear(&cheap);
    for (uint32_t k = 0; !changed && k < broken->size; k++) {
        uint32_t i = broken->data[k];
        answer result = ask(a, goals->data[i], PRECISE);
        changed = result != ANSWER_UNSAT;
        if (result == ANSWER_UNSAT) {
            vec_push(&a->proved, goals->data[i]);
        } else if (result == ANSWER_UNKNOWN) {
            domain_weaken(d, &items[i], a->state.data);
        } else {
            list_broken(broken, a, goals);
            weaken_all(a, broken);
        }
    }
    return changed;
}

/* The goals together were too hard. Returns whether the domain has changed. */
static bool try_one_by_one(attempt *a, const term_vec *goals)
{
    learner *l = a->learner;
    for (uint32_t i = 0; i < goals->size && !prover_is_out(l->prover); i++) {
        answer result =
            goals->data[i] == TERM_TRUE ? ANSWER_UNSAT : ask(a, goals->data[i], LINEARISED);
        if (result == ANSWER_UNSAT) {
            vec_push(&a->proved, goals->data[i]);
            continue;
        }
        index_vec broken = {0};
        bool changed = true;
        if (result == ANSWER_SAT) {
            list_broken(&broken, a, goals);
            if (l->prover->oracle->has_products)
                changed = weaken_with_care(a, goals, &broken);
            else
                weaken_all(a, &broken);
        } else {
            domain_weaken(&l->domains.data[a->segment->to], &l->items.data[a->segment->to].data[i],
                          NULL);
        }
        vec_clear(&broken);
        if (changed)
            return true;
    }
    return false;
}

static void list_context(attempt *a)
{
    const prover *p = a->learner->prover;
    a->context.size = 0;
    prover_list_context(&a->context, p, a->segment);
    prover_list_given(&a->context, p, a->segment, a->learner->formulas);
    VEC_EACH (fact, &p->facts[a->segment->to])
        if (term_is(p->store, *fact, KIND_GE))
            vec_push(&a->context, substitution_apply(&a->after, p->store, *fact));
}

static void settle_segment(learner *l, const segment *s)
{
    prover *p = l->prover;
    attempt a = {
        .learner = l, .segment = s, .after = system_bind(&p->system, s->to, &s->path.values)};
    term_vec goals = {0};
    index_vec broken = {0};
    while (!prover_is_out(p)) {
        list_context(&a);
        goals.size = 0;
        VEC_EACH (formula, &l->formulas[s->to]) {
            term goal = substitution_apply(&a.after, p->store, *formula);
            vec_push(&goals, index_vec_has(&a.context, goal) || index_vec_has(&a.proved, goal)
                                 ? TERM_TRUE
                                 : goal);
        }
        term all = term_and(p->store, goals.data, goals.size);
        answer result = all == TERM_TRUE ? ANSWER_UNSAT : ask(&a, all, LINEARISED);
        if (result == ANSWER_UNSAT)
            break;
        bool changed = true;
        if (result == ANSWER_SAT)
            list_broken(&broken, &a, &goals);
        if (result == ANSWER_UNKNOWN || !broken.size)
            changed = try_one_by_one(&a, &goals);
        else if (p->oracle->has_products)
            changed = weaken_with_care(&a, &goals, &broken);
        else
            weaken_all(&a, &broken);
        if (changed)
            refresh(l, s->to);
    }
    map_clear(&a.after.image);
    rat_vec_clear(&a.state);
    index_vec *lists[] = {&a.context, &a.proved, &goals, &broken};
    for (uint32_t i = 0; i < LENGTH(lists); i++)
        vec_clear(lists[i]);
}

void learn_facts(prover *p, uint32_t kinds, const term_vec *offered)
{
    uint32_t heads = p->heads.size;
    rat signs[] = {RAT_INT(-1), RAT_INT(0), RAT_INT(1)};
    learner l = {.prover = p,
                 .kinds = kinds,
                 .signs = {signs, LENGTH(signs), 0},
                 .formulas = NEW(term_vec, heads)};
    vec_fill(&l.domains, heads, 0);
    vec_fill(&l.items, heads, 0);
    hints h;
    hints_init(&h, p);
    for (uint32_t head = 1; head < heads && !prover_is_out(p); head++) {
        set_up(&l, &h, head, offered);
        absorb_samples(&l, head);
        refresh(&l, head);
    }
    for (uint32_t i = 0; i < p->system.segments.size; i++)
        byte_vec_mark(&l.is_stale, i, p->system.segments.data[i].to != NONE);
    for (bool busy = true; busy && !prover_is_out(p);) {
        busy = false;
        for (uint32_t i = 0; i < l.is_stale.size; i++) {
            if (!l.is_stale.data[i])
                continue;
            busy = true;
            l.is_stale.data[i] = false;
            settle_segment(&l, &p->system.segments.data[i]);
        }
    }
    /* What has not come to rest is not inductive. */
    bool is_inductive = !prover_is_out(p);
    for (uint32_t head = 1; head < heads; head++) {
        if (is_inductive)
            prover_add_facts(p, head, &l.formulas[head]);
        domain_clear(&l.domains.data[head]);
        vec_clear(&l.items.data[head]);
    }
    hints_clear(&h, p);
    term_lists_free(l.formulas, heads);
    vec_clear(&l.domains);
    vec_clear(&l.items);
    vec_clear(&l.is_stale);
}
