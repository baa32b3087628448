/* How a model is applied, and the models that have no file of their own. */
#include "cfront/library.h"

#include <ctype.h>

const library_function *library_find(const char *name)
{
    const library_function *const tables[] = {heap_functions, string_functions, format_functions,
                                              stream_functions, other_functions};
    for (uint32_t i = 0; i < LENGTH(tables); i++)
        for (const library_function *f = tables[i]; f->names; f++)
            if (is_among(name, f->names))
                return f;
    return NULL;
}

value library_apply(lowering *l, const library_function *f, LLVMValueRef call, const char *name)
{
    library_call c = {.lowering = l,
                      .builder = &l->builder,
                      .store = l->store,
                      .instruction = call,
                      .name = name,
                      .variant = f->variant};
    bool suits = LLVMGetNumArgOperands(call) >= strlen(f->parameters);
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++) {
        LLVMTypeRef type = LLVMTypeOf(LLVMGetOperand(call, i));
        suits = suits && (i >= strlen(f->parameters) ||
                          (f->parameters[i] == 'p' ? is_pointer : is_integer)(type));
        vec_push(&c.args, operand_of(l, call, i));
    }
    value result = suits ? f->model(&c) : (value){0};
    vec_clear(&c.args);
    LLVMTypeRef type = LLVMTypeOf(call);
    if (suits && (l->is_cut_off || !LLVMGetFirstUse(call)))
        return (value){0};
    if (!result.view || !is_scalar(type) || (result.view == VIEW_POINTER) != is_pointer(type))
        return unsupported(l, "a call of '%s' that does not fit its type in the C library", name);
    result.bits = bits_of(l, type);
    result.room = 0;
    return result;
}

value inexact_result(library_call *c)
{
    if (LLVMGetTypeKind(LLVMTypeOf(c->instruction)) == LLVMVoidTypeKind)
        return (value){0};
    text what = {0};
    text_format(&what, "the result of '%s'", c->name);
    value result = inexact_value(c->lowering, LLVMTypeOf(c->instruction), text_string(&what));
    vec_clear(&what);
    return result;
}

term inexact_between(library_call *c, int64_t least, term most)
{
    value any = inexact_value(c->lowering, LLVMInt64TypeInContext(c->lowering->context),
                              "what a library function reads");
    build_last(c->builder)->value =
        term_and2(c->store, term_ge(c->store, any.term, term_int(c->store, least)),
                  term_ge(c->store, most, any.term));
    return term_ite(c->store, build_last(c->builder)->value, any.term, most);
}

static value model_end(library_call *c)
{
    end_run(c->lowering);
    return (value){0};
}

/* A byte or EOF, or else a number from 0 to what an `int` holds. */
static value model_input(library_call *c)
{
    lowering *l = c->lowering;
    if (!is_integer(LLVMTypeOf(c->instruction)))
        return (value){0};
    uint32_t name = program_name(l->program, c->name);
    value v = read_input(
        l, LLVMTypeOf(c->instruction), true,
        (edge){.origin = ORIGIN_CALL, .name = name, .order = argument_of(l, c->instruction)});
    int64_t most = c->variant ? UINT8_MAX : ((int64_t)1 << (MIN(32, v.bits) - 1)) - 1;
    program_bound_variable(l->program, build_last(c->builder)->subject, c->variant ? -1 : 0,
                           l->program->is_mathematical && !c->variant ? NULL : RAT(most));
    index_vec_include(&l->around->inputs, name);
    return v;
}

static value model_abs(library_call *c)
{
    return absolute_value(c->lowering, c->args.data[0]);
}

static value model_time(library_call *c)
{
    value at = c->args.data[0];
    term bytes = term_int(c->store, MAX(4, c->lowering->program->pointer_bits / 8));
    uint32_t is_null = build_if(c->builder, as_truth(c->lowering, at));
    check_access(c->lowering, DO_CHECK_WRITE, at, bytes);
    scramble(c->lowering, at, bytes);
    build_label(c->builder, is_null);
    return inexact_result(c);
}

/* Any call may have set it, so it is read as any value. */
static value model_errno(library_call *c)
{
    lowering *l = c->lowering;
    if (!l->error_number)
        l->error_number = add_hidden_global(l, "errno", l->around->int_bits / 8);
    value at = pointer_value(l, term_int(c->store, l->error_number), term_int(c->store, 0));
    scramble(l, at, term_int(c->store, l->around->int_bits / 8));
    return at;
}

static value model_reads_string(library_call *c)
{
    checked_length(c, c->args.data[0], term_int(c->store, -1));
    return inexact_result(c);
}

