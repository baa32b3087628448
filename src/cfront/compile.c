#include "cfront/compile.h"

#include <errno.h>
#include <llvm-c/IRReader.h>
#include <llvm-c/Linker.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { CODE = 1, MESSAGES, HEADERS, CHANNELS, NOT_STARTED = 127 };

/* These come before the user's flags. Older C has to pass. */
static const char *const defaults[] = {"-std=gnu11",
                                       "-fbracket-depth=1000",
                                       "-fcommon",
                                       "-Wno-error=implicit-function-declaration",
                                       "-Wno-error=implicit-int",
                                       "-Wno-error=int-conversion",
                                       "-Wno-error=incompatible-function-pointer-types",
                                       "-Wno-error=return-type",
                                       "-Wno-error=return-mismatch"};

/* These come after. At -O1 there are marks for lifetimes and for the types of accesses, and with no
 * passes the code is as it was written. Headers are kept from replacing functions by macros. */
static const char *const fixed[] = {"-w",
                                    "-O1",
                                    "-Xclang",
                                    "-disable-llvm-passes",
                                    "-g",
                                    "-gcolumn-info",
                                    "-c",
                                    "-emit-llvm",
                                    "-fintegrated-cc1",
                                    "-fno-crash-diagnostics",
                                    "-fno-color-diagnostics",
                                    "-fstrict-aliasing",
                                    "-fno-discard-value-names",
                                    "-ffp-contract=off",
                                    "-ftrivial-auto-var-init=uninitialized",
                                    "-fno-builtin-memcpy",
                                    "-fno-builtin-memmove",
                                    "-fno-builtin-memset",
                                    "-fno-builtin-strlen",
                                    "-U__OPTIMIZE__",
                                    "-U_FORTIFY_SOURCE",
                                    "-D__NO_CTYPE",
                                    "-D__CONIFER__",
                                    "-fno-sanitize=all",
                                    "-fsanitize-trap=all",
                                    "-Xclang",
                                    "-sys-header-deps",
                                    "-Xclang",
                                    "-header-include-file",
                                    "-Xclang",
                                    "/dev/fd/3",
                                    "-o",
                                    "-",
                                    "-xc"};

bool flags_wrap(const string_vec *flags)
{
    VEC_EACH (flag, flags)
        if (!strcmp(*flag, "-fwrapv") || !strcmp(*flag, "-fno-strict-overflow"))
            return true;
    return false;
}

/* For some targets with no system, clang would take the headers of the machine's own C library,
 * whose types have other sizes. */
static bool is_bare_target(const string_vec *flags)
{
    bool is_bare = false;
    for (uint32_t i = 0; i < flags->size; i++) {
        const char *flag = flags->data[i], *before = i ? flags->data[i - 1] : "";
        if (!strncmp(flag, "--sysroot", strlen("--sysroot")))
            return false;
        if (!strncmp(flag, "--target=", strlen("--target=")) || !strcmp(before, "-target"))
            is_bare = !strstr(flag, "linux");
    }
    return is_bare;
}

static void add_all(string_vec *list, const char *const *strings, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        strings_add(list, strings[i]);
}

/* The sanitizers mark what only the compiler knows: the types of shifts and arrays, and the
 * operations on constants that it has folded. */
static string_vec list_arguments(const front_settings *settings, const unit *u)
{
    string_vec list = {0};
    strings_add(&list, settings->compiler);
    add_all(&list, defaults, LENGTH(defaults));
    if (settings->is_32_bit)
        strings_add(&list, "-m32");
    add_all(&list, (const char *const *)u->flags.data, u->flags.size);
    add_all(&list, (const char *const *)settings->flags.data, settings->flags.size);
    strings_add(&list, is_bare_target(&list) ? "-nostdlibinc"
                                             : "-idirafter/usr/include/" LIBRARY_ARCHITECTURE);
    add_all(&list, fixed, LENGTH(fixed));
    bool is_for_all = settings->question == QUESTION_SAFETY;
    if (is_for_all)
        strings_add(&list, "-fsanitize=shift-exponent,integer-divide-by-zero,array-bounds,"
                           "vla-bound,float-cast-overflow");
    if (!settings->is_mathematical && !flags_wrap(&u->flags) && !flags_wrap(&settings->flags))
        strings_add(&list, is_for_all || settings->question == QUESTION_NO_OVERFLOW
                               ? "-fsanitize=signed-integer-overflow,shift-base"
                               : "-fsanitize=signed-integer-overflow");
    if (strcmp(settings->entry, "main") != 0)
        strings_add(&list, "-femit-all-decls");
    text flag = {0};
    text_format(&flag, "-fdebug-compilation-dir=%s", u->folder ? u->folder : ".");
    strings_add(&list, text_string(&flag));
    flag.size = 0;
    text_format(&flag, "%s%s", u->path[0] == '-' || u->path[0] == '@' ? "./" : "", u->path);
    strings_add(&list, text_string(&flag));
    vec_clear(&flag);
    vec_push(&list, NULL);
    return list;
}

