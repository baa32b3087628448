#include "base/options.h"

#include "base/spelling.h"
#include "base/strategy.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>

typedef enum option_kind {
    KIND_NUMBER,
    KIND_CHOICE,
    KIND_FLAG,
    KIND_SECONDS,
    KIND_CHAIN,
    KIND_HEADING, /* this and the next have no name */
    KIND_TUNING
} option_kind;

typedef struct option_row {
    const char *name;
    size_t offset;
    option_kind kind;
    int64_t initial, least, greatest;
    const char *choices, *help;
} option_row;

static const option_row rows[] = {
#define ROW(name, ...) {#name, offsetof(options, name), __VA_ARGS__},
#define OPTION(name, initial, least, greatest, help) \
    ROW(name, KIND_NUMBER, initial, least, greatest, NULL, help)
#define FLAG(name, initial, help) ROW(name, KIND_FLAG, initial, 0, 1, "false|true", help)
#define SWITCH(name, help) ROW(name, KIND_FLAG, SWITCH_AUTO, 0, 2, "false|true|auto", help)
#define CHOICE(name, initial, choices, help) ROW(name, KIND_CHOICE, initial, 0, 0, choices, help)
#define SECONDS(name, help) ROW(name, KIND_SECONDS, 0, 0, 0, NULL, help)
#define CHAIN(name, help) ROW(name, KIND_CHAIN, 0, 0, 0, NULL, help)
#define HEADING(title) {.kind = KIND_HEADING, .help = title},
#define TUNING {.kind = KIND_TUNING},
#include "base/options.def"
};

#define OPTIONS_EACH(row) \
    for (const option_row *row = rows; row < rows + LENGTH(rows); row++) \
        if (row->name)

static int64_t *field(options *o, const option_row *row)
{
    return (int64_t *)((char *)o + row->offset);
}

static char dashed(char c)
{
    return (char)(c == '_' ? '-' : c);
}

static const option_row *find_row(const char *name)
{
    OPTIONS_EACH (row) {
        size_t i = 0;
        while (name[i] && name[i] == dashed(row->name[i]))
            i++;
        if (!name[i] && !row->name[i])
            return row;
    }
    return NULL;
}

void options_init(options *o)
{
    *o = (options){0};
    OPTIONS_EACH (row)
        *field(o, row) = row->initial;
}

bool options_exists(const char *name)
{
    return find_row(name);
}

bool options_takes_value(const char *name)
{
    return find_row(name) && find_row(name)->kind != KIND_FLAG;
}

void options_suggest(text *out, const char *name, const char *prefix)
{
    spelling near = {.typed = name};
    OPTIONS_EACH (row)
        spelling_consider(&near, row->name);
    OPTIONS_EACH (row)
        if (!near.best && strlen(name) >= 4 && !strncmp(name, row->name, 4))
            near.best = row->name;
    if (!near.best)
        return;
    text_format(out, "; did you mean '%s", prefix);
    for (const char *c = near.best; *c; c++)
        vec_push(out, dashed(*c));
    text_add(out, "'?");
}

/* The choice at `index` and its length, or NULL past the last. */
static const char *choice_at(size_t *length, const char *choices, int64_t index)
{
    for (; index > 0 && choices; index--) {
        choices = strchr(choices, '|');
        choices = choices ? choices + 1 : NULL;
    }
    *length = choices ? strcspn(choices, "|") : 0;
    return choices;
}

static bool parse_choice(int64_t *out, const char *choices, const char *value)
{
    size_t length = 0;
    const char *choice = NULL;
    for (*out = 0; (choice = choice_at(&length, choices, *out)); ++*out)
        if (length == strlen(value) && !memcmp(choice, value, length))
            return true;
    return false;
}

static bool parse_seconds(int64_t *out, const char *value)
{
    char *end = NULL;
    double seconds = strtod(value, &end);
    if (end == value || *end || !(seconds >= 0 && seconds < 1e9))
        return false;
    *out = (int64_t)(seconds * 1000 + 0.999);
    return true;
}

