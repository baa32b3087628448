/* `printf`, `scanf` and their kin. What they read and write is checked; their text is not modelled.
 */
#include "cfront/library.h"

/* Sets `out` to a string that is a literal, or returns false. */
static bool read_literal(text *out, LLVMValueRef v)
{
    LLVMValueRef bytes =
        LLVMIsAGlobalVariable(v) && LLVMIsGlobalConstant(v) ? LLVMGetInitializer(v) : NULL;
    if (bytes && LLVMIsNull(bytes))
        return true;
    if (!bytes || !LLVMIsAConstantDataArray(bytes) || !LLVMIsConstantString(bytes))
        return false;
    size_t length = 0;
    const char *letters = LLVMGetAsString(bytes, &length);
    vec_append(out, letters, (uint32_t)strnlen(letters, length));
    return out->size < length;
}

typedef struct conversion {
    bool is_skipped;          /* by `scanf`; for `printf`, an argument is its width */
    int64_t width, precision; /* -1 if there is none, and -2 if an argument is */
    char size[3], letter;
} conversion;

static int64_t read_count(const char **at)
{
    char *end = NULL;
    int64_t count = **at >= '0' && **at <= '9' ? strtol(*at, &end, 10) : -1;
    *at = end ? end : *at;
    return count;
}

/* Moves past the next conversion. Its letter is 0 at the end. */
static conversion next_conversion(const char **format, bool scans)
{
    conversion c = {.precision = -1};
    const char *at = *format;
    while (*at && (at[0] != '%' || at[1] == '%'))
        at += at[0] == '%' ? 2 : 1;
    if (!*at)
        return c;
    at += 1 + (scans ? 0 : strspn(at + 1, "-+ #0'"));
    c.is_skipped = *at == '*';
    at += c.is_skipped;
    c.width = read_count(&at);
    if (*at == '.' && *++at == '*')
        c.precision = (at++, -2);
    else if (at[-1] == '.')
        c.precision = *at >= '0' && *at <= '9' ? read_count(&at) : 0;
    size_t letters = MIN(2, strspn(at, "hlLjzt"));
    memcpy(c.size, at, letters);
    at += letters;
    c.letter = (char)(*at ? *at++ : '?');
    if (c.letter == '[') {
        at += *at == '^';
        at = *at ? strchr(at + 1, ']') : NULL;
        c.letter = at ? 's' : '?';
        at = at ? at + 1 : "";
    }
    *format = at;
    return c;
}

/* The bytes of the number that a conversion is for. */
static uint32_t size_for(const library_call *c, const conversion *v)
{
    uint32_t pointer_bytes = c->lowering->program->pointer_bits / 8;
    if (strchr("aAeEfFgG", v->letter))
        return v->size[0] == 'L' ? 10 : (v->size[0] ? 8 : 4);
    if (v->size[0] == 'h')
        return v->size[1] ? 1 : 2;
    if (v->size[1] || v->size[0] == 'j' || v->size[0] == 'L')
        return 8;
    if (v->size[0])
        return v->size[0] == 'l' ? MAX(4, pointer_bytes) : pointer_bytes;
    return c->lowering->around->int_bits / 8;
}

static bool takes(const library_call *c, uint32_t position, bool (*is_right)(LLVMTypeRef))
{
    return position < c->args.size &&
           is_right(LLVMTypeOf(LLVMGetOperand(c->instruction, position)));
}

/* Checks one conversion of `printf`. Returns the most bytes that it gives, or NONE if it is not
 * understood. */
static term check_printed(library_call *c, const conversion *v, uint32_t *next)
{
    enum { INTEGER_TEXT = 24, FLOAT_TEXT = 5000 };
    term_store *s = c->store;
    term counts[] = {term_int(s, MAX(0, v->width)), term_int(s, v->precision)};
    for (uint32_t i = 0; i < 2; i++) {
        if (i ? v->precision != -2 : !v->is_skipped)
            continue;
        if (!takes(c, *next, is_integer))
            return NONE;
        counts[i] = term_abs(s, as_number(c->lowering, c->args.data[(*next)++], true));
    }
    term own = NONE;
    if (v->letter == 's' && !v->size[0] && takes(c, *next, is_pointer))
        own = checked_length(c, c->args.data[*next], counts[1]);
    else if (strchr("diouxXc", v->letter) ? takes(c, *next, is_integer)
                                          : v->letter == 'p' && takes(c, *next, is_pointer))
        own = term_add(s, counts[1], term_int(s, v->letter == 'c' ? 2 : INTEGER_TEXT));
    else if (strchr("aAeEfFgG", v->letter) && takes(c, *next, is_float))
        own = term_add(s, counts[1], term_int(s, FLOAT_TEXT));
    ++*next;
    return own == NONE ? NONE : term_ite(s, term_ge(s, own, counts[0]), own, counts[0]);
}

