/* The `conifer verify` command. */
#include "cli/process.h"
#include "cli/tool.h"
#include "creport/notation.h"
#include "poly/bridge.h"
#include "verifier/outputs.h"
#include "verifier/sentry.h"

#include <unistd.h>

enum { EXIT_FALSE = 10, EXIT_UNKNOWN = 11 };

typedef struct job {
    request request;
    env env;
    sentry sentry;
    bool is_watched;
} job;

static void write_json_error(const char *message)
{
    text out = {0};
    failure_listener = NULL;
    write_member(&out, "{", "error", message);
    text_add(&out, "}\n");
    write_reply("stdout", text_string(&out));
    vec_clear(&out);
}

static int deliver(job *j, report made, const stats *counted)
{
    request *r = &j->request;
    text out = {0};
    made.settings = &r->front;
    made.remark = r->remark.size ? r->remark.data : NULL;
    (r->wants_json ? report_json : report_text)(&out, &made);
    outputs_write(r, &made);
    write_reply("stdout", text_string(&out));
    if (r->options.stats)
        write_stats(counted);
    vec_clear(&out);
    return (int[]){
        [ANSWER_SAT] = EXIT_SUCCESS, [ANSWER_UNSAT] = EXIT_FALSE, [ANSWER_UNKNOWN] = EXIT_UNKNOWN}
        [made.verdict->answer];
}

/* The program and the counts may be in use on the other thread, so this verdict names no place. */
static int deliver_nothing(job *j, const char *reason)
{
    return deliver(j, (report){.verdict = &(verdict){.answer = ANSWER_UNKNOWN, .method = reason}},
                   &(stats){0});
}

static void give_up(void *self, const char *reason)
{
    _exit(deliver_nothing(self, reason));
}

/* Until now, the compiler was held to the limits by whoever waited for it. */
static void take_over(void *self, const surroundings *around)
{
    job *j = self;
    outputs_prepare(&j->request, around);
    j->sentry = (sentry){.budget = j->env.budget, .give_up = give_up, .self = j};
    j->is_watched = !j->env.budget.stopped;
    if (j->is_watched)
        sentry_post(&j->sentry);
}

static int answer_request(job *j, program *subject)
{
    const request *r = &j->request;
    surroundings around = {0};
    verdict v = {.wants_obligations = r->dump};
    text error = {0};
    reading read = front_read(subject, &around, &error, &r->front, &j->env.budget,
                              &(reader_hooks){.self = j, .compiled = take_over});
    if (read == READING_DONE)
        verify(&v, subject,
               r->front.question == QUESTION_TERMINATION ? PROPERTY_TERMINATION : PROPERTY_SAFETY,
               &j->env);
    if (j->is_watched)
        sentry_relieve(&j->sentry);
    int status = EXIT_INPUT_ERROR;
    if (read == READING_DONE) {
        status = deliver(j, (report){.program = subject, .verdict = &v, .around = &around},
                         &j->env.stats);
    } else if (read == READING_STOPPED) {
        status = deliver_nothing(j, budget_reason(&j->env.budget));
    } else if (read == READING_IMPOSSIBLE) {
        fail("%s", text_string(&error));
    } else {
        (void)fprintf(stderr, "%s\n", text_string(&error));
        if (r->wants_json)
            write_json_error(text_string(&error));
    }
    verdict_clear(&v);
    vec_clear(&error);
    surroundings_clear(&around);
    return status;
}

int main(int count, char **arguments)
{
    memory_hook_gmp();
    bridge_hook_memory();
    job j = {0};
    request *r = &j.request;
    for (int i = 1; i < count && strcmp(arguments[i], "--") != 0; i++)
        r->wants_json = r->wants_json || !strcmp(arguments[i], "--json");
    failure_listener = r->wants_json ? write_json_error : NULL;
    options_init(&r->options);
    request_read(r, count, arguments);
    j.env = (env){.options = r->options, .random = (uint64_t)r->options.seed};
    j.env.budget.interrupt = process_start();
    j.env.budget.watcher = process_watcher();
    memory_hold_reserve();
    budget_start(&j.env.budget, (uint64_t)r->options.time_limit, (uint64_t)r->options.memory_limit,
                 (uint64_t)r->options.tick_limit);

    term_store store;
    term_store_init(&store);
    store.expand_limit = (uint32_t)r->options.expand_limit;
    program subject;
    program_init(&subject, &store);
    int status = answer_request(&j, &subject);
    program_clear(&subject);
    term_store_clear(&store);
    request_clear(r);
    bridge_release_caches();
    return status;
}
