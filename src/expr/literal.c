#include "expr/literal.h"

#include <ctype.h>

static bool is_reserved(const char *name)
{
    static const char *const words[] = {"!",       "_",           "as",      "let",    "exists",
                                        "forall",  "match",       "par",     "lambda", "BINARY",
                                        "DECIMAL", "HEXADECIMAL", "NUMERAL", "STRING", "assert",
                                        "echo",    "exit",        "pop",     "push",   "reset"};
    static const char *const commands[] = {"check-sat", "declare-", "define-",
                                           "get-",      "reset-",   "set-"};
    for (uint32_t i = 0; i < LENGTH(commands); i++)
        if (!strncmp(name, commands[i], strlen(commands[i])))
            return true;
    for (uint32_t i = 0; i < LENGTH(words); i++)
        if (!strcmp(name, words[i]))
            return true;
    return false;
}

void print_symbol(text *out, const char *name)
{
    bool simple = *name && !isdigit((unsigned char)name[*name == '-']) && !is_reserved(name);
    for (const char *c = name; simple && *c; c++)
        simple = (isascii(*c) && isalnum((unsigned char)*c)) || strchr("~!@$%^&*_-+=<>.?/", *c);
    text_add(out, simple ? "" : "|");
    for (const char *c = name; *c; c++) {
        if (*c == '|')
            text_add(out, "%7c");
        else
            vec_push(out, *c);
    }
    text_add(out, simple ? "" : "|");
}

void print_number(text *out, const rat *value, bool is_real)
{
    const char *point = is_real ? ".0" : "";
    rat part = {0};
    text_add(out, rat_sign(value) < 0 ? "(- " : "");
    text_add(out, rat_is_int(value) ? "" : "(/ ");
    rat_numerator(&part, value);
    rat_abs(&part, &part);
    rat_print(out, &part);
    text_add(out, point);
    if (!rat_is_int(value)) {
        rat_denominator(&part, value);
        text_add(out, " ");
        rat_print(out, &part);
        text_format(out, "%s)", point);
    }
    text_add(out, rat_sign(value) < 0 ? ")" : "");
    rat_clear(&part);
}

static void print_root(text *out, const algebraic *root)
{
    text_add(out, "(root-obj (+");
    for (uint32_t i = root->coefs.size; i--;) {
        const rat *coef = &root->coefs.data[i];
        bool scaled = i && !rat_is_one(coef);
        if (rat_is_zero(coef))
            continue;
        text_add(out, scaled ? " (* " : " ");
        if (scaled || !i)
            print_number(out, coef, false);
        text_add(out, scaled ? " " : "");
        if (i > 1)
            text_format(out, "(^ x %u)", i);
        else
            text_add(out, i ? "x" : "");
        text_add(out, scaled ? ")" : "");
    }
    text_format(out, ") %u)", root->index + 1);
}

static void print_decimal(text *out, const real *value, uint32_t decimals, budget *b)
{
    bool negative = real_cmp(value, &(real){0}, b) < 0;
    rat scale = {0}, digits = {0};
    rat_pow(&scale, RAT(10), decimals);
    real_scaled_floor(&digits, value, &scale, b);
    rat_div(&scale, &digits, &scale);
    bool exact = !value->root && rat_equal(&scale, &value->rational);
    rat_add(&digits, &digits, RAT(negative && !exact));
    rat_abs(&digits, &digits);
    text all = {0};
    rat_print(&all, &digits);
    if (all.size <= decimals) {
        uint32_t length = all.size;
        vec_fill(&all, decimals + 1, '0');
        memmove(all.data + all.size - length, all.data, length);
        memset(all.data, '0', all.size - length);
    }
    uint32_t whole = all.size - decimals;
    while (exact && all.size > whole + 1 && vec_last(&all) == '0')
        all.size--;
    const char *string = text_string(&all);
    text_format(out, "%s%.*s.%s%s%s", negative ? "(- " : "", (int)whole, string, string + whole,
                exact ? "" : "?", negative ? ")" : "");
    vec_clear(&all);
    rat_clear(&scale);
    rat_clear(&digits);
}

void print_real(text *out, const real *value, uint32_t decimals, budget *b)
{
    if (decimals)
        print_decimal(out, value, decimals, b);
    else if (value->root)
        print_root(out, value->root);
    else
        print_number(out, &value->rational, true);
}

void print_truth(text *out, const real *value, uint32_t decimals, budget *b)
{
    (void)decimals;
    (void)b;
    text_add(out, real_is_zero(value) ? "false" : "true");
}

void print_integer(text *out, const real *value, uint32_t decimals, budget *b)
{
    (void)decimals;
    (void)b;
    print_number(out, &value->rational, false);
}
