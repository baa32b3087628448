#include "support.h"

#include "smtlib/commands.h"
#include "smtlib/skip.h"

typedef struct dripper {
    env *random;
    feed rest;
    uint32_t most;
} dripper;

static size_t drip(void *self, const char **piece)
{
    dripper *d = self;
    size_t wanted = 1 + env_random(d->random, d->most);
    *piece = d->rest.at;
    d->rest.at += MIN(wanted, (size_t)(d->rest.end - d->rest.at));
    return (size_t)(d->rest.at - *piece);
}

static void add_random_command(text *out, env *e)
{
    static const char *const heads[] = {"(assert ", "(assert\r\n", "( assert ", "(asserts ",
                                        "(push ",   "(assert;)\n", "(a "};
    static const char *const words[] = {"x ",    "(f 1)",      "\"(\"\";\" ", "|)\n\"|", "; (|\n",
                                        ";\"\r", "|\xc3\xa9|", "\n",          "((y))",   "\"\" "};
    static const char *const gaps[] = {"", "\n", " \t", "; (assert\n", "\r\n"};
    text_add(out, heads[env_random(e, LENGTH(heads))]);
    for (uint32_t i = env_random(e, 6); i--;)
        text_add(out, words[env_random(e, LENGTH(words))]);
    text_format(out, ")%s", gaps[env_random(e, LENGTH(gaps))]);
}

/* Lists the line and the column of each command that is no assertion. Returns how many it started.
 */
static uint32_t list_places(index_vec *out, feed input, bool skips)
{
    budget unlimited = {0};
    budget_lift(&unlimited);
    reader r = {.input = input, .budget = &unlimited};
    index_vec names = {0};
    vec_push(&names, reader_intern(&r, "assert"));
    uint32_t started = 0;
    for (; reader_start(&r); started++) {
        if (strcmp(reader_text(&r, 1), "assert") != 0) {
            vec_push(out, reader_token(&r, 0)->place.line);
            vec_push(out, reader_token(&r, 0)->place.column);
        }
        reader_finish(&r, skips);
        cr_assert(!r.error, "%s", r.error);
        if (skips)
            reader_skip_commands(&r, &names);
    }
    vec_clear(&names);
    reader_clear(&r);
    return started;
}

Test(skip, ends_where_reading_does_however_the_input_arrives)
{
    enum { SCRIPTS = 500, COMMANDS = 30 };
    env e;
    env_init(&e);
    uint32_t started = 0;
    for (uint32_t i = 0; i < SCRIPTS; i++) {
        text script = {0};
        for (uint32_t k = 0; k < COMMANDS; k++)
            add_random_command(&script, &e);
        dripper d = {&e, feed_of(script.data, script.size), 1 + i};
        index_vec read = {0}, skipped = {0};
        cr_assert(list_places(&read, d.rest, false) == COMMANDS);
        started += list_places(&skipped, (feed){.fetch = drip, .self = &d}, true);
        cr_assert(read.size == skipped.size, "%s", text_string(&script));
        for (uint32_t k = 0; k < read.size; k++)
            cr_assert(read.data[k] == skipped.data[k], "%s", text_string(&script));
        vec_clear(&read);
        vec_clear(&skipped);
        vec_clear(&script);
    }
    cr_assert(started < SCRIPTS * COMMANDS * 3 / 4);
}

static double stated_seconds(const void *self)
{
    return *(const double *)self;
}

/* Whether a query with a limit of 1,000 s is answered, if reading it has taken `spent` so far. */
static bool is_answered(double spent, double to_skip)
{
    static const char script[] = "(assert (> 2 1)) (check-sat)";
    options o;
    options_init(&o);
    o.time_limit = 1000000;
    feed input = feed_of(script, strlen(script));
    input.seconds_to_skip = stated_seconds;
    input.self = &to_skip;
    session *s = session_new(input, &o);
    s->seconds_spent = spent;
    cr_assert(!*session_step(s));
    const char *reply = session_step(s);
    bool is_sat = !strcmp(reply, "sat\n");
    cr_assert(is_sat || !strcmp(reply, "unknown\n"), "%s", reply);
    session_free(s);
    return is_sat;
}

Test(skip, reading_leaves_time_for_it_up_to_three_quarters_of_the_limit)
{
    cr_expect(is_answered(850, 0));
    cr_expect(is_answered(850, 100));
    cr_expect(!is_answered(850, 200));
    cr_expect(is_answered(200, 1e6));
    cr_expect(!is_answered(300, 1e6));
}
