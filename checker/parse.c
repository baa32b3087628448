/* From expressions to terms. */
#include "script.h"

static typed apply_function(const expression *e, const meaning *m, const typed *values, int count)
{
    if (m->sorts.count != count)
        refuse(e, "the function has another number of arguments");
    /* With an Int in place of a Real, a solver may take the built-in operator of the same name. */
    bool is_exact = count && is_operator(name_text(m->name));
    list terms = {0};
    dictionary arguments = {0};
    for (int i = 0; i < count; i++) {
        if (is_exact ? values[i].sort != m->sorts.at[i] : !fits(values[i], m->sorts.at[i]))
            refuse(e, "an argument has the wrong sort");
        add(&terms, values[i].term);
        if (m->kind == DEFINED)
            *look_up(&arguments, &m->parameters.at[i], sizeof(int)) = values[i].term;
    }
    typed result = m->value;
    if (m->kind == DECLARED)
        result.term = make_node(CALL, type_of_sort(result.sort), result.term, terms.at, count);
    else if (count)
        result.term = replace(result.term, &arguments, true);
    forget(&arguments);
    free(terms.at);
    return result;
}

/* `e` is a name, or a list that starts with one. */
static typed apply(const expression *e, typed *values, int count)
{
    int name = (e->count ? e->items : e)->name;
    const meaning *m = meaning_of(name, false);
    for (int i = 0; i < count; i++)
        if (values[i].sort == FOREIGN)
            return foreign;
    if (m)
        return m->value.sort == FOREIGN ? foreign : apply_function(e, m, values, count);
    if (label_of(name) && !count)
        return *label_of(name);
    if (names_foreign_function(name_text(name)))
        return foreign;
    if (!is_operator(name_text(name)))
        refuse(e, "the name is not known");
    typed result = apply_operator(name_text(name), values, count);
    if (result.term == ABSENT && result.sort != FOREIGN)
        refuse(e, "the operator does not take these arguments");
    return result;
}

int make_named_call(const char *name, const list *arguments)
{
    const meaning *m = meaning_of(name_number(name, strlen(name)), false);
    if (!m || m->kind != DECLARED || m->sorts.count != arguments->count)
        reject("the problem declares no '%.60s' with %d arguments", name, arguments->count);
    for (int i = 0; i < arguments->count; i++)
        if (!fits((typed){arguments->at[i], (int)node_of(arguments->at[i])->type},
                  (int)type_of_sort(m->sorts.at[i])))
            reject("an argument of '%.60s' has the wrong sort", name);
    return make_node(CALL, type_of_sort(m->value.sort), m->value.term, arguments->at,
                     arguments->count);
}

/* Digits with at most one point, after a minus sign or none. */
static typed parse_number(const char *digits)
{
    size_t whole = strcspn(digits, "."), decimals = strlen(digits + whole) - (digits[whole] == '.');
    char *joined = memcpy(allocate(whole + decimals + 1, 1), digits, whole);
    memcpy(joined + whole, digits + strlen(digits) - decimals, decimals + 1);
    mpq_t value;
    mpq_init(value);
    mpz_set_str(mpq_numref(value), joined, 10);
    mpz_ui_pow_ui(mpq_denref(value), 10, decimals);
    mpq_canonicalize(value);
    typed result = {make_rational(value), digits[whole] ? REAL : INTEGER};
    mpq_clear(value);
    free(joined);
    return result;
}

/* As in -7, unless the script has given that symbol a meaning. */
static bool is_negative_number(const expression *e)
{
    static const char decimal[] = "0123456789";
    const char *text = name_text(e->name);
    if (e->kind != SYMBOL || *text != '-' || !strspn(text + 1, decimal) ||
        meaning_of(e->name, false) || label_of(e->name))
        return false;
    text += 1 + strspn(text + 1, decimal);
    text += *text == '.';
    return !text[strspn(text, decimal)];
}

static typed parse_token(const expression *e)
{
    if (e->kind == NUMERAL || e->kind == DECIMAL || is_negative_number(e))
        return parse_number(name_text(e->name));
    if (e->kind == LITERAL)
        return foreign;
    if (!is_name(e))
        refuse(e, "this is no term");
    return apply(e, NULL, 0);
}

/* NOLINTBEGIN(misc-no-recursion): the checker runs on a stack of a gigabyte. */

