#include "nra/evidence.h"

#include "nra/icp.h"
#include "proof/log.h"
#include "proof/writer.h"
#include "smt/transcript.h"
#include "term/build.h"

static record *log_of(const real_form *f)
{
    return &f->problem->log->witnessed;
}

/* They differ only where the polynomial has an evident sign, or has been multiplied out. */
void evidence_link(real_form *f, term atom)
{
    constraint c;
    if (!real_form_constraint(&c, f, atom))
        return;
    term formula = real_form_formula(f, c);
    uint32_t words[] = {WORD_KEY, KEY_ZERO, WORD_TERM, term_at(f->problem->store, atom)->args[0]};
    for (term k = 0; k < 2; k++)
        record_add(log_of(f), RULE_BOX, (term[]){atom ^ k, term_not(formula) ^ k}, 2,
                   &(index_vec){words, LENGTH(words), LENGTH(words)});
}

static void add_congruence(real_form *f, term left, term right)
{
    term_store *store = f->problem->store;
    const term *a = term_at(store, left)->args, *b = term_at(store, right)->args;
    uint32_t words[] = {WORD_TERM, a[0], WORD_TERM, b[0], WORD_TERM, a[1],
                        WORD_TERM, b[1], WORD_TERM, left, WORD_TERM, right};
    term clause[] = {term_not(term_equal(store, a[0], b[0])),
                     term_not(term_equal(store, a[1], b[1])), term_equal(store, left, right)};
    record_add(log_of(f), RULE_CONGRUENCE, clause, LENGTH(clause),
               &(index_vec){words, LENGTH(words), LENGTH(words)});
}

void evidence_of_form(real_form *f)
{
    const term_store *store = f->problem->store;
    transcript_add_clause_form(log_of(f), &f->encoder);
    for (uint32_t i = 0; i < f->congruences.size; i += 3) {
        add_congruence(f, f->congruences.data[i], f->congruences.data[i + 1]);
        record_add(log_of(f), RULE_LEARNT, &f->congruences.data[i + 2], 1, NULL);
    }
    for (term t = 0; t < 2 * f->encoder.handles.size; t += 2)
        if (encoder_handle(&f->encoder, t) != NONE && kind_is_comparison(term_at(store, t)->kind))
            evidence_link(f, t);
}

void evidence_add_condition(index_vec *words, real_form *f, constraint c)
{
    add_word(words, WORD_KEY, c.signs);
    add_word(words, WORD_TERM, real_form_polynomial(f, c.poly));
}

static void note_box(void *self, const constraint_vec *conflict)
{
    real_form *f = self;
    term_vec clause = {0};
    index_vec words = {0};
    VEC_EACH (c, conflict) {
        vec_push(&clause, term_not(real_form_formula(f, *c)));
        evidence_add_condition(&words, f, *c);
    }
    /* A constraint that is false as it stands needs no step. */
    if (conflict->data[0].signs)
        record_add(log_of(f), RULE_BOX, clause.data, clause.size, &words);
    vec_clear(&clause);
    vec_clear(&words);
}

void evidence_of_intervals(real_form *f, const constraint *constraints, uint32_t count)
{
    budget *b = &f->problem->env->budget;
    uint64_t turn = budget_grant(b, UINT64_MAX / 2);
    icp_replay(&f->pool, constraints, count, note_box, f);
    budget_restore(b, turn);
}
