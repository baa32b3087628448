#include "proof/certificate.h"

#include "proof/lemma.h"

typedef struct elaborator {
    writer *writer;
    const record *record;
    const derivation *derivation;
    const choice_notes *notes; /* NULL once they are written */
    trimmed trimmed;
    /* The numbers in the certificate. */
    index_vec of_step, of_clause, of_unit;
    index_vec visited; /* by step: the last rewriting that listed it */
    index_vec words;
} elaborator;

/* Lists a replacement for each fact or solution under the joins from `root`. */
static void list_replacements(elaborator *e, step root, step user)
{
    index_vec pending = {0};
    for (vec_reserve(&pending, 1), pending.data[pending.size++] = root; pending.size;) {
        step next = vec_pop(&pending);
        if (next == NONE || index_vec_get(&e->visited, next) == user)
            continue;
        index_vec_set(&e->visited, next, user);
        const derivation_step *s = &e->derivation->data[next];
        if (s->rule == RULE_JOIN) {
            vec_append(&pending, s->premises, 2);
            continue;
        }
        bool is_solution = s->rule == RULE_SOLVED;
        add_word(&e->words, WORD_STEP, e->of_step.data[is_solution ? s->premises[0] : next]);
        add_word(&e->words, WORD_TERM, is_solution ? s->variable : s->formula);
        add_word(&e->words, WORD_TERM, is_solution ? s->formula : TERM_TRUE);
    }
    vec_clear(&pending);
}

static void write_notes(elaborator *e)
{
    static const char *const names[] = {
        [NOTE_LIFT] = "lift", [NOTE_TEST] = "test", [NOTE_HOIST] = "hoist"};
    for (uint32_t i = 0; e->notes && i < e->notes->size; i++) {
        const struct choice_note *n = &e->notes->data[i];
        if (n->kind == NOTE_HOIST)
            writer_note(
                e->writer, names[n->kind],
                (uint32_t[]){WORD_TERM, n->subject, WORD_TERM, n->outside, WORD_TERM, n->unit}, 6);
        else
            writer_note(e->writer, names[n->kind],
                        (uint32_t[]){WORD_TERM, n->subject, WORD_STEP, n->cases},
                        n->kind == NOTE_LIFT ? 4 : 2);
    }
    e->notes = NULL;
}

static uint32_t write_fact(elaborator *e, step at)
{
    writer *w = e->writer;
    const derivation_step *s = &e->derivation->data[at];
    if (s->rule == RULE_INPUT)
        return writer_step(w, "input", &s->formula, 1, NULL, 0);
    e->words.size = 0;
    add_word(&e->words, WORD_STEP, e->of_step.data[s->premises[0]]);
    if (s->rule == RULE_ITE) {
        write_notes(e);
        return writer_step(w, "reform", &s->formula, 1, e->words.data, e->words.size);
    }
    if (s->rule == RULE_CONJUNCT) {
        term whole = e->derivation->data[s->premises[0]].formula;
        add_word(&e->words, WORD_STEP,
                 writer_step(w, "connective", (term[]){term_not(whole), s->formula}, 2,
                             (uint32_t[]){WORD_TERM, whole}, 2));
    } else {
        list_replacements(e, s->premises[1], at);
    }
    return writer_step(w, s->rule == RULE_CONJUNCT ? "rup" : "rewrite", &s->formula, 1,
                       e->words.data, e->words.size);
}

static void write_preprocessing(elaborator *e)
{
    byte_vec is_needed = {0};
    for (uint32_t i = 0; i < e->record->clauses.size; i++)
        if (e->record->clauses.data[i].rule == RULE_INPUT && byte_vec_get(&e->trimmed.is_needed, i))
            byte_vec_mark(&is_needed,
                          record_literals(e->record, i)[e->record->clauses.data[i].size], 1);
    for (step at = is_needed.size; at--;) {
        const derivation_step *s = &e->derivation->data[at];
        for (uint32_t k = 0; is_needed.data[at] && s->rule != RULE_INPUT && k < 2; k++)
            if (s->premises[k] != NONE)
                is_needed.data[s->premises[k]] = 1;
    }
    for (step at = 0; at < is_needed.size; at++) {
        rule why = e->derivation->data[at].rule;
        if (is_needed.data[at] && why != RULE_JOIN && why != RULE_SOLVED)
            index_vec_set(&e->of_step, at, write_fact(e, at));
    }
    vec_clear(&is_needed);
}

