#include "creport/notation.h"

#include "program/floats.h"
#include "term/walk.h"
#include "verify/arrays.h"
#include "verify/indices.h"

#include <math.h>

enum { MAX_DEPTH = 40, MAX_LENGTH = 4000 };

typedef struct writer {
    text *out;
    const program *program;
    const term_store *store;
    const verdict *verdict; /* for its arrays, or NULL */
    uint32_t function;
    const program_node *node; /* where C has to read it, or NULL */
    const char *cast;         /* to the type in which C does the arithmetic */
    uint32_t ambivalent;      /* how many formulas around it may need it to be false */
    bool failed;
    uint32_t depth, start;
} writer;

void write_variable(text *out, const program *p, uint32_t function, uint32_t var)
{
    const variable *v = &p->variables.data[var];
    if (v->function != NONE && v->function != function)
        text_format(out, "%s::", program_text(p, v->function));
    if (v->name == NONE)
        text_format(out, "tmp%u", var);
    else
        text_add(out, program_text(p, v->name));
}

static bool is_visible(const writer *w, uint32_t var)
{
    uint32_t declared = w->program->variables.data[var].declaration;
    return w->node && declared != NONE &&
           source_can_see(&w->program->source, w->node->site, w->node->scope, declared);
}

/* A bound on every number that is met in computing a term, or the sum of the summands with a sign.
 */
static double find_magnitude(bool *has_signs, const writer *w, term t, int sign)
{
    term_vec nodes = {0};
    VEC(double) bounds = {0};
    map place = {0};
    term_list_nodes(&nodes, w->store, &t, 1);
    VEC_EACH (each, &nodes) {
        const term_node *node = term_at(w->store, *each);
        uint32_t var = map_get(&w->program->variable_of, *each);
        double bound = node->kind == KIND_PRODUCT;
        if (var != NONE) {
            word type = w->program->variables.data[var].type;
            bound = type.bits ? ldexp(1, (int)type.bits - type.is_signed) : 1;
            *has_signs = *has_signs || type.is_signed || !type.bits;
        }
        ASSUME(bounds.data || !node->arity);
        for (uint32_t i = 0; i < node->arity + (node->kind == KIND_SUM); i++) {
            double own =
                i < node->arity ? bounds.data[map_get(&place, term_positive(node->args[i]))] : 1;
            if (node->kind == KIND_PRODUCT)
                bound *= pow(own, term_exponent(node, i));
            else if (node->kind != KIND_SUM)
                bound = fmax(bound, own);
            else if (*each != t || rat_sign(&node->numbers[i]) != -sign)
                bound += own * fabs(rat_approximate(&node->numbers[i]));
        }
        *has_signs = *has_signs || (node->kind == KIND_SUM && *each != t);
        map_put(&place, *each, bounds.size);
        vec_push(&bounds, bound);
    }
    double result = bounds.size ? vec_last(&bounds) : 0;
    vec_clear(&nodes);
    vec_clear(&bounds);
    map_clear(&place);
    return result;
}

/* Whether each side of a comparison is one variable at most, so that nothing is computed. */
static bool is_bare(const writer *w, term difference)
{
    term_sum sum = term_as_sum(w->store, &difference);
    uint32_t sides[2] = {0};
    for (uint32_t i = 0; i <= sum.size; i++) {
        if (i < sum.size
                ? !rat_is_unit(&sum.coefs[i]) || !term_is(w->store, sum.monomials[i], KIND_VAR)
                : rat_bits(&sum.coefs[i]) > 63)
            return false;
        sides[rat_sign(&sum.coefs[i]) > 0] += !rat_is_zero(&sum.coefs[i]);
    }
    return sides[0] <= 1 && sides[1] <= 1;
}

static bool fits_long_long(const writer *w, term difference)
{
    term_sum sum = term_as_sum(w->store, &difference);
    for (uint32_t i = 0; i < sum.size; i++) {
        word type =
            w->program->variables.data[map_get(&w->program->variable_of, sum.monomials[i])].type;
        if (type.bits - type.is_signed > 63)
            return false;
    }
    return true;
}

/* A type in which neither side of a comparison overflows or wraps. An equation that holds also
 * holds where both sides wrap. Returns NULL if there is none. */
static const char *choose_cast(const writer *w, const term_node *node, bool negated)
{
    bool has_signs = false, bare = is_bare(w, node->args[0]);
    double most = fmax(find_magnitude(&has_signs, w, node->args[0], 1),
                       find_magnitude(&has_signs, w, node->args[0], -1));
    if (most < 0x1p63 || (bare && fits_long_long(w, node->args[0])))
        return "(long long)";
    if ((!has_signs && (most < 0x1p64 || (bare && most == 0x1p64))) ||
        (node->kind == KIND_ZERO && !negated && !w->ambivalent &&
         !term_is(w->store, node->args[0], KIND_MOD)))
        return "(unsigned long long)";
    return most < 0x1p127 && w->program->pointer_bits == 64 ? "(__int128)" : NULL;
}

