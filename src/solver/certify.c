#include "solver/certify.h"

#include "nra/justify.h"
#include "nra/templates.h"
#include "proof/certificate.h"
#include "smt/linearisation.h"
#include "smt/transcript.h"
#include "term/distinct.h"
#include "term/signs.h"

enum { PATIENT_TICKS = 1500000000, LEMMA_TICKS = 200000000, EFFORT_FACTOR = 20 };

/* The assumptions come after the passes, so that those draw none of them into a core. */
static void preprocess(certifier *c, const term_vec *formulas)
{
    solver *s = c->solver;
    const keyed_vec *order = &c->arranged->order;
    uint64_t started = s->env.budget.ticks;
    simplifier_init(&c->simplifier, &s->env, c->arranged->store);
    for (uint32_t i = 0; i < order->size && !budget_stopped(&s->env.budget); i++) {
        uint32_t at = order->data[i].item;
        if (at < c->assertions)
            simplifier_assert(&c->simplifier, index_vec_get(formulas, at), at);
        else
            simplifier_freeze(&c->simplifier, index_vec_get(formulas, at));
    }
    simplifier_run_checkably(&c->simplifier);
    VEC_EACH (next, order)
        if (next->item >= c->assertions && !s->env.budget.stopped)
            simplifier_assert(&c->simplifier, index_vec_get(formulas, next->item), next->item);
    s->env.stats.simplify_ticks += s->env.budget.ticks - started;
}

static void pose(certifier *c)
{
    solver *s = c->solver;
    const arrangement *a = c->arranged;
    term_vec formulas = {0};
    if (!s->env.budget.stopped)
        vec_append(&formulas, a->formulas.data, a->formulas.size);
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

/* Where the answer is known, but has no proof yet. */
static void refute_again(certifier *c, uint64_t effort)
{
    schedule *own = &c->team.own.whole;
    schedule_revive(own);
    c->log.wants_no_model = true;
    if (!budget_poll(&c->solver->env.budget))
        c->answer =
            schedule_run_for(own, &c->problem, NULL, NULL, PATIENT_TICKS + EFFORT_FACTOR * effort);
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
    w->root_function = c->log.root_function;
    bool is_written =
        certificate_write(&c->used, w, &clauses,
                          &(certificate_sources){.preprocessing = &c->simplifier.proof,
                                                 .notes = &c->simplifier.notes,
                                                 .prove = prove_lemma,
                                                 .self = c});
    record_clear(&clauses);
    return is_written;
}

static void declare_aliases(certifier *c)
{
    index_vec words = {0};
    for (uint32_t i = 0; i < c->log.aliases.size; i += 2) {
        preamble_add_text(&words, &c->preamble, "name");
        add_word(&words, WORD_TERM, c->log.aliases.data[i + 1]);
        preamble_declare(&c->preamble, term_at(c->problem.store, c->log.aliases.data[i])->symbol,
                         &words);
    }
    vec_clear(&words);
}

static void send_certificate(certifier *c)
{
    solver *s = c->solver;
    const arrangement *a = c->arranged;
    uint64_t started = s->env.budget.ticks, trusted = s->env.stats.trusted_steps;
    bool is_refuted = c->answer == ANSWER_UNSAT;
    declare_aliases(c);
    c->preamble.has_theories = c->preamble.has_theories && is_refuted;
    writer w = {.env = &s->env,
                .store = a->store,
                .copier = a->copier.to ? &a->copier : NULL,
                .sink = s->certificates,
                .preamble = &c->preamble};
    writer_start(&w, s->query_number, &s->claim);
    if (!is_refuted || !write_refutation(&w, c))
        writer_trust(&w, !is_refuted && c->log.unproved ? c->log.unproved : "query", NULL, 0);
    writer_finish(&w);
    for (uint32_t i = 0; s->env.stats.trusted_steps > trusted && i < a->formulas.size; i++)
        vec_push(&c->used, i);
    index_vec_normalise(&c->used);
    s->env.stats.proof_ticks += s->env.budget.ticks - started;
}

answer certifier_answer(certifier *c, model_judge *judge, void *self)
{
    budget *b = &c->solver->env.budget;
    pose(c);
    if (c->answer == ANSWER_UNKNOWN && !budget_poll(b))
        c->answer = team_run(&c->team, &c->problem, judge, self);
    if (c->answer != ANSWER_UNSAT)
        return c->answer;
    if (c->log.unproved) {
        c->answer = ANSWER_UNKNOWN;
        refute_again(c, b->ticks);
    }
    send_certificate(c);
    return ANSWER_UNSAT;
}

void certify_premises(solver *s, const term_vec *formulas, preamble *p, uint64_t effort)
{
    arrangement a = {.store = &s->store, .formulas = *formulas};
    for (uint32_t i = 0; i < formulas->size; i++)
        vec_push(&a.order, (struct keyed){.item = i});
    certifier c = {.solver = s, .arranged = &a, .assertions = formulas->size, .preamble = *p};
    *p = (preamble){0};
    pose(&c);
    if (c.answer == ANSWER_UNKNOWN)
        refute_again(&c, effort);
    send_certificate(&c);
    certifier_clear(&c);
    vec_clear(&a.order);
}

void certify_by_trust(solver *s, const char *kind)
{
    writer w = {
        .env = &s->env, .store = &s->store, .sink = s->certificates, .preamble = &(preamble){0}};
    writer_start(&w, s->query_number, &s->claim);
    writer_trust(&w, kind, NULL, 0);
    writer_finish(&w);
}

void certifier_clear(certifier *c)
{
    team_clear(&c->team);
    problem_clear(&c->problem);
    simplifier_clear(&c->simplifier);
    proof_log_clear(&c->log);
    preamble_clear(&c->preamble);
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
