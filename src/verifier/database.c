/* compile_commands.json. Its commands are never run. Only the flags that bear on what the C means
 * are kept, as the rest may be another compiler's, or may write files. */
#include "verifier/request.h"

#include "cli/tool.h"

#include <errno.h>
#include <jansson.h>

/* Each of the first may have its value in the next word. */
static const char *const with_values[] = {
    "-D",       "-U",        "-I",        "-isystem", "-iquote",  "-idirafter", "-include",
    "-imacros", "-isysroot", "--sysroot", "-target",  "--target", NULL};
static const char *const prefixes[] = {"-std=",
                                       "--std=",
                                       "-ansi",
                                       "-nostdinc",
                                       "-m32",
                                       "-m64",
                                       "-mx32",
                                       "-mcpu=",
                                       "-mmcu=",
                                       "-mthumb",
                                       "-mabi=",
                                       "-mfloat-abi=",
                                       "-mbig-endian",
                                       "-mlittle-endian",
                                       "-mms-bitfields",
                                       "-funsigned-char",
                                       "-fsigned-char",
                                       "-fno-unsigned-char",
                                       "-fno-signed-char",
                                       "-fshort-enums",
                                       "-fno-short-enums",
                                       "-fshort-wchar",
                                       "-fpack-struct",
                                       "-fwrapv",
                                       "-fno-strict-overflow",
                                       "-ffreestanding",
                                       "-fms-extensions",
                                       "-fgnu89-inline",
                                       "-pthread",
                                       NULL};

/* Splits a command as a shell does, and expands nothing. */
static void split_command(string_vec *words, const char *at)
{
    text word_so_far = {0};
    while (*(at += strspn(at, " \t\r\n"))) {
        word_so_far.size = 0;
        for (char quote = 0; *at && (quote || !strchr(" \t\r\n", *at)); at++) {
            if (quote ? *at == quote : *at == '"' || *at == '\'') {
                quote = (char)(quote ? 0 : *at);
                continue;
            }
            at += *at == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\$`", at[1])));
            vec_push(&word_so_far, *at);
        }
        strings_add(words, text_string(&word_so_far));
    }
    vec_clear(&word_so_far);
}

static const char *prefix_among(const char *flag, const char *const *list)
{
    while (*list && !after_prefix(flag, *list))
        list++;
    return *list;
}

/* A cross compiler has its target in its name, as arm-none-eabi-gcc has. */
static void add_target(string_vec *flags, const char *compiler)
{
    const char *name = strrchr(compiler, '/') ? strrchr(compiler, '/') + 1 : compiler,
               *end = strstr(name, "-gcc");
    text flag = {0};
    if (end) {
        text_format(&flag, "--target=%.*s", (int)(end - name), name);
        strings_add(flags, text_string(&flag));
    }
    vec_clear(&flag);
}

/* A build for release turns the assertions off, which are what is to be verified. */
static string_vec choose_flags(const string_vec *words)
{
    string_vec flags = {0};
    for (uint32_t i = 0; i < words->size; i++) {
        const char *own = words->data[i], *takes_value = prefix_among(own, with_values);
        if (own[0] != '-' && (!i || (i == 1 && !flags.size)))
            add_target(&flags, own);
        if (!strcmp(own, "-Xclang") || !strcmp(own, "-include-pch")) {
            i++;
            continue;
        }
        if (takes_value || prefix_among(own, prefixes))
            strings_add(&flags, own);
        if (takes_value && !strcmp(own, takes_value) && i + 1 < words->size)
            strings_add(&flags, words->data[++i]);
    }
    strings_add(&flags, "-UNDEBUG");
    return flags;
}

static bool is_wanted(const request *r, const char *path, const string_vec *chosen)
{
    const char *dot = strrchr(path, '.');
    bool is = !chosen->size && dot && !strcmp(dot, ".c");
    VEC_EACH (each, chosen)
        is = is || is_same_file(*each, path);
    VEC_EACH (u, &r->front.units)
        is = is && !is_same_file(u->path, path);
    return is;
}

static void read_entry(request *r, const char *database, size_t number, const json_t *entry,
                       const string_vec *chosen)
{
    const char *folder = json_string_value(json_object_get(entry, "directory")),
               *file = json_string_value(json_object_get(entry, "file")),
               *command = json_string_value(json_object_get(entry, "command"));
    const json_t *arguments = json_object_get(entry, "arguments");
    if (!folder || !file || (!command && !json_is_array(arguments)))
        fail("%s: entry %zu needs a directory, a file, and a command or arguments", database,
             number + 1);
    text given = path_beside(database, folder), path = {0};
    char *whole = realpath(text_string(&given), NULL);
    if (!whole)
        fail("%s: entry %zu: cannot use the directory '%s': %s", database, number + 1, folder,
             strerror(errno));
    text_format(&path, "%s%s%s", file[0] == '/' ? "" : whole, file[0] == '/' ? "" : "/", file);
    char *plain = strstr(file, "..") ? realpath(text_string(&path), NULL) : NULL;
    path.size = plain ? 0 : path.size;
    text_add(&path, plain ? plain : "");
    free(plain);
    string_vec words = {0};
    for (size_t i = 0; i < json_array_size(arguments); i++) {
        if (!json_is_string(json_array_get(arguments, i)))
            fail("%s: entry %zu has an argument that is no string", database, number + 1);
        strings_add(&words, json_string_value(json_array_get(arguments, i)));
    }
    if (!words.size && command)
        split_command(&words, command);
    if (is_wanted(r, text_string(&path), chosen))
        request_add_unit(r, text_string(&path), whole, choose_flags(&words));
    else
        strings_add(&r->read, text_string(&path));
    strings_clear(&words);
    free(whole);
    vec_clear(&given);
    vec_clear(&path);
}

void read_database(request *r, const char *path, const string_vec *chosen)
{
    text whole = request_read_file(r, path);
    json_error_t error;
    json_t *entries = json_loadb(text_string(&whole), whole.size, 0, &error);
    if (!entries)
        fail("%s:%d:%d: %s", path, error.line, error.column, error.text);
    for (size_t i = 0; i < json_array_size(entries); i++)
        read_entry(r, path, i, json_array_get(entries, i), chosen);
    VEC_EACH (each, chosen) {
        bool is_found = false;
        VEC_EACH (u, &r->front.units)
            is_found = is_found || is_same_file(u->path, *each);
        if (!is_found)
            fail("%s has no command for '%s'", path, *each);
    }
    if (!r->front.units.size)
        fail("%s has no command for a C file", path);
    json_decref(entries);
    vec_clear(&whole);
}