/* The arguments, where one that applies the same `and`, `or` or `+` gives its own instead. */
static void list_arguments(list *values, const expression *e)
{
    const expression *head = &e->items[0];
    const char *name = name_text(head->name);
    bool merges = !meaning_of(head->name, false) &&
                  (!strcmp(name, "and") || !strcmp(name, "or") || !strcmp(name, "+"));
    for (int i = 1; i < e->count; i++) {
        const expression *item = &e->items[i];
        if (merges && item->count > 1 && is_name(item->items) &&
            item->items[0].name == head->name) {
            list_arguments(values, item);
            continue;
        }
        typed value = parse(item);
        add(values, value.term);
        add(values, value.sort);
    }
}

static typed parse_application(const expression *e)
{
    list pairs = {0};
    list_arguments(&pairs, e);
    typed *values = allocate((size_t)pairs.count, sizeof *values);
    for (int i = 0; i < pairs.count / 2; i++)
        values[i] = (typed){get(&pairs, 2 * i), get(&pairs, 2 * i + 1)};
    typed result = apply(e, values, pairs.count / 2);
    free(values);
    free(pairs.at);
    return result;
}

static typed parse_let(const expression *e)
{
    if (e->count != 3 || e->items[1].kind != LIST)
        refuse(e, "expected a list of bindings and a term");
    const expression *bindings = &e->items[1];
    typed *values = allocate((size_t)bindings->count, sizeof *values);
    for (int i = 0; i < bindings->count; i++) {
        if (bindings->items[i].count != 2)
            refuse(&bindings->items[i], "expected a name and a term");
        values[i] = parse(&bindings->items[i].items[1]);
    }
    int before = count_meanings();
    for (int i = 0; i < bindings->count; i++)
        bind_local(bindings->items[i].items, (meaning){.kind = DEFINED, .value = values[i]},
                   before);
    free(values);
    typed result = parse(&e->items[2]);
    unbind_after(before);
    return result;
}

static typed parse_annotated(const expression *e)
{
    typed value = parse(&e->items[1]);
    for (int i = 2; i < e->count; i++) {
        const expression *keyword = &e->items[i];
        bool has_value = i + 1 < e->count && keyword[1].kind != KEYWORD;
        if (keyword->kind != KEYWORD || (is_word(keyword, ":named") && !has_value))
            refuse(keyword, "expected an attribute");
        if (is_word(keyword, ":named"))
            add_label(keyword + 1, value);
        else if (has_value)
            skip_labels(keyword + 1);
        i += has_value;
    }
    return value;
}

static typed parse_qualified(const expression *e)
{
    if (e->count != 3 || !is_name(&e->items[1]))
        refuse(e, "expected a name and a sort");
    int sort = parse_sort(&e->items[2]);
    typed value = sort == FOREIGN ? foreign : parse(&e->items[1]);
    if (value.sort != sort && value.sort != FOREIGN)
        refuse(e, "the name has another sort");
    return value;
}

static typed parse_divisible(const expression *e)
{
    const expression *index = &e->items[0].items[2];
    typed value = parse(&e->items[1]);
    if (value.sort == FOREIGN)
        return foreign;
    int divisor = index->kind == NUMERAL ? parse_number(name_text(index->name)).term : ABSENT;
    if (e->count != 2 || value.sort != INTEGER || divisor == ABSENT || divisor == make_integer(0))
        refuse(e, "'divisible' takes a positive numeral and an Int");
    return (typed){make_comparison(IS_ZERO, make_division(MOD, value.term, divisor)), BOOLEAN};
}

/* Binders, and indexed or qualified operators, of which only `divisible` is read. */
static bool starts_foreign_term(const expression *head)
{
    if (head->count == 3 && is_word(head->items, "as"))
        return parse_sort(&head->items[2]) == FOREIGN;
    if (head->count)
        return is_word(head->items, "_");
    return head->kind == SYMBOL && !meaning_of(head->name, false) &&
           is_listed(name_text(head->name), "forall exists lambda match _ root-obj");
}

typed parse(const expression *e)
{
    if (e->kind != LIST)
        return parse_token(e);
    const expression *head = e->items;
    if (e->count == 1 && (is_word(head, "and") || is_word(head, "or")) &&
        !meaning_of(head->name, false))
        return (typed){is_word(head, "and") ? TRUE : FALSE, BOOLEAN};
    if (e->count < 2)
        refuse(e, "this is no term");
    if (is_word(head, "let"))
        return parse_let(e);
    if (is_word(head, "!"))
        return parse_annotated(e);
    if (is_word(head, "as"))
        return parse_qualified(e);
    if (head->count == 3 && is_word(head->items, "_") && is_word(&head->items[1], "divisible"))
        return parse_divisible(e);
    if (starts_foreign_term(head)) {
        skip_labels(e);
        return foreign;
    }
    if (!is_name(head))
        refuse(e, "this is no term that the checker reads");
    return parse_application(e);
}

/* NOLINTEND(misc-no-recursion) */