static uint32_t write_resolution(elaborator *e, const term *clause, uint32_t size, uint32_t first)
{
    if (first == NONE)
        return writer_trust(e->writer, "clause", clause, size);
    e->words.size = 0;
    for (const uint32_t *hint = e->trimmed.hints.data + first; *hint != NONE; hint++)
        add_word(&e->words, WORD_STEP,
                 index_vec_get(*hint & 1 ? &e->of_unit : &e->of_clause, *hint / 2));
    return writer_step(e->writer, "rup", clause, size, e->words.data, e->words.size);
}

static uint32_t write_clause(elaborator *e, uint32_t i)
{
    static const char *const names[RULE_RESTRICTION + 1] = {[RULE_CONNECTIVE] = "connective",
                                                            [RULE_DEFINITION] = "define",
                                                            [RULE_CONGRUENCE] = "equal",
                                                            [RULE_EQUALITY] = "equal",
                                                            [RULE_WITNESS] = "arith"};
    const recorded *c = &e->record->clauses.data[i];
    const term *clause = record_literals(e->record, i);
    if (c->rule == RULE_INPUT)
        return index_vec_get(&e->of_step, clause[c->size]);
    if (c->rule == RULE_LEARNT)
        return write_resolution(e, clause, c->size, e->trimmed.first_hint.data[i]);
    if (names[c->rule])
        return writer_step(e->writer, names[c->rule], clause, c->size, clause + c->size,
                           c->details);
    return lemma_write(e->writer, c->rule, clause, c->size);
}

static uint32_t write_unit(elaborator *e, const struct trimmed_unit *u)
{
    const term *reason = record_literals(e->record, u->reason);
    e->words.size = 0;
    for (uint32_t k = 0; k < e->record->clauses.data[u->reason].size; k++)
        if (reason[k] != u->literal)
            add_word(&e->words, WORD_STEP,
                     index_vec_get(&e->of_unit, e->trimmed.unit_of.data[term_id(reason[k])]));
    if (!e->words.size)
        return index_vec_get(&e->of_clause, u->reason);
    add_word(&e->words, WORD_STEP, index_vec_get(&e->of_clause, u->reason));
    return writer_step(e->writer, "rup", &u->literal, 1, e->words.data, e->words.size);
}

bool certificate_write(writer *w, record *clauses, const derivation *preprocessing,
                       const choice_notes *notes)
{
    elaborator e = {.writer = w, .record = clauses, .derivation = preprocessing, .notes = notes};
    const trimmed *t = &e.trimmed;
    bool is_refuted = record_trim(&e.trimmed, clauses, w->store->nodes.size, &w->env->budget);
    if (is_refuted)
        write_preprocessing(&e);
    for (uint32_t i = 0, unit = 0; is_refuted && i < clauses->clauses.size; i++) {
        if (byte_vec_get(&t->is_needed, i))
            index_vec_set(&e.of_clause, i, write_clause(&e, i));
        for (; unit < t->units.size && t->units.data[unit].after == i; unit++)
            if (t->units.data[unit].is_needed)
                index_vec_set(&e.of_unit, unit, write_unit(&e, &t->units.data[unit]));
    }
    if (is_refuted)
        write_resolution(&e, NULL, 0, t->last_hint);
    trimmed_clear(&e.trimmed);
    index_vec *lists[] = {&e.of_step, &e.of_clause, &e.of_unit, &e.visited, &e.words};
    for (uint32_t i = 0; i < LENGTH(lists); i++)
        vec_clear(lists[i]);
    return is_refuted;
}
