#include "solver/certify.h"

#include "nra/justify.h"
#include "nra/templates.h"
#include "proof/certificate.h"
#include "smt/linearisation.h"
#include "smt/transcript.h"
#include "term/distinct.h"
#include "term/signs.h"

enum { PATIENT_TICKS = 1500000000, LEMMA_TICKS = 200000000, EFFORT_FACTOR = 20 };

/* Leaves out the formulas with terms that a certificate cannot state. Returns whether it has. */
static bool drop_unwritable(term_vec *formulas, const term_store *s)
{
    term_walk walk = {0};
    byte_vec is_unwritable = {0};
    VEC_EACH (formula, formulas) {
        TERM_WALK (t, &walk, s, *formula) {
            const term_node *node = term_at(s, t);
            bool found = kind_is_enforced(node->kind);
            for (uint32_t i = 0; i < node->arity; i++)
                found = found || byte_vec_get(&is_unwritable, term_id(node->args[i]));
            if (found)
                byte_vec_mark(&is_unwritable, term_id(t), 1);
        }
        *formula = byte_vec_get(&is_unwritable, term_id(*formula)) ? TERM_TRUE : *formula;
    }
    bool has_dropped = is_unwritable.size;
    term_walk_clear(&walk);
    vec_clear(&is_unwritable);
    return has_dropped;
}

/* The assumptions come after the passes, so that those draw none of them into a core. */
static void preprocess(certifier *c, const term_vec *formulas)
{
    solver *s = c->solver;
    const keyed_vec *order = &c->arranged->order;
    uint64_t started = s->env.budget.ticks;
    simplifier_init(&c->simplifier, &s->env, c->arranged->store);
    for (uint32_t i = 0; i < order->size && !budget_stopped(&s->env.budget); i++) {
        uint32_t at = order->data[i].item;
        if (at < s->assertions.size)
            simplifier_assert(&c->simplifier, index_vec_get(formulas, at), at);
        else
            simplifier_freeze(&c->simplifier, index_vec_get(formulas, at));
    }
    simplifier_run_checkably(&c->simplifier);
    VEC_EACH (next, order)
        if (next->item >= s->assertions.size)
            simplifier_assert(&c->simplifier, index_vec_get(formulas, next->item), next->item);
    s->env.stats.simplify_ticks += s->env.budget.ticks - started;
}

void certifier_pose(certifier *c)
{
    solver *s = c->solver;
    const arrangement *a = c->arranged;
    term_vec formulas = {0};
    c->is_whole = true;
    for (uint32_t i = 0; i < a->formulas.size; i++) {
        bool is_derived = i < s->assertions.size ? s->is_derived.data[i] : s->assumes_derived;
        vec_push(&formulas, is_derived || s->env.budget.stopped ? TERM_TRUE : a->formulas.data[i]);
        c->is_whole = c->is_whole && !is_derived;
    }
    c->is_whole = !drop_unwritable(&formulas, a->store) && c->is_whole;
    /* To the checker, `distinct` is its pairs. */
    distinct_spell_out(&formulas, a->store, &s->env.budget);
    preprocess(c, &formulas);
    vec_clear(&formulas);
    const term_vec *facts = &c->simplifier.facts.formulas;
    c->log.root_function = term_new_symbol(a->store, NULL);
    c->problem = (problem){.env = &s->env, .store = a->store, .log = &c->log};
    vec_append(&c->problem.facts, facts->data, facts->size);
    problem_survey(&c->problem);
    if (simplifier_is_refuted(&c->simplifier))
        c->answer = ANSWER_UNSAT;
}

answer certifier_search(certifier *c, model_judge *judge, void *self)
{
    if (c->answer == ANSWER_UNKNOWN && !budget_poll(&c->solver->env.budget))
        c->answer = team_run(&c->team, &c->problem, judge, self);
    answer result = c->answer;
    if (c->log.unproved)
        c->answer = ANSWER_UNKNOWN;
    return result;
}

bool certifier_try(certifier *c, uint64_t ticks)
{
    schedule *own = &c->team.own.whole;
    if (!c->log.wants_no_model)
        schedule_revive(own);
    c->log.wants_no_model = true;
    if (c->answer == ANSWER_UNKNOWN && !budget_poll(&c->solver->env.budget))
        c->answer = schedule_run_for(own, &c->problem, NULL, NULL, ticks);
    return c->answer == ANSWER_UNSAT;
}