/* NOLINTBEGIN(misc-no-recursion): past MAX_DEPTH, a term is cut short. */

static void write_any(writer *w, term t, bool bracketed);

static void write_summand(writer *w, const rat *coef, term t)
{
    if (w->node && t != NONE)
        text_add(w->out, w->cast);
    if (t == NONE || !rat_is_one(coef)) {
        rat_print(w->out, coef);
        text_add(w->out, w->node && rat_bits(coef) > 63 ? "ULL" : "");
        text_add(w->out, t == NONE ? "" : "*");
        w->failed = w->failed || rat_bits(coef) > 64;
    }
    if (t != NONE)
        write_any(w, t, true);
}

/* The summands with this sign, or for 0, all of them. */
static void write_sum(writer *w, term t, int sign)
{
    term_sum sum = term_as_sum(w->store, &t);
    bool any = false;
    rat size = {0};
    for (int own = 1; own >= -1; own -= 2) {
        for (uint32_t i = 0; own != -sign && i <= sum.size; i++) {
            if (rat_sign(&sum.coefs[i]) != own)
                continue;
            bool is_subtracted = !sign && own < 0;
            text_add(w->out, any ? (is_subtracted ? " - " : " + ") : (is_subtracted ? "-" : ""));
            rat_abs(&size, &sum.coefs[i]);
            write_summand(w, &size, i < sum.size ? sum.monomials[i] : NONE);
            any = true;
        }
    }
    rat_clear(&size);
    text_add(w->out, any ? "" : "0");
}

static void write_division(writer *w, const term_node *node, bool is_tested_for_zero)
{
    bool is_plain = node->kind == KIND_MOD && is_tested_for_zero;
    const rat *divisor = term_constant(w->store, node->args[1]);
    w->failed =
        w->failed || !is_plain || !divisor || rat_sign(divisor) <= 0 || rat_bits(divisor) > 63;
    text_add(w->out, is_plain ? "" : (node->kind == KIND_MOD ? "mod(" : "div("));
    write_any(w, node->args[0], is_plain);
    text_add(w->out, is_plain ? " % " : ", ");
    write_any(w, node->args[1], is_plain);
    text_add(w->out, is_plain ? "" : ")");
}

static void write_comparison(writer *w, const term_node *node, bool negated)
{
    static const char *const signs[][2][2] = {{{" == ", " == "}, {" != ", " != "}},
                                              {{" >= ", " <= "}, {" < ", " > "}}};
    term_sum sum = term_as_sum(w->store, node->args);
    int left = 1;
    w->cast = w->node ? choose_cast(w, node, negated) : "";
    w->failed = w->failed || !w->cast;
    w->cast = w->cast ? w->cast : "";
    /* Variables go on the left. */
    for (uint32_t i = 0, positives = 0; i < sum.size; i++) {
        positives += rat_sign(&sum.coefs[i]) > 0;
        left = positives ? 1 : -1;
    }
    if (node->kind == KIND_ZERO && term_is(w->store, node->args[0], KIND_MOD))
        write_division(w, term_at(w->store, node->args[0]), true);
    else
        write_sum(w, node->args[0], left);
    text_add(w->out, signs[node->kind == KIND_GE][negated][left < 0]);
    write_sum(w, node->args[0], -left);
}

static void write_list(writer *w, const term_node *node, const char *between, term negate)
{
    for (uint32_t i = 0; i < node->arity; i++) {
        for (uint32_t k = 0; k < (node->kind == KIND_PRODUCT ? term_exponent(node, i) : 1); k++) {
            text_add(w->out, i || k ? between : "");
            write_any(w, node->args[i] ^ negate,
                      node->kind != KIND_OR ||
                          !kind_is_comparison(term_at(w->store, node->args[i])->kind));
        }
    }
}

static void write_power(writer *w, const term_node *node, bool negated)
{
    const rat *base = term_constant(w->store, node->args[1]);
    w->failed = true;
    write_any(w, node->args[2], true);
    text_add(w->out, negated ? " is not " : " is ");
    if (!base || !rat_is_one(base)) {
        write_any(w, node->args[1], true);
        text_add(w->out, " times ");
    }
    text_add(w->out, "a power of ");
    write_any(w, node->args[0], true);
}

