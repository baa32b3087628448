#include "smtlib/z3_options.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>

enum { TICKS_PER_RLIMIT = 100, Z3_DECIMALS = 10 };

bool z3_is_named(const char *name, const char *wanted)
{
    while (*name && tolower((unsigned char)(*name == '-' ? '_' : *name)) == *wanted) {
        name++;
        wanted++;
    }
    return !*name && !*wanted;
}

static const struct number_row {
    const char *name;
    size_t offset;
    int64_t scale, greatest; /* a larger value is Z3's way to say "no limit" */
} numbers[] = {
    {"timeout", offsetof(options, time_limit), 1, UINT32_MAX - 1},
    {"smt.timeout", offsetof(options, time_limit), 1, UINT32_MAX - 1},
    {"soft_timeout", offsetof(options, time_limit), 1, UINT32_MAX - 1},
    {"rlimit", offsetof(options, tick_limit), TICKS_PER_RLIMIT, UINT32_MAX - 1},
    {"memory_max_size", offsetof(options, memory_limit), 1, 1 << 30},
    {"smt.random_seed", offsetof(options, seed), 1, INT64_MAX},
};

static z3_outcome set_number(options *o, const struct number_row *row, const char *value,
                             text *error)
{
    char *end = NULL;
    errno = 0;
    int64_t number = strtoll(value, &end, 10);
    if (!isdigit((unsigned char)*value) || *end) {
        text_format(error, "'%s' takes a whole number, not '%s'", row->name, value);
        return Z3_BAD_VALUE;
    }
    *(int64_t *)((char *)o + row->offset) =
        errno || number > row->greatest ? 0 : number * row->scale;
    return Z3_APPLIED;
}

z3_outcome z3_option_set(options *o, const char *name, const char *value, text *error)
{
    static const char *const plain[] = {"auto_config", "encoding",   "mbqi",    "model",  "proof",
                                        "trace",       "type_check", "verbose", "warning"};
    for (uint32_t i = 0; i < LENGTH(numbers); i++)
        if (z3_is_named(name, numbers[i].name))
            return set_number(o, &numbers[i], value, error);
    if (z3_is_named(name, "dump_models"))
        return options_set(o, "model", value, error) ? Z3_APPLIED : Z3_BAD_VALUE;
    if (z3_is_named(name, "opt.priority"))
        return options_set(o, "priority", value, error) ? Z3_APPLIED : Z3_BAD_VALUE;
    if (z3_is_named(name, "pp.decimal")) {
        o->decimals = strcmp(value, "true") ? 0 : Z3_DECIMALS;
        return Z3_APPLIED;
    }
    /* That would leave the division of bit-vectors by zero open. */
    if (z3_is_named(name, "rewriter.hi_div0") && strcmp(value, "true") != 0)
        return Z3_UNKNOWN;
    for (uint32_t i = 0; i < LENGTH(plain); i++)
        if (z3_is_named(name, plain[i]))
            return Z3_IGNORED;
    return strpbrk(name, "._") ? Z3_IGNORED : Z3_UNKNOWN;
}

const char *z3_reason_unknown(const char *reason)
{
    static const char *const words[][2] = {{"timeout", "timeout"},
                                           {"memout", "memout"},
                                           {"resourceout", "\"max. resource limit exceeded\""},
                                           {"interrupted", "canceled"}};
    for (uint32_t i = 0; reason && i < LENGTH(words); i++)
        if (!strcmp(reason, words[i][0]))
            return words[i][1];
    return reason ? "incomplete" : "\"\"";
}

uint64_t z3_resource_count(uint64_t ticks)
{
    return MIN(ticks / TICKS_PER_RLIMIT, INT32_MAX);
}