static value model_strtol(library_call *c)
{
    lowering *l = c->lowering;
    word part = {.kind = WORD_BLOCK, .bits = l->program->pointer_bits};
    term length = checked_length(c, c->args.data[0], term_int(c->store, -1));
    uint32_t is_null = build_if(c->builder, as_truth(l, c->args.data[1]));
    check_access(l, DO_CHECK_WRITE, c->args.data[1], term_int(c->store, part.bits / 8));
    store_plainly(l, c->args.data[1], moved_by(l, c->args.data[0], inexact_between(c, 0, length)),
                  part, 0);
    build_label(c->builder, is_null);
    return inexact_result(c);
}

/* The formula that a byte is in a class. The verifier itself runs in the C locale. */
static term is_in_class(library_call *c, term byte, int (*has)(int))
{
    term_store *s = c->store;
    term formula = TERM_FALSE;
    for (int first = 0, last = 0; first <= INT8_MAX; first = last + 1) {
        for (last = first; has(first) && has(last + 1);)
            last++;
        if (has(first))
            formula = term_or2(s, formula,
                               term_and2(s, term_ge(s, byte, term_int(s, first)),
                                         term_ge(s, term_int(s, last), byte)));
    }
    return formula;
}

static term checked_character(library_call *c)
{
    term_store *s = c->store;
    term byte = as_number(c->lowering, c->args.data[0], true);
    c->lowering->around->has_premise[PREMISE_LOCALE] = true;
    if (program_checks(c->lowering->program, CHECK_ARGUMENT))
        build_check(c->builder, CHECK_ARGUMENT,
                    term_and2(s, term_ge(s, byte, term_int(s, INT8_MIN)),
                              term_ge(s, term_int(s, UINT8_MAX), byte)));
    return byte;
}

/* A member of a class gives some number other than 0. */
static value model_class(library_call *c)
{
    static const struct {
        const char *name;
        int (*has)(int);
    } classes[] = {{"isalnum", isalnum}, {"isalpha", isalpha}, {"isblank", isblank},
                   {"iscntrl", iscntrl}, {"isdigit", isdigit}, {"isgraph", isgraph},
                   {"islower", islower}, {"isprint", isprint}, {"ispunct", ispunct},
                   {"isspace", isspace}, {"isupper", isupper}, {"isxdigit", isxdigit}};
    uint32_t i = 0;
    while (strcmp(classes[i].name, c->name) != 0)
        i++;
    term is_member = is_in_class(c, checked_character(c), classes[i].has),
         one = term_int(c->store, 1),
         some = build_operation(c->builder, DO_UNCHANGED,
                                (word){.bits = c->lowering->around->int_bits, .is_signed = true},
                                &one, 1);
    build_last(c->builder)->value = term_not(build_is(c->builder, some, 0));
    return number_result(term_ite(c->store, is_member, some, term_int(c->store, 0)));
}

static value model_case(library_call *c)
{
    term byte = checked_character(c),
         other = term_add(c->store, byte, term_int(c->store, c->variant ? 'A' - 'a' : 'a' - 'A'));
    return number_result(
        term_ite(c->store, is_in_class(c, byte, c->variant ? islower : isupper), other, byte));
}

const library_function other_functions[] = {
    {.names = "abort exit _exit _Exit quick_exit err errx verr verrx __assert_fail __assert_func "
              "__assert ",
     .parameters = "",
     .model = model_end},
    {.names = "rand random ", .parameters = "", .model = model_input},
    {.names = "getchar ", .parameters = "", .model = model_input, .variant = true},
    {.names = "abs labs llabs ", .parameters = "i", .model = model_abs},
    {.names = "time ", .parameters = "p", .model = model_time},
    {.names = "__errno_location __errno ", .parameters = "", .model = model_errno},
    {.names = "puts atoi atol atoll atof ", .parameters = "p", .model = model_reads_string},
    {.names = "strtol strtoul strtoll strtoull strtod strtof __isoc23_strtol __isoc23_strtoul "
              "__isoc23_strtoll __isoc23_strtoull ",
     .parameters = "pp",
     .model = model_strtol},
    {.names = "isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct isspace "
              "isupper isxdigit ",
     .parameters = "i",
     .model = model_class},
    {.names = "tolower ", .parameters = "i", .model = model_case},
    {.names = "toupper ", .parameters = "i", .model = model_case, .variant = true},
    {.names = "putchar srand srandom clock sleep usleep getpid ffs htonl htons "
              "ntohl ntohs sqrt sqrtf pow powf exp expf log logf log2 log10 sin sinf cos cosf tan "
              "asin acos atan atan2 floor floorf ceil ceilf round trunc fmod hypot ",
     .parameters = "",
     .model = inexact_result},
    {0},
};