static _Noreturn void become_compiler(char **arguments, const char *folder, FILE **channels)
{
    int copies[CHANNELS];
    (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (int i = CODE; i < CHANNELS; i++)
        copies[i] = dup(fileno(channels[i]));
    for (int i = CODE; i < CHANNELS; i++)
        (void)dup2(copies[i], i);
    if (!folder || !chdir(folder))
        execvp(arguments[0], arguments);
    _exit(NOT_STARTED);
}

static size_t resident_bytes(pid_t process)
{
    char path[64], line[128] = "";
    (void)snprintf(path, sizeof path, "/proc/%d/statm", process);
    FILE *file = fopen(path, "r");
    if (!file)
        return 0;
    const char *second = fgets(line, sizeof line, file) ? strchr(line, ' ') : NULL;
    (void)fclose(file);
    return second ? strtoul(second, NULL, 10) * (size_t)sysconf(_SC_PAGESIZE) : 0;
}

/* Returns its status. The limits hold for it too. */
static int wait_for(pid_t child, budget *b)
{
    int status = 0;
    while (!waitpid(child, &status, WNOHANG)) {
        if (b->memory_limit && !b->stopped && resident_bytes(child) > b->memory_limit)
            b->stopped = STOP_MEMORY;
        if (budget_poll(b))
            (void)kill(child, SIGKILL);
        (void)nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
    }
    return status;
}

static void read_whole(text *out, FILE *file)
{
    char chunk[1 << 14];
    rewind(file);
    for (size_t got = 0; (got = fread(chunk, 1, sizeof chunk, file));)
        vec_append(out, chunk, (uint32_t)got);
}

/* clang writes each name as the inside of a string literal. */
static void list_headers(string_vec *files, const text *lines, const char *folder)
{
    text path = {0};
    for (uint32_t i = 0; i < lines->size; i++) {
        if (!path.size && folder && lines->data[i] != '/')
            text_format(&path, "%s/", folder);
        if (lines->data[i] == '\n') {
            strings_add(files, text_string(&path));
            path.size = 0;
            continue;
        }
        i += lines->data[i] == '\\' && i + 1 < lines->size;
        vec_push(&path, lines->data[i]);
    }
    vec_clear(&path);
}

static reading judge(text *error, int status, const text *messages, const char *compiler,
                     const char *path)
{
    if (WIFEXITED(status) && !WEXITSTATUS(status))
        return READING_DONE;
    if (WIFEXITED(status) && WEXITSTATUS(status) == NOT_STARTED) {
        text_format(error,
                    "cannot run '%s'. Install clang 19 (on Debian or Ubuntu: apt install "
                    "clang-19), or name it with --clang=PATH",
                    compiler);
        return READING_IMPOSSIBLE;
    }
    if (WIFSIGNALED(status) || WEXITSTATUS(status) != 1)
        text_format(error, "%s: clang crashed, as it does on code that is nested very deeply",
                    path);
    else
        vec_append(error, messages->data, messages->size - (messages->size > 0));
    return READING_WRONG;
}

static reading run_compiler(text *code, string_vec *files, text *error,
                            const front_settings *settings, const unit *u, budget *b)
{
    string_vec arguments = list_arguments(settings, u);
    FILE *channels[CHANNELS] = {NULL, tmpfile(), tmpfile(), tmpfile()};
    pid_t child = channels[CODE] && channels[MESSAGES] && channels[HEADERS] ? fork() : -1;
    if (!child)
        become_compiler(arguments.data, u->folder, channels);
    reading result = READING_IMPOSSIBLE;
    if (child < 0) {
        text_format(error, "cannot start the compiler: %s", strerror(errno));
    } else {
        int status = wait_for(child, b);
        text messages = {0}, headers = {0};
        read_whole(code, channels[CODE]);
        read_whole(&messages, channels[MESSAGES]);
        read_whole(&headers, channels[HEADERS]);
        list_headers(files, &headers, u->folder);
        result = budget_poll(b) ? READING_STOPPED
                                : judge(error, status, &messages, settings->compiler, u->path);
        vec_clear(&messages);
        vec_clear(&headers);
    }
    for (int i = CODE; i < CHANNELS; i++)
        if (channels[i])
            (void)fclose(channels[i]);
    strings_clear(&arguments);
    return result;
}

static void hear(LLVMDiagnosticInfoRef diagnostic, void *said)
{
    if (LLVMGetDiagInfoSeverity(diagnostic) != LLVMDSError)
        return;
    char *message = LLVMGetDiagInfoDescription(diagnostic);
    text_add(said, message);
    LLVMDisposeMessage(message);
}

static bool add_module(LLVMModuleRef *whole, text *error, LLVMContextRef context, text *code,
                       const char *path)
{
    text said = {0};
    char *message = NULL;
    LLVMModuleRef part = NULL;
    LLVMContextSetDiagnosticHandler(context, hear, &said);
    LLVMMemoryBufferRef buffer =
        LLVMCreateMemoryBufferWithMemoryRangeCopy(text_string(code), code->size, path);
    if (LLVMParseIRInContext(context, buffer, &part, &message))
        text_format(error, "%s: the compiler did not give code of LLVM 19: %s", path, message);
    else if (!*whole)
        *whole = part;
    else if (strcmp(LLVMGetDataLayoutStr(*whole), LLVMGetDataLayoutStr(part)) != 0)
        text_format(error, "%s: it is for another target than the files before it", path);
    else if (LLVMLinkModules2(*whole, part))
        text_format(error, "%s: it cannot be linked with the files before it: %s", path,
                    text_string(&said));
    LLVMContextSetDiagnosticHandler(context, NULL, NULL);
    LLVMDisposeMessage(message);
    vec_clear(&said);
    return !error->size;
}

reading compile_units(LLVMModuleRef *out, string_vec *files, text *error, LLVMContextRef context,
                      const front_settings *settings, budget *b)
{
    LLVMModuleRef whole = NULL;
    reading result = READING_DONE;
    text code = {0};
    for (uint32_t i = 0; result == READING_DONE && i < settings->units.size; i++) {
        const unit *u = &settings->units.data[i];
        code.size = 0;
        result = run_compiler(&code, files, error, settings, u, b);
        if (result == READING_DONE && !add_module(&whole, error, context, &code, u->path))
            result = READING_WRONG;
    }
    vec_clear(&code);
    *out = whole;
    return result;
}
