#include "verifier/outputs.h"

#include "cli/tool.h"

#include <dirent.h>
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

static void refuse_if_read(const char *path, const string_vec *read)
{
    VEC_EACH (other, read)
        if (is_same_file(path, *other))
            fail("'%s' would be overwritten", *other);
}

static bool starts_with(const char *path, const char *start)
{
    char first[64] = "";
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    size_t length = fread(first, 1, sizeof first - 1, file);
    (void)fclose(file);
    return length >= strlen(start) && !memcmp(first, start, strlen(start));
}

/* A file that no run wrote is never replaced if it is C, and is not removed while it may be one
 * that the program includes. */
static void prepare_file(const char *path, const char *start, bool is_unread)
{
    struct stat status;
    if (stat(path, &status) || !S_ISREG(status.st_mode) || !status.st_size)
        return;
    const char *dot = strrchr(path, '.');
    bool is_own = starts_with(path, start);
    if (!is_own && dot && (!strcmp(dot, ".c") || !strcmp(dot, ".h") || !strcmp(dot, ".i")))
        fail("'%s' would be overwritten, and conifer did not write it", path);
    if ((is_own || is_unread) &&
        (lstat(path, &status) || (S_ISLNK(status.st_mode) ? truncate(path, 0) : remove(path))))
        fail("cannot replace '%s': %s", path, strerror(errno));
}

static void prepare_folder(const request *r, const string_vec *included)
{
    DIR *listing = mkdir(r->dump, 0777) && errno != EEXIST ? NULL : opendir(r->dump);
    if (!listing)
        fail("cannot use the folder '%s': %s", r->dump, strerror(errno));
    text path = {0};
    for (struct dirent *item = NULL; (item = readdir(listing));) {
        int length = 0;
        (void)sscanf(item->d_name, "obligation-%*[0-9].smt2%n", &length);
        if (!length || item->d_name[length])
            continue;
        path.size = 0;
        text_format(&path, "%s/%s", r->dump, item->d_name);
        refuse_if_read(text_string(&path), &r->read);
        refuse_if_read(text_string(&path), included);
        if (remove(text_string(&path)))
            fail("cannot replace '%s': %s", text_string(&path), strerror(errno));
    }
    vec_clear(&path);
    (void)closedir(listing);
}

void outputs_prepare(const request *r, const surroundings *around)
{
    const string_vec *included = &around->files;
    const char *const paths[] = {r->harness, r->witness, r->sarif}, *const starts[] = {
                                                                        HARNESS_START,
                                                                        WITNESS_START, SARIF_START};
    for (uint32_t i = 0; i < LENGTH(paths); i++) {
        refuse_if_read(paths[i], &r->read);
        refuse_if_read(paths[i], included);
        for (uint32_t k = 0; paths[i] && k < i; k++)
            if (paths[k] && !strcmp(paths[i], paths[k]))
                fail("'%s' is named for two outputs", paths[i]);
    }
    for (uint32_t i = 0; i < LENGTH(paths); i++)
        if (paths[i])
            prepare_file(paths[i], starts[i], around->has_all_files);
    if (r->dump)
        prepare_folder(r, included);
}

void outputs_write(const request *r, const report *made)
{
    const verdict *v = made->verdict;
    text out = {0}, path = {0};
    if (r->harness && v->answer == ANSWER_UNSAT) {
        report_harness(&out, made);
        write_file(r->harness, &out);
    }
    out.size = 0;
    if (r->witness && v->answer != ANSWER_UNKNOWN) {
        if (!report_witness(&out, made))
            fail("cannot read the program again for its witness: %s", strerror(errno));
        write_file(r->witness, &out);
    }
    out.size = 0;
    if (r->sarif) {
        report_sarif(&out, made);
        write_file(r->sarif, &out);
    }
    for (uint32_t i = 0; r->dump && v->answer != ANSWER_UNKNOWN && i < v->obligations.size; i++) {
        out.size = path.size = 0;
        text_format(&path, "%s/obligation-%04u.smt2", r->dump, i + 1);
        report_obligation(&out, made, &v->obligations.data[i]);
        write_file(text_string(&path), &out);
    }
    vec_clear(&out);
    vec_clear(&path);
}
