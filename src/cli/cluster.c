#include "cli/cluster.h"

#include "base/hash.h"
#include "cli/process.h"
#include "cli/sibling.h"
#include "cli/tool.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>

#define LIST "cubes.txt"
#define LIST_HEADING "conifer cubes: "
#define COVER "cover.txt"
#define MARK "; cube %u of %u\n"
#define QUERY "(check-sat)\n"

enum { MOST_NAMED = 10 };

void cluster_prepare(const char *folder)
{
    DIR *listing = mkdir(folder, 0777) && errno != EEXIST ? NULL : opendir(folder);
    if (!listing)
        fail("cannot use the folder '%s': %s", folder, strerror(errno));
    bool is_used = false;
    for (struct dirent *item = NULL; (item = readdir(listing));)
        is_used = is_used || after_prefix(item->d_name, "cube-") || !strcmp(item->d_name, LIST);
    (void)closedir(listing);
    if (is_used)
        fail("'%s' holds cubes already; remove it, or name another folder", folder);
}

static const char *path_of(text *path, const char *folder, uint32_t cube, const char *ending)
{
    path->size = 0;
    text_format(path, "%s/cube-%04u.smt2%s", folder, cube + 1, ending);
    return text_string(path);
}

static void add_to_list(text *list, uint32_t cube, const text *contents)
{
    text_format(list, "cube-%04u.smt2 %016" PRIx64 "\n", cube + 1,
                hash_bytes(contents->data, contents->size));
}

void cluster_write(const char *folder, partition *p)
{
    text list = {0}, path = {0};
    uint32_t common = p->problem.size;
    text_format(&list, LIST_HEADING "%u\n", p->cubes.size);
    for (uint32_t i = 0; i < p->cubes.size; i++) {
        p->problem.size = common;
        text_format(&p->problem, MARK "%s" QUERY, i + 1, p->cubes.size,
                    text_string(&p->cubes.data[i]));
        write_file(path_of(&path, folder, i, ""), &p->problem);
        add_to_list(&list, i, &p->problem);
    }
    path.size = 0;
    text_format(&path, "%s/" LIST, folder);
    write_file(text_string(&path), &list);
    vec_clear(&list);
    vec_clear(&path);
}

/* Returns false, with `errno` set, if it cannot. Lines end in LF, however they were saved. */
static bool read_whole(text *out, const char *path)
{
    out->size = 0;
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    for (int c = 0; (c = getc_unlocked(file)) != EOF;) {
        out->size -= c == '\n' && out->size && vec_last(out) == '\r';
        vec_push(out, (char)c);
    }
    bool is_read = !ferror(file);
    (void)fclose(file);
    return is_read;
}

typedef struct merger {
    const char *folder;
    options options;
    atomic_bool *interrupt;
    bool checks;
    text path, list, cube, result, notes;
    uint32_t open; /* cubes that are not known to be unsat */
} merger;

/* Returns their number, once it is sure that they are all there as they were written. */
static uint32_t check_cubes(merger *m)
{
    text_format(&m->path, "%s/" LIST, m->folder);
    if (!read_whole(&m->list, text_string(&m->path)))
        fail("cannot read '%s', which conifer cubes writes last: %s", m->path.data,
             strerror(errno));
    const char *digits = after_prefix(text_string(&m->list), LIST_HEADING);
    uint32_t count = digits ? (uint32_t)strtoul(digits, NULL, 10) : 0;
    if (!count)
        fail("%s:1: expected '" LIST_HEADING "' and their number", m->path.data);
    text_format(&m->result, LIST_HEADING "%u\n", count);
    for (uint32_t i = 0, checked = 0; i < count; i++, checked = m->result.size) {
        if (!read_whole(&m->cube, path_of(&m->path, m->folder, i, "")))
            fail("cannot read '%s': %s", m->path.data, strerror(errno));
        add_to_list(&m->result, i, &m->cube);
        if (m->result.size > m->list.size ||
            memcmp(m->result.data + checked, m->list.data + checked, m->result.size - checked) != 0)
            fail("'%s' is not the cube that " LIST " lists; split the problem again", m->path.data);
    }
    if (m->result.size != m->list.size)
        fail("%s/" LIST " lists more than its %u cubes", m->folder, count);
    return count;
}

/* Solves the cube again, with its constants held to the printed model if there is one. */
static bool confirm(merger *m, uint32_t cube, const char *model)
{
    if (!read_whole(&m->cube, path_of(&m->path, m->folder, cube, "")) ||
        m->cube.size < strlen(QUERY))
        fail("cannot read '%s': %s", m->path.data, strerror(errno));
    m->cube.size -= (uint32_t)strlen(QUERY);
    partition_pin_model(&m->cube, model);
    text_add(&m->cube, QUERY);
    session *s = session_new(feed_of(m->cube.data, m->cube.size), &m->options);
    session_watch(s, m->interrupt, process_watcher());
    bool is_sat = false;
    for (const char *reply = NULL; !is_sat && (reply = session_step(s));)
        if ((is_sat = after_prefix(reply, "sat\n")))
            write_reply("stdout", reply);
    session_free(s);
    return is_sat;
}