static bool prove_lemma(void *self, record *out, const term_vec *clause)
{
    certifier *c = self;
    budget *b = &c->solver->env.budget;
    uint64_t turn = budget_grant(b, LEMMA_TICKS);
    SWAP(*out, c->log.witnessed);
    bool holds = justify_clause(&c->problem, clause, true);
    SWAP(*out, c->log.witnessed);
    budget_restore(b, turn);
    return holds;
}

static bool write_refutation(writer *w, certifier *c)
{
    record clauses = {0};
    const fact_list *facts = &c->simplifier.facts;
    for (uint32_t i = 0; i < facts->formulas.size; i++)
        record_add(&clauses, RULE_INPUT, &facts->formulas.data[i], 1,
                   &(index_vec){&facts->steps.data[i], 1, 1});
    record_append(&clauses, &c->log.witnessed);
    if (c->problem.linearisation && !c->log.is_complete)
        transcript_append(&clauses, &c->problem.linearisation->encoder, &c->log.clauses);
    w->store = c->arranged->store;
    w->copier = c->arranged->copier.to ? &c->arranged->copier : NULL;
    w->root_function = c->log.root_function;
    for (uint32_t i = 0; c->log.is_complete && i < c->log.aliases.size; i += 2)
        writer_alias(w, c->log.aliases.data[i], c->log.aliases.data[i + 1]);
    bool is_written =
        certificate_write(&c->used, w, &clauses,
                          &(certificate_sources){.preprocessing = &c->simplifier.proof,
                                                 .notes = &c->simplifier.notes,
                                                 .prove = prove_lemma,
                                                 .self = c});
    record_clear(&clauses);
    return is_written;
}

static void start_writer(writer *w, solver *s)
{
    writer_start(w, &s->env, &s->store, s->certificates, s->query_number, &s->claim);
}

void certify_by_trust(solver *s, const char *kind)
{
    writer w;
    start_writer(&w, s);
    writer_trust(&w, kind, NULL, 0);
    writer_finish(&w);
}

void certifier_write(certifier *c, uint64_t effort)
{
    solver *s = c->solver;
    bool is_refuted = certifier_try(c, PATIENT_TICKS + EFFORT_FACTOR * effort);
    uint64_t started = s->env.budget.ticks, trusted = s->env.stats.trusted_steps;
    writer w;
    start_writer(&w, s);
    if (!is_refuted || !write_refutation(&w, c))
        writer_trust(&w, !is_refuted && c->log.unproved ? c->log.unproved : "query", NULL, 0);
    writer_finish(&w);
    if (s->env.stats.trusted_steps > trusted)
        for (uint32_t i = 0; i < c->arranged->formulas.size; i++)
            vec_push(&c->used, i);
    index_vec_normalise(&c->used);
    s->env.stats.proof_ticks += s->env.budget.ticks - started;
}

void certifier_clear(certifier *c)
{
    team_clear(&c->team);
    problem_clear(&c->problem);
    simplifier_clear(&c->simplifier);
    proof_log_clear(&c->log);
    vec_clear(&c->used);
}

void explain_refutation(solver *s, const term_vec *assumptions)
{
    term_vec parts = {0};
    VEC_EACH (assertion, &s->assertions)
        term_list_conjuncts(&parts, &s->store, *assertion);
    VEC_EACH (assumption, assumptions)
        term_list_conjuncts(&parts, &s->store, *assumption);
    signs facts;
    signs_init(&facts, &s->env, &s->store);
    VEC_EACH (part, &parts)
        signs_add(&facts, *part);
    witness found = {0};
    problem p = {.env = &s->env, .store = &s->store, .subquery = schedule_subquery};
    uint64_t turn = budget_grant(&s->env.budget, PATIENT_TICKS);
    for (uint32_t i = 0; !found.size && witness_schedule(i) && !budget_out(&s->env.budget); i++)
        witness_search_in(&found, &p, &facts.system, witness_schedule(i));
    budget_restore(&s->env.budget, turn);
    if (found.size)
        signs_explain(&s->explanation, &facts, &found);
    else
        text_add(&s->explanation,
                 "; No single identity was found. A certificate has the whole proof.\n");
    witness_clear(&found);
    signs_clear(&facts);
    vec_clear(&parts);
}
