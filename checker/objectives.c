/* The commands that give objectives. */
#include "script.h"

enum { MOST_SHOWN = 200 };

/* NOLINTNEXTLINE(misc-no-recursion): the checker runs on a stack of a gigabyte. */
static void write_expression(list *text, const expression *e)
{
    write_text(text, e->kind == LIST ? "(" : (e->kind == QUOTED ? "|" : ""));
    write_text(text, e->kind == LIST ? "" : name_text(e->name));
    for (int i = 0; i < e->count; i++) {
        write_text(text, i ? " " : "");
        write_expression(text, &e->items[i]);
    }
    write_text(text, e->kind == LIST ? ")" : (e->kind == QUOTED ? "|" : ""));
}

static objective read_extremum(const expression *e, bool maximises)
{
    if (e->count != 2)
        refuse(e, "the command has the wrong form");
    typed value = parse(&e->items[1]);
    if (value.sort != FOREIGN && !fits(value, REAL) && !word_width(value.sort))
        refuse(e, "an objective has to be a number or a bit-vector");
    objective o = {.term = value.term, .maximises = maximises, .group = ABSENT};
    write_expression(&o.text, &e->items[1]);
    if (o.text.count > MOST_SHOWN) {
        o.text.count = MOST_SHOWN;
        write_text(&o.text, "...");
    }
    return o;
}

static int read_weight(const expression *e)
{
    typed weight = parse(e);
    mpq_t value;
    mpq_init(value);
    if (weight.sort != FOREIGN && (!fits(weight, REAL) || !is_constant(value, weight.term)))
        refuse(e, "a weight has to be a constant number");
    mpq_clear(value);
    return weight.term;
}

/* It costs its weight where it is false. */
static objective read_soft_assertion(const expression *e)
{
    if (e->count % 2)
        refuse(e, "the command has the wrong form");
    typed formula = parse(&e->items[1]);
    if (formula.sort != FOREIGN && formula.sort != BOOLEAN)
        refuse(e, "this is no formula");
    objective o = {.term = ABSENT, .group = name_number("", 0)};
    int weight = make_integer(1);
    for (const expression *key = e->items + 2; key < e->items + e->count; key += 2) {
        if (is_word(key, ":weight") || is_word(key, ":dweight"))
            weight = read_weight(key + 1);
        else if (is_word(key, ":id") && is_name(key + 1))
            o.group = key[1].name;
        else
            refuse(key, "expected :weight and a number, or :id and a name");
    }
    if (formula.term != ABSENT && weight != ABSENT)
        o.term = make_ite(formula.term, make_integer(0), weight);
    write_text(&o.text, *name_text(o.group) ? "the soft group " : "the soft assertions");
    write_text(&o.text, name_text(o.group));
    return o;
}

void read_objective(script_query *q, const char *name, const expression *e)
{
    objective *o = allocate(1, sizeof *o);
    *o = strcmp(name, "assert-soft") ? read_extremum(e, !strcmp(name, "maximize"))
                                     : read_soft_assertion(e);
    q->objectives = extended(q->objectives, q->objective_count);
    q->objectives[q->objective_count++] = o;
}

void add_up_groups(script_query *q)
{
    int kept = 0;
    list places = {0}; /* by group */
    polynomial *sums = allocate((size_t)q->objective_count, sizeof *sums);
    for (int i = 0; i < q->objective_count; i++) {
        objective *o = q->objectives[i];
        int place = get(&places, o->group) == ABSENT ? kept++ : get(&places, o->group);
        if (get(&places, o->group) == ABSENT)
            q->objectives[place] = o;
        if (o->group != ABSENT)
            put(&places, o->group, place);
        if (o->term == ABSENT)
            q->objectives[place]->term = ABSENT;
        else
            add_multiple(&sums[place], one, 0, &node_of(o->term)->value);
    }
    q->objective_count = kept;
    for (int i = 0; i < kept; i++)
        if (q->objectives[i]->term != ABSENT)
            q->objectives[i]->term = make_number(&sums[i]);
    free(sums);
    free(places.at);
}