/* The row of an index into an array of arrays, which becomes the column; NONE if it shows none. */
static term find_row(term *index, const writer *w, const object *o, const region *own)
{
    term_store *s = (term_store *)w->store;
    const layout *all = w->program->source.layouts.data;
    int64_t width = (int64_t)all[all[o->layout].element].bits / (8 * own->pitch);
    term column = NONE, row = width ? index_split(&column, s, *index, term_int(s, width)) : NONE;
    if (row == NONE || (term_constant(s, row) && !term_constant(s, column)))
        return NONE;
    *index = column;
    return row;
}

/* An array of arrays is indexed as one, unless the index shows its row. So is any other object
 * whose own elements are not those of the region. */
static void write_element(writer *w, term array, term index, term end)
{
    const region *own = NULL;
    VEC_EACH (each, &w->verdict->regions)
        own = each->array == array ? each : own;
    ASSUME(own);
    const source *known = &w->program->source;
    const object *o = &w->program->objects.data[own->object];
    uint32_t element = o->layout, depth = 0;
    for (; element != NONE && known->layouts.data[element].kind == LAYOUT_ARRAY; depth++)
        element = known->layouts.data[element].element;
    bool is_own =
        depth && element != NONE && known->layouts.data[element].bits == 8 * (uint64_t)own->pitch;
    const char *name = program_text(w->program, o->name),
               *around = own->is_flag
                             ? "is_set("
                             : (const char *[]){"", "", "block(", "offset("}[own->type.kind];
    term row = is_own && depth == 2 && end == NONE ? find_row(&index, w, o, own) : NONE;
    depth -= row != NONE;
    text_format(w->out, "%s%s%s", around, is_own ? (depth > 1 ? "(&" : "") : "elements(",
                name + (is_own && name[0] == '*'));
    for (uint32_t i = 0; is_own && depth > 1 && i < depth; i++)
        text_add(w->out, "[0]");
    text_add(w->out, is_own && depth == 1 ? "[" : ")[");
    if (row != NONE) {
        write_any(w, row, false);
        text_add(w->out, "][");
    }
    write_any(w, index, false);
    if (end != NONE) {
        text_add(w->out, "..");
        write_any(w, term_sub((term_store *)w->store, end, term_int((term_store *)w->store, 1)),
                  false);
    }
    text_add(w->out, "]");
    if (is_own)
        source_write_part(w->out, known, element, 8 * (uint64_t)own->start, own->type.bits);
    text_add(w->out, *around ? ")" : "");
}

/* The name of a variable of `forall`, which no variable of the program has. */
static void write_index(writer *w, term var)
{
    const char *letter = w->verdict && var == w->verdict->inner_index ? "l" : "k";
    text name = {0};
    text_add(&name, letter);
    for (uint32_t i = 0; i < w->program->variables.size; i++) {
        if (!strcmp(program_text(w->program, w->program->variables.data[i].name),
                    text_string(&name))) {
            text_add(&name, letter);
            i = NONE;
        }
    }
    text_add(w->out, text_string(&name));
    vec_clear(&name);
}

static void write_range(writer *w, const term *args)
{
    const rat *high = term_constant(w->store, args[2]);
    write_any(w, args[1], false);
    text_add(w->out, " <= ");
    write_index(w, args[0]);
    if (!high || rat_bits(high) < 63) {
        text_add(w->out, " < ");
        write_any(w, args[2], false);
    }
}

static void write_about_arrays(writer *w, const term_node *node)
{
    const term *args = node->args;
    w->failed = true;
    if (!w->verdict)
        return;
    if (node->symbol != SYMBOL_FORALL) {
        text_add(w->out, node->symbol == SYMBOL_SUM ? "sum(" : "");
        write_element(w, args[0], args[1], node->symbol == SYMBOL_SUM ? args[2] : NONE);
        text_add(w->out, node->symbol == SYMBOL_SUM ? ")" : "");
        return;
    }
    text_add(w->out, "for all ");
    write_range(w, args);
    if (is_application(w->store, args[3], SYMBOL_FORALL)) {
        args = term_at(w->store, args[3])->args;
        text_add(w->out, ", ");
        write_range(w, args);
    }
    text_add(w->out, ": ");
    write_any(w, args[3], false);
}

