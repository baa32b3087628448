/* The literals of bit-vectors. */
#include "base/capacity.h"
#include "expr/word.h"
#include "number/bits.h"
#include "smtlib/parser.h"

static bool is_made_of(const char *digits, const char *allowed)
{
    return *digits && !digits[strspn(digits, allowed)];
}

bool parser_is_word_literal(const parser *p, uint32_t at)
{
    const reader *r = &p->reader;
    if (!reader_is(r, at, TOKEN_OPEN))
        return reader_is(r, at, TOKEN_BITS);
    return parser_is_word(p, at + 1, "_") && reader_is(r, at + 2, TOKEN_SYMBOL) &&
           !strncmp(reader_text(r, at + 2), "bv", 2) &&
           is_made_of(reader_text(r, at + 2) + 2, "0123456789");
}

static bool make_literal(expr *out, parser *p, uint32_t at, const char *digits, int base,
                         const rat *width)
{
    expr sort = word_sort(&p->builder, width);
    if (sort == NONE)
        return parser_fail_building(p, at);
    mpz_t number;
    mpz_init_set_str(number, digits, base);
    rat value = {0};
    rat_set_integer(&value, number);
    rat_wrap(&value, &value, (uint32_t)width->num);
    *out = expr_number(&p->store, &value, sort);
    rat_clear(&value);
    mpz_clear(number);
    return true;
}

bool parse_word_literal(expr *out, parser *p, uint32_t at)
{
    const reader *r = &p->reader;
    if (reader_is(r, at, TOKEN_OPEN)) {
        expr width = NONE;
        if (reader_count(r, at) != 3 || !reader_is(r, at + 3, TOKEN_NUMERAL))
            return parser_fail(p, at, "expected (_ bvNUMBER width)");
        if (strlen(reader_text(r, at + 2)) > 2 + MOST_DIGITS)
            return parser_refuse(p, at, "numbers of more than 100000 digits");
        return parse_number(&width, p, at + 3) &&
               make_literal(out, p, at, reader_text(r, at + 2) + 2, 10,
                            expr_number_of(expr_at(&p->store, width)));
    }
    const char *written = reader_text(r, at);
    bool is_hex = written[1] == 'x';
    if ((!is_hex && written[1] != 'b') ||
        !is_made_of(written + 2, is_hex ? "0123456789abcdefABCDEF" : "01"))
        return parser_fail(p, at, "expected #b and binary digits, or #x and hexadecimal ones");
    int64_t width = (int64_t)strlen(written + 2) * (is_hex ? 4 : 1);
    return make_literal(out, p, at, written + 2, is_hex ? 16 : 2, RAT(width));
}
