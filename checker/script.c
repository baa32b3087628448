/* The commands of a script, up to one query. */
#include "script.h"

typedef struct script {
    list *assertions;
    list scopes; /* for each push: its levels, and the assertions and meanings before it */
    bool keeps_declarations;
    enum { NO_LOGIC, STANDARD_LOGIC, WEAK_LOGIC } logic;
    int symbols;
} script;

static bool is_free(const expression *name, bool is_sort)
{
    static const char *const taken[] = {"true", "false", "not",      "and", "or", "=>",
                                        "xor",  "=",     "distinct", "ite", "+",  "-",
                                        "*",    "<",     "<=",       ">",   ">="};
    for (size_t i = 0; is_name(name) && !is_sort && i < sizeof taken / sizeof *taken; i++)
        if (!strcmp(name_text(name->name), taken[i]))
            return false;
    return is_name(name) && !meaning_of(name->name, is_sort);
}

static void bind_labels(void)
{
    for (int i = 0; i < labels.count; i += 3)
        if (!meaning_of(labels.at[i], false))
            bind((meaning){.kind = DEFINED,
                           .name = labels.at[i],
                           .value = {labels.at[i + 1], (type)labels.at[i + 2]}});
}

static void declare(script *s, const expression *name, const expression *sorts,
                    const expression *result)
{
    meaning m = {
        .kind = DECLARED, .name = name->name, .value = {++s->symbols, (type)parse_sort(result)}};
    bool ok = is_free(name, false) && sorts->kind == LIST && parse_sort(result) != ABSENT;
    for (int i = 0; ok && i < sorts->count; i++) {
        add(&m.types, parse_sort(&sorts->items[i]));
        ok = get(&m.types, i) != ABSENT;
    }
    if (ok)
        bind(m);
    else
        free(m.types.at);
}

static void define(script *s, const expression *name, const expression *parameters,
                   const expression *result_and_body)
{
    meaning m = {.kind = DEFINED, .name = name->name};
    int before = count_meanings(), result = parse_sort(result_and_body);
    bool ok = is_free(name, false) && parameters->kind == LIST && result != ABSENT;
    for (int i = 0; ok && i < parameters->count; i++) {
        const expression *pair = &parameters->items[i];
        int own = pair->count == 2 && is_name(pair->items) ? parse_sort(&pair->items[1]) : ABSENT;
        ok = own != ABSENT;
        if (!ok)
            break;
        add(&m.types, own);
        add(&m.parameters,
            make_node(CALL, own == OPAQUE ? REAL : (type)own, ++s->symbols, NULL, 0));
        bind((meaning){.kind = DEFINED,
                       .name = pair->items[0].name,
                       .value = {get(&m.parameters, i), (type)own}});
    }
    m.value = ok ? parse(result_and_body + 1) : m.value;
    unbind_after(before);
    if (ok && fits(m.value, (type)result) && !(labels.count && m.types.count)) {
        m.value.type = (type)result;
        bind(m);
        bind_labels();
    } else {
        free(m.types.at);
        free(m.parameters.at);
    }
}

static void start_afresh(script *s)
{
    static const char *const sorts[] = {[BOOLEAN] = "Bool", [INTEGER] = "Int", [REAL] = "Real"};
    unbind_after(0);
    for (type t = BOOLEAN; t <= REAL; t++)
        bind((meaning){
            .kind = SORT, .name = name_number(sorts[t], strlen(sorts[t])), .value.type = t});
    s->assertions->count = s->scopes.count = 0;
    s->keeps_declarations = false;
    s->logic = NO_LOGIC;
}

static void return_to(script *s, int assertions, int meanings)
{
    s->assertions->count = assertions;
    if (!s->keeps_declarations)
        unbind_after(meanings);
}

static void change_levels(script *s, const expression *e, bool pushes)
{
    if (e->count > 2 ||
        (e->count == 2 && (e->items[1].kind != NUMERAL || strlen(name_text(e->items[1].name)) > 9)))
        return;
    long levels = e->count == 2 ? strtol(name_text(e->items[1].name), NULL, 10) : 1, depth = 0;
    for (int i = 0; i < s->scopes.count; i += 3)
        depth += s->scopes.at[i];
    for (int k = 0; pushes && levels && k < 3; k++)
        add(&s->scopes, (int[]){(int)levels, s->assertions->count, count_meanings()}[k]);
    for (bool pops = !pushes && levels <= depth; pops && levels && s->scopes.count;) {
        int *top = &s->scopes.at[s->scopes.count - 3],
            popped = levels < top[0] ? (int)levels : top[0];
        return_to(s, top[1], top[2]);
        levels -= popped;
        top[0] -= popped;
        s->scopes.count -= top[0] ? 0 : 3;
    }
}

