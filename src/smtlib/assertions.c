/* The commands that change the assertion stack, or ask whether it is satisfiable. */
#include "smtlib/commands.h"

#include "smtlib/quantifiers.h"

#include <inttypes.h>

enum { MAX_LEVEL_DIGITS = 9 };

bool command_assert(session *s)
{
    parser *p = &s->parser;
    typed formula;
    term_mark fresh = term_store_mark(p->store);
    uint64_t quantifiers = p->quantifiers;
    if (!parse_term(&formula, p, FIRST_ARGUMENT) || !parser_expect_sort(p, &formula, SORT_BOOL) ||
        !session_bind_labels(s))
        return false;
    uint32_t name = NONE;
    VEC_EACH (label, &p->labels)
        if (label->named.term == formula.term)
            name = reader_token(&p->reader, label->at)->value;
    bool is_weaker = false, tracked = name != NONE && s->settings.produce_unsat_cores;
    term ground = p->quantifiers
                      ? quantifiers_remove(&is_weaker, p->store, formula.term, fresh, &s->reading)
                      : formula.term;
    if (!parser_pay(p, 0))
        return false;
    bool is_as_written = ground == formula.term && quantifiers == p->quantifiers;
    (is_as_written ? solver_assert : solver_assert_derived)(s->solver, ground, tracked);
    if (is_weaker && !s->omission) {
        s->omission = "unsupported";
        session_remark(s, FIRST_ARGUMENT,
                       "note: quantifiers that Skolemisation does not remove are left out, so sat "
                       "becomes unknown");
    }
    vec_push(&s->assertion_names, name);
    if (s->settings.produce_assertions) {
        text_add(&s->sources, s->sources.size ? "\n " : "");
        reader_print(&s->sources, &p->reader, FIRST_ARGUMENT);
    }
    s->has_answer = false;
    return true;
}

void session_open_scope(session *s, uint64_t depth)
{
    s->depth += depth;
    vec_push(&s->scopes,
             (scope){depth, s->solver->assertions.size, s->parser.signature.bindings.size,
                     s->sources.size, s->parser.reader.names.size,
                     term_store_mark(&s->solver->store),
                     term_store_mark(&s->parser.signature.sorts), s->omission, s->lacks_names});
}

static void return_to(session *s, const scope *to)
{
    solver_retract(s->solver, to->assertions);
    s->assertion_names.size = to->assertions;
    s->sources.size = to->sources;
    s->has_answer = false;
    s->lacks_names = s->settings.global_declarations ? s->lacks_names : to->lacks_names;
    if (s->overrun)
        session_restart_clock(s);
    if (!s->settings.global_declarations) {
        s->omission = to->omission;
        s->names_in_use = to->names;
        signature_unbind(&s->parser.signature, to->bindings);
        signature_release_sorts(&s->parser.signature, to->sorts);
        solver_release_terms(s->solver, to->terms);
    }
}

static bool read_levels(uint64_t *levels, parser *p)
{
    *levels = 1;
    if (reader_is(&p->reader, FIRST_ARGUMENT, TOKEN_CLOSE))
        return true;
    if (!parser_expect(p, FIRST_ARGUMENT, TOKEN_NUMERAL, "a numeral"))
        return false;
    const char *digits = reader_text(&p->reader, FIRST_ARGUMENT);
    *levels = strtoull(digits, NULL, 10);
    return strlen(digits) <= MAX_LEVEL_DIGITS || parser_fail(p, FIRST_ARGUMENT, "too many levels");
}

bool command_push(session *s)
{
    uint64_t levels = 0;
    if (!read_levels(&levels, &s->parser))
        return false;
    if (levels) {
        session_open_scope(s, levels);
        s->has_answer = false;
    }
    return true;
}

bool command_pop(session *s)
{
    uint64_t levels = 0;
    if (!read_levels(&levels, &s->parser))
        return false;
    if (levels > s->depth)
        return parser_fail(&s->parser, FIRST_ARGUMENT,
                           "cannot pop %" PRIu64 " of %" PRIu64 " levels", levels, s->depth);
    s->depth -= levels;
    while (levels) {
        scope *top = &vec_last(&s->scopes);
        uint64_t popped = MIN(levels, top->depth);
        return_to(s, top);
        levels -= popped;
        top->depth -= popped;
        s->scopes.size -= !top->depth;
    }
    return true;
}

bool command_reset_assertions(session *s)
{
    return_to(s, &s->scopes.data[0]);
    s->scopes.size = 1;
    s->depth = 0;
    return true;
}

static bool check(session *s, const term_vec *assumptions)
{
    static const char *const words[] = {
        [ANSWER_UNKNOWN] = "unknown", [ANSWER_SAT] = "sat", [ANSWER_UNSAT] = "unsat"};
    s->solver->certificates = s->certificates;
    s->solver->query_number = s->queries;
    uint64_t trusted = s->solver->env.stats.trusted_steps;
    s->answer = s->overrun ? ANSWER_UNKNOWN : session_solve(s, assumptions);
    s->reason_unknown = s->overrun ? s->overrun : solver_reason_unknown(s->solver);
    session_restart_clock(s);
    if (s->answer == ANSWER_SAT && s->omission) {
        s->answer = ANSWER_UNKNOWN;
        s->reason_unknown = s->omission;
    }
    if (s->answer == ANSWER_UNKNOWN)
        session_remark(s, 0, "note: the reason for unknown is %s", s->reason_unknown);
    if (s->solver->env.stats.trusted_steps > trusted)
        session_remark(s, 0, "note: the certificate has trusted steps, so it checks as partial");
    s->has_answer = true;
    s->failed_assumptions.size = 0;
    text_add(&s->reply, words[s->answer]);
    if (s->answer == ANSWER_UNSAT && s->solver->explanation.size)
        text_format(&s->reply, "\n%.*s", (int)s->solver->explanation.size - 1,
                    s->solver->explanation.data);
    if (s->answer != ANSWER_SAT || !s->solver->env.options.model)
        return true;
    text_add(&s->reply, "\n");
    return command_get_model(s);
}

bool command_check_sat(session *s)
{
    return check(s, &(term_vec){0});
}

bool command_check_sat_assuming(session *s)
{
    parser *p = &s->parser;
    term_vec assumptions = {0};
    index_vec positions = {0};
    bool ok = parser_expect(p, FIRST_ARGUMENT, TOKEN_OPEN, "a list of literals");
    for (uint32_t at = FIRST_ARGUMENT + 1; ok && !reader_is(&p->reader, at, TOKEN_CLOSE);
         at = reader_skip(&p->reader, at)) {
        typed literal = {0};
        ok = parse_term(&literal, p, at) && parser_expect_sort(p, &literal, SORT_BOOL) &&
             parser_expect_ground(p, &literal);
        vec_push(&assumptions, literal.term);
        vec_push(&positions, at);
    }
    ok = ok && check(s, &assumptions);
    for (uint32_t i = 0; ok && s->answer == ANSWER_UNSAT && i < s->solver->failed_assumptions.size;
         i++) {
        text_add(&s->failed_assumptions, i ? " " : "");
        reader_print(&s->failed_assumptions, &p->reader,
                     index_vec_get(&positions, s->solver->failed_assumptions.data[i]));
    }
    vec_clear(&assumptions);
    vec_clear(&positions);
    return ok;
}
