/* The commands that say what the assertions imply: as a formula, or as the body of a loop. */
#include "smtlib/commands.h"

#include "consequence/transition.h"
#include "term/build.h"
#include "term/expand.h"
#include "term/print.h"
#include "term/relation.h"
#include "weak/strengthen.h"

static bool is_number(const binding *b)
{
    return b && b->kind == BOUND_DECLARED && !b->arity && sort_is_arithmetic(b->sort);
}

static const binding *find_name(session *s, const char *name)
{
    return signature_find(&s->parser.signature, reader_intern(&s->parser.reader, name), false);
}

static void start(session *s)
{
    session_start_budget(s);
    s->solver->env.random = (uint64_t)s->solver->env.options.seed;
    s->shortfall = NULL;
}

static void finish(session *s, bool is_complete)
{
    s->solver->env.stats.ticks += s->solver->env.budget.ticks;
    if (!is_complete || s->omission)
        s->shortfall = is_complete ? s->omission : solver_reason_unknown(s->solver);
}

/* The subjects are freed. With `all`, they are the declared numbers. */
static void print_consequences(session *s, term_vec *subjects, bool all)
{
    solver *v = s->solver;
    consequence_query q = {.subjects = *subjects};
    VEC_EACH (b, &s->parser.signature.bindings)
        if (all && is_number(b))
            vec_push(&q.subjects, b->value);
    index_vec_normalise(&q.subjects);
    start(s);
    vec_append(&q.formulas, v->assertions.data, v->assertions.size);
    if (v->env.options.strengthen)
        strengthen(&q.formulas, &v->env, &v->store);
    consequences c;
    consequences_find(&c, &v->env, &v->store, &q);
    finish(s, c.is_complete);
    print_conjunction(&s->reply,
                      &(notation){&c.ring, &v->store, q.subjects.data, v->env.options.pretty},
                      &c.relations.equations, &c.relations.inequalities);
    consequences_clear(&c);
    consequence_query_clear(&q);
}

static bool add_subject(term_vec *subjects, session *s, const char *name, uint32_t at)
{
    const binding *b = find_name(s, name);
    if (!is_number(b))
        return parser_fail(&s->parser, at, "'%s' is not a declared constant of sort Int or Real",
                           name);
    vec_push(subjects, b->value);
    return true;
}

/* Marks a reply that is not the strongest, in a way that leaves it a term. */
static void annotate(session *s)
{
    if (!s->shortfall)
        return;
    text reply = {0};
    text_format(&reply,
                s->solver->env.options.pretty ? "%s\nincomplete: %s" : "(! %s :incomplete %s)",
                text_string(&s->reply), s->shortfall);
    SWAP(reply, s->reply);
    vec_clear(&reply);
}

bool command_get_consequences(session *s)
{
    parser *p = &s->parser;
    bool all = reader_is(&p->reader, FIRST_ARGUMENT, TOKEN_CLOSE),
         ok = all || parser_expect(p, FIRST_ARGUMENT, TOKEN_OPEN, "a list of variables");
    term_vec subjects = {0};
    for (uint32_t at = FIRST_ARGUMENT + 1; ok && !all && !reader_is(&p->reader, at, TOKEN_CLOSE);
         at++)
        ok = parser_expect(p, at, TOKEN_SYMBOL, "a variable") &&
             add_subject(&subjects, s, reader_text(&p->reader, at), at);
    if (!ok) {
        vec_clear(&subjects);
        return false;
    }
    print_consequences(s, &subjects, all);
    annotate(s);
    return true;
}

static deduction conclude(session *s, bool ok)
{
    if (!ok)
        return (deduction){.error = text_string(&s->parser.error)};
    text_add(&s->reply, "\n");
    return (deduction){.result = text_string(&s->reply), .shortfall = s->shortfall};
}