static bool add_assertion(script *s, const expression *e)
{
    typed formula = parse(e);
    if (fits(formula, BOOLEAN))
        add(s->assertions, formula.term);
    return fits(formula, BOOLEAN);
}

/* An operator that a skipped command may have redefined can no longer be read. */
/* NOLINTNEXTLINE(misc-no-recursion): the checker runs on a stack of a gigabyte. */
static void forbid_operators(const expression *e)
{
    static const char *const optional[] = {"/",   "div",     "mod",    "rem",   "^",
                                           "abs", "to_real", "to_int", "is_int"};
    for (size_t i = 0; is_free(e, false) && i < sizeof optional / sizeof *optional; i++)
        if (!strcmp(name_text(e->name), optional[i]))
            bind((meaning){.kind = DEFINED, .name = e->name, .value.term = ABSENT});
    for (int i = 0; i < e->count; i++)
        forbid_operators(&e->items[i]);
}

static bool is_weak(const char *logic)
{
    return !strcmp(logic, "QF_LRR") || !strcmp(logic, "QF_LIRR");
}

static void run_command(script *s, const char *name, const expression *e)
{
    static const expression none = {.kind = LIST};
    const expression *items = e->items;
    labels.count = 0;
    if (!strcmp(name, "assert") && e->count == 2 && add_assertion(s, &items[1]))
        bind_labels();
    else if (!strcmp(name, "declare-const") && e->count == 3)
        declare(s, &items[1], &none, &items[2]);
    else if (!strcmp(name, "declare-fun") && e->count == 4)
        declare(s, &items[1], &items[2], &items[3]);
    else if (!strcmp(name, "define-const") && e->count == 4)
        define(s, &items[1], &none, &items[2]);
    else if (!strcmp(name, "define-fun") && e->count == 5)
        define(s, &items[1], &items[2], &items[3]);
    else if (!strcmp(name, "declare-sort") && e->count > 1 && is_free(&items[1], true))
        bind((meaning){.kind = SORT, .name = items[1].name, .value.type = OPAQUE});
    else if (!strcmp(name, "define-sort") && e->count == 4 && is_free(&items[1], true) &&
             (!items[2].count || items[3].kind == LIST) && parse_sort(&items[3]) != ABSENT)
        bind((meaning){
            .kind = SORT, .name = items[1].name, .value.type = (type)parse_sort(&items[3])});
    else if (!strcmp(name, "set-logic") && e->count == 2 && is_name(&items[1]) && !s->logic)
        s->logic = is_weak(name_text(items[1].name)) ? WEAK_LOGIC : STANDARD_LOGIC;
    else if (!strcmp(name, "push") || !strcmp(name, "pop"))
        change_levels(s, e, name[1] == 'u');
    else if (!strcmp(name, "reset") && e->count == 1)
        start_afresh(s);
    else if (!strcmp(name, "reset-assertions") && e->count == 1)
        return_to(s, s->scopes.count = 0, REAL + 1);
    else if (e->count == 3 && is_word(&items[1], ":global-declarations") && !s->assertions->count &&
             !s->scopes.count)
        s->keeps_declarations = is_word(&items[2], "true");
    if (e->count > 1 && !strncmp(name, "de", 2) && !strstr(name, "-sort"))
        forbid_operators(strstr(name, "-datatype") ? e : &items[1]);
}

void read_script(list *assertions, const char *text, long query)
{
    start_names();
    script s = {.assertions = assertions};
    start_afresh(&s);
    long seen = 0;
    for (const char *at = text; seen < query && *at;) {
        expression e = {0};
        if (!read_expression(&e, &at))
            at += *at == ')';
        const char *name = e.count && is_name(e.items) ? name_text(e.items[0].name) : "";
        bool assumes = !strcmp(name, "check-sat-assuming");
        seen += assumes || !strcmp(name, "check-sat") || !strcmp(name, "check-sat-using");
        for (int i = 0; assumes && e.count == 2 && seen == query && i < e.items[1].count; i++)
            add_assertion(&s, &e.items[1].items[i]);
        if (!strcmp(name, "exit") && e.count == 1)
            at = "";
        run_command(&s, name, &e);
        free_expression(&e);
    }
    if (seen < query)
        reject("the problem has no query number %ld", query);
    /* The rules are those of the reals and integers, so none may start from such an assertion. */
    assertions->count = s.logic == WEAK_LOGIC ? 0 : assertions->count;
    free(s.scopes.at);
}
