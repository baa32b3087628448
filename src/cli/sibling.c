#include "cli/sibling.h"

#include "cli/tool.h"

#include <errno.h>
#include <limits.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

void sibling_path(text *out, const char *name)
{
    char own[PATH_MAX] = "";
    const char *slash =
        readlink("/proc/self/exe", own, sizeof own - 1) > 0 ? strrchr(own, '/') : NULL;
    text_format(out, "%.*s%s", slash ? (int)(slash + 1 - own) : 0, own, name);
}

/* Returns the end of a pipe from its standard output. */
static int start(pid_t *child, char *const *arguments)
{
    int ends[2] = {-1, -1};
    posix_spawn_file_actions_t actions;
    int error = pipe(ends) ? errno : posix_spawn_file_actions_init(&actions);
    error = error ? error : posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    error = error ? error : posix_spawnp(child, arguments[0], &actions, NULL, arguments, environ);
    if (error)
        fail("cannot start '%s': %s", arguments[0], strerror(error));
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    return ends[0];
}

bool sibling_check(text *verdict, const char *script, const char *certificate)
{
    text words[3] = {{0}};
    sibling_path(&words[0], "conifer-check");
    /* A path must not pass for a flag. */
    text_format(&words[1], "%s%s", *script == '-' ? "./" : "", script);
    text_format(&words[2], "%s%s", *certificate == '-' ? "./" : "", certificate);
    char *arguments[LENGTH(words) + 1] = {NULL}, block[256];
    for (uint32_t i = 0; i < LENGTH(words); i++)
        arguments[i] = (char *)text_string(&words[i]);
    pid_t child = 0;
    int from = start(&child, arguments), status = -1;
    verdict->size = 0;
    for (ssize_t count = 0; (count = read(from, block, sizeof block)) > 0;)
        vec_append(verdict, block, (uint32_t)count);
    close(from);
    waitpid(child, &status, 0);
    for (uint32_t i = 0; i < LENGTH(words); i++)
        vec_clear(&words[i]);
    return !status && after_prefix(text_string(verdict), "valid\n");
}