/* Returns the most bytes that the text has, or NONE. The format is the argument `variant`. */
static term check_printing(library_call *c)
{
    text format = {0};
    term most = read_literal(&format, LLVMGetOperand(c->instruction, c->variant))
                    ? term_int(c->store, format.size)
                    : NONE;
    uint32_t next = c->variant + 1;
    const char *at = text_string(&format);
    for (conversion v; most != NONE && (v = next_conversion(&at, false)).letter;) {
        term own = check_printed(c, &v, &next);
        most = own == NONE ? NONE : term_add(c->store, most, own);
    }
    vec_clear(&format);
    if (most == NONE)
        unsupported(c->lowering, "this format for '%s'", c->name);
    return most;
}

static value model_printf(library_call *c)
{
    if (c->variant)
        check_stream(c, 0);
    return check_printing(c) == NONE ? (value){0} : inexact_result(c);
}

/* Writes some text of a length, and ends it. */
static void put_text(library_call *c, value to, term length)
{
    check_access(c->lowering, DO_CHECK_WRITE, to,
                 term_add(c->store, length, term_int(c->store, 1)));
    scramble(c->lowering, to, length);
    store_byte(c, moved_by(c->lowering, to, length), term_int(c->store, 0));
}

static value model_sprintf(library_call *c)
{
    term_store *s = c->store;
    term most = check_printing(c);
    if (most == NONE)
        return (value){0};
    term length = inexact_between(c, 0, most),
         room = c->variant == 2 ? size_argument(c, 1) : term_add(s, length, term_int(s, 1));
    uint32_t is_empty = build_if(c->builder, term_gt(s, room, term_int(s, 0)));
    put_text(c, c->args.data[0],
             build_least(c->builder, length, term_sub(s, room, term_int(s, 1))));
    build_label(c->builder, is_empty);
    return number_result(length);
}

static value model_fgets(library_call *c)
{
    term_store *s = c->store;
    check_stream(c, 2);
    term room = as_number(c->lowering, c->args.data[1], true),
         has_read = term_and2(s, term_gt(s, room, term_int(s, 0)),
                              build_is(c->builder, inexact_between(c, 0, term_int(s, 1)), 1));
    uint32_t has_failed = build_if(c->builder, has_read);
    put_text(c, c->args.data[0], inexact_between(c, 0, term_sub(s, room, term_int(s, 1))));
    build_label(c->builder, has_failed);
    return pointer_if(c, has_read, c->args.data[0]);
}

static void put_scanned(library_call *c, const conversion *v, value to)
{
    term bytes = term_int(c->store, v->letter == 'c' ? MAX(1, v->width) : size_for(c, v));
    if (v->letter == 's') {
        put_text(c, to,
                 inexact_between(c, 1, term_int(c->store, v->width > 0 ? v->width : INT32_MAX)));
        return;
    }
    check_access(c->lowering, DO_CHECK_WRITE, to, bytes);
    scramble(c->lowering, to, bytes);
}

static value model_scanf(library_call *c)
{
    text format = {0};
    bool is_understood = read_literal(&format, LLVMGetOperand(c->instruction, c->variant));
    uint32_t first = c->variant + 1, next = first;
    if (strstr(c->name, "sscanf"))
        checked_length(c, c->args.data[0], term_int(c->store, -1));
    else if (c->variant)
        check_stream(c, 0);
    term count = inexact_between(c, -1, term_int(c->store, c->args.size - first));
    const char *at = text_string(&format);
    for (conversion v; is_understood && (v = next_conversion(&at, true)).letter;) {
        is_understood =
            strchr("diouxXaAeEfFgG", v.letter) || (strchr("cs", v.letter) && !v.size[0]);
        if (v.is_skipped || !(is_understood = is_understood && takes(c, next, is_pointer)))
            continue;
        uint32_t has_stopped =
            build_if(c->builder, term_gt(c->store, count, term_int(c->store, next - first)));
        put_scanned(c, &v, c->args.data[next++]);
        build_label(c->builder, has_stopped);
    }
    vec_clear(&format);
    return is_understood ? number_result(count)
                         : unsupported(c->lowering, "this format for '%s'", c->name);
}

const library_function format_functions[] = {
    {.names = "printf ", .parameters = "p", .model = model_printf},
    {.names = "fprintf ", .parameters = "pp", .model = model_printf, .variant = 1},
    {.names = "sprintf ", .parameters = "pp", .model = model_sprintf, .variant = 1},
    {.names = "snprintf ", .parameters = "pip", .model = model_sprintf, .variant = 2},
    {.names = "fgets ", .parameters = "pip", .model = model_fgets},
    {.names = "scanf __isoc99_scanf __isoc23_scanf ", .parameters = "p", .model = model_scanf},
    {.names = "fscanf sscanf __isoc99_fscanf __isoc99_sscanf __isoc23_fscanf __isoc23_sscanf ",
     .parameters = "pp",
     .model = model_scanf,
     .variant = 1},
    {0},
};
