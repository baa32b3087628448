#include "base/strategy.h"

/* Reads one of some words between bars, and returns its place among them, or NONE. */
static uint32_t read_word(const char **source, const char *words)
{
    size_t length = strcspn(*source, ",:=");
    for (uint32_t place = 0; *words; place++) {
        size_t own = strcspn(words, "|");
        if (own == length && !memcmp(words, *source, length)) {
            *source += length;
            return place;
        }
        words += own + (words[own] == '|');
    }
    return NONE;
}

static bool read_condition(struct strategy_step *step, const char **source)
{
    uint32_t which = read_word(source, "degree|variables");
    size_t digits = which != NONE && **source == '=' ? strspn(*source + 1, "0123456789") : 0;
    if (!digits || digits > 9)
        return false;
    *(which ? &step->max_variables : &step->max_degree) = (uint32_t)strtoul(*source + 1, NULL, 10);
    *source += 1 + digits;
    return true;
}

bool strategy_parse(strategy *out, const char *source)
{
    for (out->size = 0; *source; out->size++) {
        if (out->size == STRATEGY_MAX_MODULES || (out->size && *source++ != ','))
            return false;
        struct strategy_step *step = &out->steps[out->size];
        *step = (struct strategy_step){read_word(&source, STRATEGY_MODULES), NONE, NONE};
        if (step->module == NONE)
            return false;
        while (*source == ':') {
            source++;
            if (!read_condition(step, &source))
                return false;
        }
    }
    return true;
}