static bool parse_value(int64_t *out, const option_row *row, const char *value)
{
    if (!value) {
        *out = 1;
        return row->kind == KIND_FLAG;
    }
    if (row->choices)
        return parse_choice(out, row->choices, value);
    if (row->kind == KIND_SECONDS)
        return parse_seconds(out, value);
    char *end = NULL;
    errno = 0;
    *out = strtoll(value, &end, 10);
    return isdigit((unsigned char)*value) && !*end && !errno && *out >= row->least &&
           *out <= row->greatest;
}

static bool set_chain(char *out, const option_row *row, const char *value, text *error)
{
    strategy parsed;
    if (value && strlen(value) < OPTION_TEXT_SIZE && strategy_parse(&parsed, value)) {
        memcpy(out, value, strlen(value) + 1);
        return true;
    }
    text_format(error,
                "option '%s' takes up to %d of " STRATEGY_MODULES
                " between commas, each with :degree=N or :variables=N if wanted, not '%s'",
                row->name, STRATEGY_MAX_MODULES, value ? value : "");
    return false;
}

bool options_set(options *o, const char *name, const char *value, text *error)
{
    const option_row *row = find_row(name);
    if (!row) {
        text_format(error, "unknown option '%s'", name);
        options_suggest(error, name, "");
        return false;
    }
    if (row->kind == KIND_CHAIN)
        return set_chain((char *)o + row->offset, row, value, error);
    int64_t parsed = 0;
    if (parse_value(&parsed, row, value)) {
        *field(o, row) = parsed;
        return true;
    }
    text_format(error, "option '%s' takes ", name);
    if (row->choices)
        text_format(error, "one of %s", row->choices);
    else if (row->kind == KIND_SECONDS)
        text_add(error, "a number of seconds");
    else
        text_format(error, "a whole number from %" PRId64 " to %" PRId64, row->least,
                    row->greatest);
    if (value)
        text_format(error, ", not '%s'", value);
    return false;
}

static void print_value(text *out, const option_row *row, int64_t value)
{
    if (row->choices) {
        size_t length = 0;
        const char *choice = choice_at(&length, row->choices, value);
        text_format(out, "%.*s", (int)length, choice);
    } else if (row->kind == KIND_CHAIN) {
        text_add(out, "none");
    } else if (row->kind == KIND_SECONDS && value) {
        text_format(out, "%.3f", 1e-3 * (double)value);
    } else {
        text_format(out, "%" PRId64, value);
    }
}

void options_print_value(text *out, const options *o, const char *name)
{
    const option_row *row = find_row(name);
    if (row->kind == KIND_CHAIN)
        text_format(out, "\"%s\"", (const char *)o + row->offset);
    else
        print_value(out, row, *(const int64_t *)((const char *)o + row->offset));
}

static void print_row(text *out, const option_row *row)
{
    enum { HELP_COLUMN = 26 };
    static const char *const values[] = {[KIND_NUMBER] = "=N",
                                         [KIND_CHOICE] = "=",
                                         [KIND_FLAG] = "",
                                         [KIND_SECONDS] = "=SECONDS",
                                         [KIND_CHAIN] = "=MODULE,..."};
    uint32_t start = out->size;
    text_add(out, "  --");
    for (const char *c = row->name; *c; c++)
        vec_push(out, dashed(*c));
    text_format(out, "%s%s", values[row->kind], row->kind == KIND_CHOICE ? row->choices : "");
    if (row->kind == KIND_FLAG && row->initial)
        text_add(out, "=true|false");
    int gap = HELP_COLUMN - (int)(out->size - start);
    text_format(out, "%s%*s%s", gap < 2 ? "\n" : "", gap < 2 ? HELP_COLUMN : gap, "", row->help);
    if (row->initial || row->kind == KIND_CHOICE) {
        text_add(out, " (");
        print_value(out, row, row->initial);
        text_add(out, ")");
    }
    text_add(out, "\n");
}

void options_print_help(text *out, bool all)
{
    for (const option_row *row = rows; row < rows + LENGTH(rows); row++) {
        if (row->kind == KIND_TUNING && !all)
            return;
        if (row->kind == KIND_HEADING)
            text_format(out, "\n%s:\n", row->help);
        else if (row->name)
            print_row(out, row);
    }
}
