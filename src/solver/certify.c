#include "solver/certify.h"

#include "nra/templates.h"
#include "proof/certificate.h"
#include "smt/transcript.h"
#include "term/distinct.h"
#include "term/signs.h"

enum { PATIENT_TICKS = 1500000000, TRUSTING_TICKS = 200000000, EFFORT_FACTOR = 20 };

/* Leaves out the formulas with terms that a certificate cannot state. */
static void drop_unwritable(term_vec *formulas, const term_store *s)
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
    term_walk_clear(&walk);
    vec_clear(&is_unwritable);
}

static void pose(certifier *c)
{
    solver *s = c->solver;
    simplifier_init(&c->simplifier, &s->env, &s->store);
    term_vec formulas = {0};
    for (uint32_t i = 0; i < s->assertions.size; i++)
        vec_push(&formulas, s->is_derived.data[i] ? TERM_TRUE : s->assertions.data[i]);
    if (!s->assumes_derived)
        vec_append(&formulas, c->assumptions->data, c->assumptions->size);
    drop_unwritable(&formulas, &s->store);
    /* To the checker, `distinct` is its pairs. */
    distinct_spell_out(&formulas, &s->store, &s->env.budget);
    for (uint32_t i = 0; i < formulas.size && !budget_stopped(&s->env.budget); i++)
        simplifier_assert(&c->simplifier, formulas.data[i], MIN(i, s->assertions.size));
    vec_clear(&formulas);
    simplifier_run_checkably(&c->simplifier);
    const term_vec *facts = &c->simplifier.facts.formulas;
    c->problem = (problem){.env = &s->env, .store = &s->store, .log = &c->log};
    vec_append(&c->problem.facts, facts->data, facts->size);
    problem_survey(&c->problem);
    if (simplifier_is_refuted(&c->simplifier))
        c->answer = ANSWER_UNSAT;
}

bool certifier_try(certifier *c, uint64_t ticks)
{
    env *e = &c->solver->env;
    if (!c->problem.env && !budget_poll(&e->budget))
        pose(c);
    if (c->problem.env && c->answer == ANSWER_UNKNOWN && !budget_poll(&e->budget))
        c->answer = schedule_run_for(&c->schedule, &c->problem, NULL, NULL, ticks);
    return c->answer == ANSWER_UNSAT;
}

static bool write_refutation(writer *w, certifier *c)
{
    record clauses = {0};
    const fact_list *facts = &c->simplifier.facts;
    for (uint32_t i = 0; i < facts->formulas.size; i++)
        record_add(&clauses, RULE_INPUT, &facts->formulas.data[i], 1,
                   &(index_vec){&facts->steps.data[i], 1, 1});
    if (c->problem.linearisation)
        transcript_append(&clauses, c->problem.linearisation);
    bool is_written = certificate_write(w, &clauses, &c->simplifier.proof, &c->simplifier.notes);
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
    if (!certifier_try(c, PATIENT_TICKS + EFFORT_FACTOR * effort) && c->problem.env) {
        c->log.may_trust = true;
        schedule_revive(&c->schedule);
        certifier_try(c, TRUSTING_TICKS + 2 * effort);
    }
    solver *s = c->solver;
    uint64_t started = s->env.budget.ticks;
    writer w;
    start_writer(&w, s);
    if (c->answer != ANSWER_UNSAT || !write_refutation(&w, c))
        writer_trust(&w, "query", NULL, 0);
    writer_finish(&w);
    s->env.stats.proof_ticks += s->env.budget.ticks - started;
}

void certifier_clear(certifier *c)
{
    schedule_clear(&c->schedule);
    problem_clear(&c->problem);
    simplifier_clear(&c->simplifier);
    record_clear(&c->log.clauses);
    record_clear(&c->log.witnessed);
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
