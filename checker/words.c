/* The operators of bit-vectors. Each is the natural number that its bits spell. */
#include "script.h"

static const typed failure = {ABSENT, BOOLEAN};

static int zero(void)
{
    return make_integer(0);
}

static int wrap(int a, int width)
{
    return reduce_remainder(make_low_bits(a, width));
}

static int invert(int a, int width)
{
    return make_sum(make_power_of_two(width, -1), -1, a);
}

static int is_negative(int a, int width)
{
    return make_at_least(a, make_power_of_two(width - 1, 0));
}

static int as_bit(int formula)
{
    return make_ite(formula, make_integer(1), zero());
}

static int as_signed(int a, int width)
{
    return make_sum(a, -1, make_shift_left(as_bit(is_negative(a, width)), width));
}

static int negate(int a, int width)
{
    return wrap(make_sum(zero(), -1, a), width);
}

/* By 0, the quotient is all ones and the remainder is the dividend. */
static int divide_unsigned(shape s, int a, int b, int width)
{
    int by_zero = make_equal(b, zero());
    if (a == b || a == zero())
        return s == DIV ? make_ite(by_zero, make_power_of_two(width, -1), make_integer(a == b))
                        : zero();
    return make_ite(by_zero, s == DIV ? make_power_of_two(width, -1) : a, make_division(s, a, b));
}

static int magnitude(int a, int width)
{
    return make_ite(is_negative(a, width), make_sum(make_power_of_two(width, 0), -1, a), a);
}

static int divide_signed(const char *name, int a, int b, int width)
{
    bool is_quotient = !strcmp(name, "bvsdiv");
    int first = is_negative(a, width), agree = make_equal(first, is_negative(b, width)),
        size = divide_unsigned(is_quotient ? DIV : MOD, magnitude(a, width), magnitude(b, width),
                               width),
        result = make_ite(is_quotient ? agree ^ 1 : first, negate(size, width), size);
    if (strcmp(name, "bvsmod") != 0)
        return result;
    return make_ite(make_or((int[]){agree, make_equal(size, zero())}, 2), result,
                    wrap(make_sum(result, 1, b), width));
}

/* A distance below the width has one stage for each of its bits. */
static int shift(const char *name, int a, int b, int width)
{
    int (*move)(int, int) = strcmp(name, "bvshl") ? make_shift_right : make_shift_left;
    int is_far = make_at_least(b, make_integer(width)), fill = zero();
    if (!strcmp(name, "bvashr")) {
        fill = make_ite(is_negative(a, width), make_power_of_two(width, -1), fill);
        a = as_signed(a, width);
    }
    mpq_t distance;
    mpq_init(distance);
    bool is_fixed = is_constant(distance, b);
    if (is_fixed && is_far == FALSE)
        a = move(a, (int)mpz_get_si(mpq_numref(distance)));
    for (int i = 0; !is_fixed && 1 << i < width; i++)
        a = make_ite(make_equal(make_low_bits(make_shift_right(b, i), 1), zero()), a,
                     move(a, 1 << i));
    mpq_clear(distance);
    return make_ite(is_far, fill, strcmp(name, "bvlshr") ? wrap(a, width) : a);
}

/* An operand that is one of two constants gives one of two results. */
static int apply_bitwise(role r, int a, int b, int width)
{
    mpq_t value;
    mpq_init(value);
    int result = ABSENT;
    for (int i = 0; result == ABSENT && i < 2; i++) {
        const node *mask = node_of(i ? a : b);
        const int *cases = mask->arguments.at;
        if (mask->shape == ITE && is_constant(value, cases[1]) && is_constant(value, cases[2]))
            result = make_ite(cases[0], make_bitwise(r, i ? b : a, cases[1], width),
                              make_bitwise(r, i ? b : a, cases[2], width));
    }
    mpq_clear(value);
    return result == ABSENT ? make_bitwise(r, a, b, width) : result;
}

/* ABSENT for another name. */
static int combine(const char *name, int a, int b, int width)
{
    if (is_listed(name, "bvand bvor bvxor bvnand bvnor bvxnor")) {
        int bits = apply_bitwise(
            strstr(name, "and") ? BIT_AND : (name[2] == 'x' ? BIT_XOR : BIT_OR), a, b, width);
        return is_listed(name, "bvnand bvnor bvxnor") ? invert(bits, width) : bits;
    }
    if (is_listed(name, "bvadd bvsub"))
        return wrap(make_sum(a, strcmp(name, "bvadd") ? -1 : 1, b), width);
    if (!strcmp(name, "bvmul"))
        return wrap(make_product(a, b), width);
    if (is_listed(name, "bvudiv bvurem"))
        return divide_unsigned(strcmp(name, "bvudiv") ? MOD : DIV, a, b, width);
    if (is_listed(name, "bvsdiv bvsrem bvsmod"))
        return divide_signed(name, a, b, width);
    return is_listed(name, "bvshl bvlshr bvashr") ? shift(name, a, b, width) : ABSENT;
}

/* ABSENT for another name. */
static int test(const char *name, int a, int b, int width)
{
    int half = make_power_of_two(width - 1, 0);
    if (!strcmp(name, "bvsdivo"))
        return make_and((int[]){make_equal(a, half), make_equal(invert(b, width), zero())}, 2);
    if (!is_listed(name, "bvu? bvs?"))
        return ABSENT;
    bool is_signed = name[2] == 's';
    const char *kind = name + 3;
    a = is_signed ? as_signed(a, width) : a;
    b = is_signed ? as_signed(b, width) : b;
    if (is_listed(kind, "lt ge") || !strcmp(name, "bvusubo"))
        return make_at_least(a, b) ^ (*kind != 'g');
    if (is_listed(kind, "le gt"))
        return make_at_least(b, a) ^ (*kind == 'g');
    if (!is_listed(kind, "addo subo mulo"))
        return ABSENT;
    int exact = make_sum(*kind == 'm' ? make_product(a, b) : make_sum(a, *kind == 'a' ? 1 : -1, b),
                         is_signed, half);
    return make_or((int[]){make_at_least(exact, zero()) ^ 1,
                           make_at_least(exact, make_power_of_two(width, 0))},
                   2);
}