static void note_open(merger *m, uint32_t cube, const char *ending, const char *why)
{
    if (m->open++ < MOST_NAMED)
        text_format(&m->notes, "conifer: %s: %s\n", path_of(&m->path, m->folder, cube, ending),
                    why);
}

/* Leaves the checker's verdict in `result`, as one line. */
static bool is_proved(merger *m, const char *script)
{
    text certificate = {0};
    text_format(&certificate, "%s.proof", script);
    bool is_valid = sibling_check(&m->result, script, text_string(&certificate));
    VEC_EACH (c, &m->result)
        *c = (char)(*c == '\n' ? ' ' : *c);
    if (m->result.size)
        m->result.size--;
    else
        text_add(&m->result, "the checker has given no verdict");
    vec_clear(&certificate);
    return is_valid;
}

/* Sets the script that asks for a model of the cubes' common part outside all of them. */
static void pose_cover(text *cover, merger *m, uint32_t count)
{
    text mark = {0};
    uint32_t common = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (!read_whole(&m->cube, path_of(&m->path, m->folder, i, "")))
            fail("cannot read '%s': %s", m->path.data, strerror(errno));
        mark.size = 0;
        text_format(&mark, MARK, i + 1, count);
        const char *whole = text_string(&m->cube);
        for (const char *at = whole; !i && (at = strstr(at, text_string(&mark))); at++)
            common = at == whole || at[-1] == '\n' ? (uint32_t)(at - whole) : common;
        if (!i)
            vec_append(cover, whole, common);
        if (strncmp(whole, text_string(cover), common) != 0 ||
            !after_prefix(whole + common, text_string(&mark)) ||
            !partition_exclude_cube(cover, whole + common))
            fail("'%s' is not the common part of the cubes with some more assertions",
                 m->path.data);
    }
    text_add(cover, QUERY);
    vec_clear(&mark);
}

/* The solver proves it, and the checker judges that proof like the others. */
static void check_cover(merger *m, uint32_t count)
{
    text cover = {0}, script = {0}, certificate = {0};
    pose_cover(&cover, m, count);
    text_format(&script, "%s/" COVER, m->folder);
    text_format(&certificate, "%s/" COVER ".proof", m->folder);
    write_file(text_string(&script), &cover);
    output proof = {.path = text_string(&certificate)};
    session *s = session_new(feed_of(cover.data, cover.size), &m->options);
    session_watch(s, m->interrupt, process_watcher());
    session_certify(s, output_sink(&proof));
    bool is_unsat = false;
    for (const char *reply = NULL; (reply = session_step(s));)
        is_unsat = is_unsat || after_prefix(reply, "unsat\n");
    session_free(s);
    if (!is_unsat || !is_proved(m, text_string(&script)))
        text_format(&m->notes, "conifer: %s: the cubes are not shown to cover the problem: %s\n",
                    text_string(&script), is_unsat ? text_string(&m->result) : "it is not unsat");
    text *texts[] = {&cover, &script, &certificate, &proof.draft};
    for (uint32_t i = 0; i < LENGTH(texts); i++)
        vec_clear(texts[i]);
}

/* Returns whether it has printed `sat`. */
static bool merge_cube(merger *m, uint32_t cube)
{
    if (!read_whole(&m->result, path_of(&m->path, m->folder, cube, ".out"))) {
        note_open(m, cube, ".out", strerror(errno));
        return false;
    }
    const char *line = text_string(&m->result), *rest = NULL;
    while ((rest = after_prefix(line, "unsupported\n")))
        line = rest;
    if ((rest = after_prefix(line, "sat\n"))) {
        if (confirm(m, cube, rest))
            return true;
        note_open(m, cube, ".out", "it says sat, but that could not be confirmed");
    } else if (!after_prefix(line, "unsat\n")) {
        note_open(m, cube, ".out",
                  after_prefix(line, "unknown\n") ? "it says unknown" : "it holds no answer");
    } else if (m->checks && !is_proved(m, path_of(&m->path, m->folder, cube, ""))) {
        note_open(m, cube, ".proof", text_string(&m->result));
    }
    return false;
}

void cluster_merge(const char *folder, const options *o, bool checks, atomic_bool *interrupt)
{
    merger m = {.folder = folder, .options = *o, .interrupt = interrupt, .checks = checks};
    m.options.model = true;
    uint32_t count = check_cubes(&m);
    bool is_sat = false;
    for (uint32_t i = 0; i < count && !is_sat; i++)
        is_sat = merge_cube(&m, i);
    if (!is_sat && m.open)
        text_format(&m.notes, "conifer: %u of %u cubes are open\n", m.open, count);
    else if (!is_sat && checks)
        check_cover(&m, count);
    if (!is_sat) {
        write_reply("stdout", m.notes.size ? "unknown\n" : "unsat\n");
        (void)fputs(text_string(&m.notes), stderr);
    }
    text *texts[] = {&m.path, &m.list, &m.cube, &m.result, &m.notes};
    for (uint32_t i = 0; i < LENGTH(texts); i++)
        vec_clear(texts[i]);
}
