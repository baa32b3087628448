/* Sorts. One that is not built in is a symbol and its arguments, and equal ones are one number. */
#include "script.h"

static dictionary sort_index;
static list **sorts;
static int sort_count, symbols;

void start_sorts(void)
{
    static const char *const names[] = {[BOOLEAN] = "Bool", [INTEGER] = "Int", [REAL] = "Real"};
    sort_index = (dictionary){0};
    sorts = NULL;
    sort_count = symbols = 0;
    for (int t = BOOLEAN; t <= REAL; t++)
        bind_new(&(expression){.kind = SYMBOL, .name = name_number(names[t], strlen(names[t]))},
                 (meaning){.kind = SORT, .value.sort = t});
}

type type_of_sort(int sort)
{
    return sort > REAL ? REAL : (type)sort;
}

/* Takes over the list. */
static int make_sort(list parts)
{
    int *number = look_up(&sort_index, parts.at, (size_t)parts.count * sizeof(int));
    if (*number != ABSENT) {
        free(parts.at);
        return *number;
    }
    sorts = extended(sorts, sort_count);
    sorts[sort_count] = allocate(1, sizeof parts);
    *sorts[sort_count] = parts;
    return *number = FOREIGN + 1 + sort_count++;
}

static int make_new_sort(const list *arguments)
{
    list parts = {0};
    add(&parts, symbols++);
    for (int i = 0; i < arguments->count; i++)
        add(&parts, arguments->at[i]);
    return make_sort(parts);
}

/* NOLINTBEGIN(misc-no-recursion): the checker runs on a stack of a gigabyte. */

/* `images` has those of the parameters, and keeps the others. */
static int instantiate(int sort, dictionary *images)
{
    int image = sort <= FOREIGN ? sort : *look_up(images, &sort, sizeof sort);
    if (image != ABSENT)
        return image;
    const list *old = sorts[sort - FOREIGN - 1];
    list parts = {0};
    for (int i = 0; i < old->count; i++)
        add(&parts, i ? instantiate(old->at[i], images) : old->at[0]);
    image = make_sort(parts);
    return *look_up(images, &sort, sizeof sort) = image;
}

int parse_sort(const expression *e)
{
    const expression *head = e->count > 1 ? &e->items[0] : e;
    const meaning *m = is_name(head) ? meaning_of(head->name, true) : NULL;
    if (m ? m->value.sort == FOREIGN : is_name(head) && names_foreign_sort(name_text(head->name)))
        return FOREIGN;
    if (!m)
        refuse(e, "there is no such sort");
    if (m->parameters.count != (e->count ? e->count - 1 : 0))
        refuse(e, "the sort has another number of parameters");
    if (!e->count)
        return m->value.sort;
    dictionary images = {0};
    bool is_foreign = false;
    for (int i = 1; i < e->count; i++) {
        int argument = parse_sort(&e->items[i]);
        *look_up(&images, &m->parameters.at[i - 1], sizeof(int)) = argument;
        is_foreign = is_foreign || argument == FOREIGN;
    }
    int sort = instantiate(m->value.sort, &images);
    forget(&images);
    return is_foreign && sort > FOREIGN ? FOREIGN : sort;
}

/* NOLINTEND(misc-no-recursion) */

void declare_sort(const expression *name, int arity)
{
    meaning m = {.kind = SORT};
    while (m.parameters.count < arity)
        add(&m.parameters, make_new_sort(&(list){0}));
    m.value.sort = make_new_sort(&m.parameters);
    bind_new(name, m);
}

void define_sort(const expression *name, const expression *parameters, const expression *body)
{
    if (parameters->kind != LIST)
        refuse(parameters, "expected a list of parameters");
    meaning m = {.kind = SORT};
    int before = count_meanings();
    for (int i = 0; i < parameters->count; i++) {
        add(&m.parameters, make_new_sort(&(list){0}));
        bind_local(&parameters->items[i],
                   (meaning){.kind = SORT, .value.sort = get(&m.parameters, i)}, before);
    }
    m.value.sort = parse_sort(body);
    unbind_after(before);
    bind_new(name, m);
}