deduction session_consequences(session *s, const char *names)
{
    s->reply.size = 0;
    term_vec subjects = {0};
    text name = {0};
    bool ok = true, quoted = false;
    for (const char *c = names; ok && c; c = *c ? c + 1 : NULL) {
        if (*c == '|') {
            quoted = !quoted;
        } else if (*c && (quoted || *c != ',')) {
            vec_push(&name, *c);
        } else {
            ok = !*names || add_subject(&subjects, s, text_string(&name), NONE);
            name.size = 0;
        }
    }
    vec_clear(&name);
    if (ok)
        print_consequences(s, &subjects, !names);
    else
        vec_clear(&subjects);
    return conclude(s, ok);
}

/* Pairs each x with |x'|. */
static bool read_loop(state_space *space, transition *body, session *s)
{
    text name = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < s->parser.signature.bindings.size; i++) {
        const binding *b = &s->parser.signature.bindings.data[i];
        name.size = 0;
        text_add(&name, s->parser.reader.names.data[b->name]);
        if (!is_number(b) || !name.size || vec_pop(&name) != '\'')
            continue;
        const binding *before = find_name(s, text_string(&name));
        ok =
            is_number(before) && before->sort == b->sort && (!name.size || vec_last(&name) != '\'');
        if (!ok) {
            parser_fail(&s->parser, NONE,
                        "|%s'| needs a constant '%s' of the same sort, with no prime",
                        text_string(&name), text_string(&name));
            break;
        }
        vec_push(&space->vars, before->value);
        vec_push(&body->post, b->value);
    }
    vec_clear(&name);
    return ok && (space->vars.size ||
                  parser_fail(&s->parser, NONE, "no state: declare a pair such as x and |x'|"));
}

static term new_counter(session *s)
{
    text name = {0};
    text_add(&name, "t");
    for (uint32_t i = 1; find_name(s, text_string(&name)); i++) {
        name.size = 0;
        text_format(&name, "t%u", i);
    }
    term count = term_new_var(&s->solver->store, SORT_INT, text_string(&name));
    vec_clear(&name);
    return count;
}

static void print_summary(session *s, const state_space *space, const transition *body)
{
    term_store *store = space->store;
    start(s);
    recurrences r;
    recurrences_find(&r, space, body);
    finish(s, r.found.is_complete);
    budget_lift(&space->env->budget);
    term count = new_counter(s);
    term_vec parts = {0};
    term_list_conjuncts(&parts, store, recurrences_after(&r, space, body->post.data, count));
    ring polynomials;
    term_vec leaves = {0};
    ring_init(&polynomials, &space->env->budget);
    vec_push(&leaves, count);
    vec_append(&leaves, space->vars.data, space->vars.size);
    vec_append(&leaves, body->post.data, body->post.size);
    polyhedron relations = {0};
    VEC_EACH (part, &parts) {
        mpoly p = {0};
        mpoly_vec *list =
            term_is(store, *part, KIND_ZERO) ? &relations.equations : &relations.inequalities;
        if (term_expand_over(&p, &polynomials, store, term_at(store, *part)->args[0], &leaves))
            vec_push(list, p);
    }
    notation style = {&polynomials, store, leaves.data, space->env->options.pretty};
    const char *name = store->names.data[term_at(store, count)->symbol];
    text_format(&s->reply, style.is_infix ? "after %s iterations:\n" : "(exists ((%s Int))\n",
                name);
    print_conjunction(&s->reply, &style, &relations.equations, &relations.inequalities);
    text_add(&s->reply, style.is_infix ? "" : ")");
    polyhedron_clear(&relations);
    ring_clear(&polynomials);
    vec_clear(&leaves);
    vec_clear(&parts);
    recurrences_clear(&r);
}

deduction session_summary(session *s)
{
    solver *v = s->solver;
    s->reply.size = 0;
    state_space space = {.env = &v->env, .store = &v->store};
    transition body = {.guard = term_and(&v->store, v->assertions.data, v->assertions.size)};
    bool ok = read_loop(&space, &body, s);
    if (ok)
        print_summary(s, &space, &body);
    vec_clear(&space.vars);
    transition_clear(&body);
    return conclude(s, ok);
}