static typed word(int term, long width)
{
    return term == ABSENT || width < 1 || width > MAX_WIDTH
               ? failure
               : (typed){term, sort_of_words((int)width)};
}

static typed apply_unary(const char *name, int a, int width)
{
    if (is_listed(name, "bvnot bvneg"))
        return word((strcmp(name, "bvnot") ? negate : invert)(a, width), width);
    if (!strcmp(name, "bvredor"))
        return word(as_bit(make_equal(a, zero()) ^ 1), 1);
    if (!strcmp(name, "bvredand"))
        return word(as_bit(make_equal(invert(a, width), zero())), 1);
    if (!strcmp(name, "bvnego"))
        return (typed){make_equal(a, make_power_of_two(width - 1, 0)), BOOLEAN};
    if (!strcmp(name, "sbv_to_int"))
        return (typed){as_signed(a, width), INTEGER};
    return is_listed(name, "ubv_to_int bv2nat bv2int") ? (typed){a, INTEGER} : failure;
}

static typed apply_binary(const char *name, typed a, typed b)
{
    int width = word_width(a.sort), other = word_width(b.sort);
    if (!width || !other || (width != other && strcmp(name, "concat") != 0))
        return failure;
    if (!strcmp(name, "concat"))
        return word(make_sum(make_shift_left(a.term, other), 1, b.term), width + other);
    if (!strcmp(name, "bvcomp"))
        return word(as_bit(make_equal(a.term, b.term)), 1);
    int formula = test(name, a.term, b.term, width);
    return formula == ABSENT ? word(combine(name, a.term, b.term, width), width)
                             : (typed){formula, BOOLEAN};
}

typed apply_word_operator(const char *name, const typed *values, int count)
{
    if (!count || !word_width(values[0].sort) ||
        (count > 2 && !is_listed(name, "bvand bvor bvxor bvadd bvsub bvmul concat")))
        return failure;
    typed result =
        count == 1 ? apply_unary(name, values[0].term, word_width(values[0].sort)) : values[0];
    for (int i = 1; i < count; i++)
        result = apply_binary(name, result, values[i]);
    return result;
}

/* ABSENT unless it is a numeral that a width can be. */
static long read_index(const expression *e)
{
    return e->kind == NUMERAL && strlen(name_text(e->name)) <= MAX_WIDTH_DIGITS
               ? read_count(name_text(e->name))
               : ABSENT;
}

static typed extract(int a, int width, long high, long low)
{
    if (low < 0 || low > high || high >= width)
        return failure;
    a = make_shift_right(a, (int)low);
    return word(high + 1 == width ? a : wrap(a, (int)(high - low + 1)), high - low + 1);
}

static typed reshape(const char *name, int a, int width, long index)
{
    if (is_listed(name, "rotate_left rotate_right")) {
        int places = (int)(strcmp(name, "rotate_left") ? index : width - index % width) % width;
        return word(make_sum(make_shift_left(make_low_bits(a, places), width - places), 1,
                             make_shift_right(a, places)),
                    width);
    }
    if (!strcmp(name, "repeat") && width * index <= MAX_WIDTH)
        return word(make_product(a, make_division(DIV, make_power_of_two((int)(width * index), -1),
                                                  make_power_of_two(width, -1))),
                    width * index);
    if (!strcmp(name, "sign_extend"))
        return word(make_sum(a, 1,
                             make_shift_left(make_product(make_power_of_two((int)index, -1),
                                                          as_bit(is_negative(a, width))),
                                             width)),
                    width + index);
    return strcmp(name, "zero_extend") ? failure : word(a, width + index);
}

typed apply_indexed(const expression *head, typed value)
{
    const char *name = name_text(head->items[1].name);
    long index = read_index(&head->items[2]);
    int width = word_width(value.sort);
    if (index == ABSENT || head->count != (strcmp(name, "extract") ? 3 : 4))
        return failure;
    if (is_listed(name, "int_to_bv int2bv nat2bv"))
        return value.sort == INTEGER ? word(wrap(value.term, (int)index), index) : failure;
    if (!width)
        return failure;
    return head->count == 4 ? extract(value.term, width, index, read_index(&head->items[3]))
                            : reshape(name, value.term, width, index);
}

typed parse_word(const expression *e)
{
    bool is_short = e->kind == BITS;
    const char *text = name_text((is_short ? e : &e->items[1])->name), *digits = text + 2;
    int base = is_short ? (text[1] == 'b' ? 2 : 16) : 10;
    long width = is_short ? (long)strlen(digits) * (base == 2 ? 1 : 4) : read_index(&e->items[2]);
    mpq_t value;
    mpq_init(value);
    if (width < 1 || width > MAX_WIDTH || digits[strspn(digits, "0123456789abcdefABCDEF")] ||
        mpz_set_str(mpq_numref(value), digits, base))
        refuse(e, "this is no bit-vector");
    typed result = word(make_low_bits(make_rational(value), (int)width), width);
    mpq_clear(value);
    return result;
}

/* The number without its lowest so many bits. */
static int round_down(typed a, int bits)
{
    return bits == word_width(a.sort) ? zero()
                                      : make_shift_left(make_shift_right(a.term, bits), bits);
}

int make_place_value(typed a, int bit)
{
    return make_sum(round_down(a, bit), -1, round_down(a, bit + 1));
}