static void write_node(writer *w, term t, const term_node *node)
{
    uint32_t var = node->kind == KIND_VAR ? map_get(&w->program->variable_of, t) : NONE;
    if (var != NONE) {
        write_variable(w->out, w->program, w->function, var);
        w->failed = w->failed || !is_visible(w, var);
    } else if (node->kind == KIND_VAR) {
        write_index(w, t);
    } else if (node->kind == KIND_APPLY && node->symbol != SYMBOL_POWER) {
        write_about_arrays(w, node);
    } else if (node->kind == KIND_TRUE) {
        text_add(w->out, (const char *[]){"true", "false", "1",
                                          "0"}[2 * (w->node != NULL) + term_is_negated(t)]);
    } else if (node->kind == KIND_SUM) {
        write_sum(w, t, 0);
    } else if (node->kind == KIND_PRODUCT) {
        write_list(w, node, "*", 0);
    } else if (node->kind == KIND_OR) {
        write_list(w, node, term_is_negated(t) ? " && " : " || ", t & 1);
    } else if (node->kind == KIND_IFF) {
        w->ambivalent++;
        write_list(w, node, term_is_negated(t) ? " != " : " == ", 0);
        w->ambivalent--;
    } else if (kind_is_comparison(node->kind)) {
        write_comparison(w, node, term_is_negated(t));
    } else if (kind_is_bitwise(node->kind)) {
        w->failed = true;
        write_any(w, node->args[0], true);
        text_format(w->out, " %c ", "&|^"[node->kind - KIND_BIT_AND]);
        write_any(w, node->args[1], true);
    } else if (kind_is_division(node->kind)) {
        write_division(w, node, false);
    } else if (node->kind == KIND_APPLY) {
        write_power(w, node, term_is_negated(t));
    } else {
        w->failed = w->failed || node->sort != SORT_BOOL;
        w->ambivalent++;
        for (uint32_t i = 0; i < node->arity; i++) {
            write_any(w, node->args[i] ^ (i ? t & 1 : 0), true);
            text_add(w->out, i ? (i == 1 ? " : " : "") : " ? ");
        }
        w->ambivalent--;
    }
}

static void write_any(writer *w, term t, bool bracketed)
{
    const term_node *node = term_at(w->store, t);
    if (w->depth >= MAX_DEPTH || w->out->size - w->start > MAX_LENGTH) {
        text_add(w->out, "...");
        w->failed = true;
        return;
    }
    bracketed = bracketed && node->arity && node->kind != KIND_PRODUCT &&
                !kind_is_division(node->kind) && !is_application(w->store, t, SYMBOL_SELECT) &&
                !is_application(w->store, t, SYMBOL_SUM);
    w->depth++;
    text_add(w->out, bracketed ? "(" : "");
    write_node(w, t, node);
    text_add(w->out, bracketed ? ")" : "");
    w->depth--;
}

/* NOLINTEND(misc-no-recursion) */

void write_claim(text *out, const program *p, const verdict *v, uint32_t function, term t)
{
    write_any(&(writer){.out = out,
                        .program = p,
                        .store = p->store,
                        .verdict = v,
                        .function = function,
                        .start = out->size},
              t, false);
}

void write_term(text *out, const program *p, uint32_t function, term t)
{
    write_claim(out, p, NULL, function, t);
}

bool write_as_c(text *out, const program *p, const program_node *node, term formula)
{
    writer w = {.out = out,
                .program = p,
                .store = p->store,
                .function = node->site.function,
                .node = node,
                .start = out->size};
    if (has_arrays(p->store, formula))
        return false;
    write_any(&w, formula, !kind_is_comparison(term_at(p->store, formula)->kind));
    out->size = w.failed ? w.start : out->size;
    return !w.failed;
}

void write_value(text *out, word type, const rat *value)
{
    if (type.kind == WORD_FLOAT && (type.bits == 32 || type.bits == 64))
        text_format(out, "%.*g", type.bits == 32 ? 9 : 17, float_from_bits(value, type.bits));
    else
        rat_print(out, value);
}

/* The bytes of a character in UTF-8, or 0 if they are none. */
static size_t character_length(const unsigned char *c)
{
    size_t length = c[0] < 0x80 ? 1 : (c[0] < 0xe0 ? 2 : (c[0] < 0xf0 ? 3 : 4));
    bool is_valid = length == 1 || (c[0] >= 0xc2 && c[0] <= 0xf4 &&
                                    c[1] >= (c[0] == 0xe0 ? 0xa0 : (c[0] == 0xf0 ? 0x90 : 0x80)) &&
                                    c[1] <= (c[0] == 0xed ? 0x9f : (c[0] == 0xf4 ? 0x8f : 0xbf)));
    for (size_t i = 2; is_valid && i < length; i++)
        is_valid = (c[i] & 0xc0) == 0x80;
    return is_valid ? length : 0;
}

void write_quoted(text *out, const char *string)
{
    text_add(out, "\"");
    for (const char *c = string; *c;) {
        size_t length = character_length((const unsigned char *)c);
        if (!length || (unsigned char)*c < ' ' || *c == 0x7f)
            text_format(out, "\\u%04x", length ? (unsigned)*c : 0xfffd);
        else
            text_format(out, "%s%.*s", *c == '"' || *c == '\\' ? "\\" : "", (int)length, c);
        c += MAX(length, 1);
    }
    text_add(out, "\"");
}

void write_member(text *out, const char *before, const char *key, const char *string)
{
    text_format(out, "%s\"%s\": ", before, key);
    write_quoted(out, string);
}
