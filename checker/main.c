/* The `conifer-check` command. */
#include "check.h"

#include <errno.h>
#include <pthread.h>

static const char usage[] =
    "Usage: conifer-check [--query=N] PROBLEM.smt2 CERTIFICATE\n"
    "Checks that the problem's last query is unsat, or with --query, its N-th.\n"
    "Prints valid (exit 0), partial (exit 2) or invalid (exit 1), and why.\n";

typedef struct request {
    const char *paths[2];
    long query;
} request;

/* The contents, with a terminating zero, LF for CRLF, and no byte-order mark. */
static char *read_whole(const char *path)
{
    FILE *file = fopen(path, "rb");
    char *contents = NULL;
    size_t length = 0;
    for (size_t room = 1 << 16; file && !ferror(file) && !feof(file); room *= 2) {
        char *larger = allocate(room + 1, 1);
        if (contents)
            memcpy(larger, contents, length);
        free(contents);
        contents = larger;
        length += fread(contents + length, 1, room - length, file);
    }
    if (!file || !contents || ferror(file) || fclose(file))
        reject("cannot read '%s': %s", path, strerror(errno));
    if (!strncmp(contents, "\xff\xfe", 2) || !strncmp(contents, "\xfe\xff", 2))
        reject("'%s' is in UTF-16; save it as UTF-8", path);
    if (!strncmp(contents, "\x1f\x8b", 2) || !strncmp(contents, "\x28\xb5\x2f\xfd", 4))
        reject("'%s' is compressed; unpack it first", path);
    if (strlen(contents) != length)
        reject("'%s' holds a zero byte, so it is not UTF-8 text", path);
    char *out = contents;
    for (const char *in = contents; *in; in++)
        if (*in != '\r' || in[1] != '\n')
            *out++ = *in;
    *out = '\0';
    if (!strncmp(contents, "\xef\xbb\xbf", 3))
        memset(contents, ' ', 3);
    return contents;
}

static void *check(void *self)
{
    static int status = EXIT_FAILURE;
    const request *r = self;
    verdicts = stdout;
    if (!setjmp(rejection)) {
        const char *problem = read_whole(r->paths[0]);
        status = check_texts(problem, read_whole(r->paths[1]), r->query, stdout);
    }
    _Exit(fflush(stdout) ? EXIT_FAILURE : status);
}

static bool read_request(request *r, char **arguments)
{
    static const char flag[] = "--query=";
    int paths = 0;
    for (char *end = NULL; *arguments; arguments++) {
        if (!strncmp(*arguments, flag, strlen(flag))) {
            r->query = strtol(*arguments + strlen(flag), &end, 10);
            if (*end || r->query < 1)
                return false;
        } else if (paths < 2 && strncmp(*arguments, "--", 2) != 0) {
            r->paths[paths++] = *arguments;
        } else {
            return false;
        }
    }
    return paths == 2;
}

int main(int count, char **arguments)
{
    request r = {.query = LAST_QUERY};
    if (!read_request(&r, arguments + 1)) {
        bool wants_help = count == 2 && !strcmp(arguments[1], "--help");
        (void)fputs(usage, wants_help ? stdout : stderr);
        return !wants_help;
    }
    /* Terms nest deeply, and recursion keeps the code that reads them short. */
    pthread_attr_t attributes;
    pthread_t thread;
    if (!pthread_attr_init(&attributes) &&
        !pthread_attr_setstacksize(&attributes, (size_t)1 << 30) &&
        !pthread_create(&thread, &attributes, check, &r))
        pthread_join(thread, NULL);
    check(&r);
}
