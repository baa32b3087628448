#include "smtlib/partition.h"

#include "smtlib/commands.h"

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
    static const char *const names[] = {"get-",     "eval", "labels", "echo",
                                        "set-info", "exit", "apply"},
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
    if (r->is_cut || s->omission.is_lasting)
        return "it cannot be read within the limits";
    if (starts_with(r, 1, "check-sat") && !starts_with(r, 1, "check-sat-using") &&
        reader_count(r, 0) > 1)
        return "its query has assumptions; assert them, and use check-sat alone";
    if (starts_with(r, 1, "maximize") || starts_with(r, 1, "minimize") ||
        starts_with(r, 1, "assert-soft"))
        return "it has an objective, and the optimum of a cube is not that of the whole";
    if (p->has_query)
        return "it goes on after its first check-sat; cubes are made of one query";
    p->has_query = starts_with(r, 1, "check-sat");
    if (!p->has_query) {
        reader_print(&p->problem, r, 0);
        text_add(&p->problem, "\n");
    }
    return NULL;
}

const char *partition_split(partition *p, session *s, uint32_t count)
{
    if (s->parser.is_weak)
        return "its logic is a weak one";
    p->shortfall = context_split(&p->cubes, s->context, count);
    return NULL;
}

bool partition_exclude_cube(text *out, const char *commands)
{
    budget unlimited = {0};
    budget_lift(&unlimited);
    reader r = {.input = feed_of(commands, strlen(commands)), .budget = &unlimited};
    bool is_assertion = true, is_query = false;
    text_add(out, "(assert (not (and true");
    while (is_assertion && reader_start(&r)) {
        reader_finish(&r, false);
        uint32_t count = r.error || r.is_cut ? 0 : reader_count(&r, 0);
        is_assertion = count == 2 && !strcmp(reader_text(&r, 1), "assert");
        is_query = count == 1 && !strcmp(reader_text(&r, 1), "check-sat");
        text_add(out, " ");
        if (is_assertion)
            reader_print(out, &r, FIRST_ARGUMENT);
    }
    text_add(out, ")))\n");
    is_query = is_query && !reader_start(&r);
    reader_clear(&r);
    return is_query;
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
