#include "smtlib/partition.h"

#include "smtlib/commands.h"
#include "solver/cubes.h"
#include "term/expand.h"
#include "term/print.h"
#include "term/relation.h"

void partition_clear(partition *p)
{
    vec_clear(&p->problem);
    VEC_EACH (cube, &p->cubes)
        vec_clear(cube);
    vec_clear(&p->cubes);
}

static bool starts_with(const reader *r, uint32_t at, const char *prefix)
{
    return at < r->tokens.size && !strncmp(reader_text(r, at), prefix, strlen(prefix));
}

/* Whether the command has to do with replies, and not with the problem. */
static bool only_talks(const reader *r)
{
    static const char *const names[] = {"get-", "eval", "echo", "set-info", "exit"},
                             *const keywords[] = {":print-success", ":smtlib2", ":regular-output",
                                                  ":diagnostic-output"};
    bool talks = false;
    for (uint32_t i = 0; i < LENGTH(names); i++)
        talks = talks || starts_with(r, 1, names[i]);
    for (uint32_t i = 0; starts_with(r, 1, "set-option") && i < LENGTH(keywords); i++)
        talks = talks || starts_with(r, FIRST_ARGUMENT, keywords[i]);
    return talks;
}

const char *partition_record(partition *p, session *s)
{
    const reader *r = &s->parser.reader;
    if (s->had_errors || only_talks(r))
        return NULL;
    if (r->is_cut || s->overrun)
        return "it cannot be read within the limits";
    if (starts_with(r, 1, "check-sat-assuming"))
        return "it has check-sat-assuming; assert the assumptions and use check-sat";
    if (p->has_query)
        return "it goes on after its first check-sat; cubes are made of one query";
    p->has_query = starts_with(r, 1, "check-sat");
    if (!p->has_query) {
        reader_print(&p->problem, r, 0);
        text_add(&p->problem, "\n");
    }
    return NULL;
}

static void print_atom(text *out, const term_store *store, term atom)
{
    const term_node *node = term_at(store, atom);
    if (!kind_is_comparison(node->kind)) {
        print_term(out, store, atom);
        return;
    }
    budget unlimited = {0};
    budget_lift(&unlimited);
    ring polynomials;
    term_vec leaves = {0};
    ring_init(&polynomials, &unlimited);
    mpoly p = {0};
    term_expand_over(&p, &polynomials, store, node->args[0], &leaves);
    print_relation(out, &(notation){&polynomials, store, leaves.data, false}, &p,
                   node->kind == KIND_ZERO);
    linear_clear(&p);
    ring_clear(&polynomials);
    vec_clear(&leaves);
}

const char *partition_split(partition *p, session *s, uint32_t count)
{
    if (s->solver->store.is_weak)
        return "its logic is a weak one";
    cube_list cubes = {0};
    session_start_budget(s);
    cubes_split(&cubes, s->solver, count);
    p->shortfall = s->solver->env.budget.stopped ? solver_reason_unknown(s->solver) : NULL;
    VEC_EACH (cube, &cubes) {
        text out = {0};
        VEC_EACH (literal, cube) {
            text_add(&out, term_is_negated(*literal) ? "(assert (not " : "(assert ");
            print_atom(&out, &s->solver->store, term_positive(*literal));
            text_add(&out, term_is_negated(*literal) ? "))\n" : ")\n");
        }
        vec_push(&p->cubes, out);
    }
    cube_list_clear(&cubes);
    return NULL;
}

/* (define-fun name () sort value) */
static void pin_constant(text *out, const reader *r, uint32_t at)
{
    enum { NAME = 2, PARAMETERS, SORT = PARAMETERS + 2, VALUE };
    if (!reader_is(r, at, TOKEN_OPEN) || reader_count(r, at) != 5 ||
        !starts_with(r, at + 1, "define-fun") || !reader_is(r, at + NAME, TOKEN_SYMBOL) ||
        !reader_is(r, at + PARAMETERS + 1, TOKEN_CLOSE) || !reader_is(r, at + SORT, TOKEN_SYMBOL))
        return;
    bool is_root = reader_is(r, at + VALUE, TOKEN_OPEN) && reader_count(r, at + VALUE) == 3 &&
                   starts_with(r, at + VALUE + 1, "root-obj");
    text_add(out, is_root ? "(assert (let ((x " : "(assert (= ");
    reader_print(out, r, at + NAME);
    text_add(out, is_root ? ")) (= 0 " : " ");
    reader_print(out, r, at + VALUE + (is_root ? 2 : 0));
    text_add(out, is_root ? ")))\n" : "))\n");
}

void partition_pin_model(text *out, const char *printed)
{
    budget unlimited = {0};
    budget_lift(&unlimited);
    reader r = {.input = feed_of(printed, strlen(printed)), .budget = &unlimited};
    if (reader_start(&r)) {
        reader_finish(&r, false);
        for (uint32_t at = 1; !r.error && !r.is_cut && !reader_is(&r, at, TOKEN_CLOSE);
             at = reader_skip(&r, at))
            pin_constant(out, &r, at);
    }
    reader_clear(&r);
}
