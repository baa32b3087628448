/* The functions and constants that terms call. */
#include "script.h"

static symbol **symbols;
static int symbol_count;
static dictionary theory_index;

void start_symbols(void)
{
    symbols = NULL;
    symbol_count = 0;
    theory_index = (dictionary){0};
    new_symbol((symbol){.role = PLAIN});
}

int new_symbol(symbol s)
{
    symbols = extended(symbols, symbol_count);
    symbols[symbol_count] = allocate(1, sizeof s);
    *symbols[symbol_count] = s;
    return symbol_count++;
}

const symbol *symbol_at(int number)
{
    return symbols[number];
}

const symbol *symbol_of(int term)
{
    return symbols[node_of(term)->shape == CALL ? node_of(term)->symbol : 0];
}

int make_call(int function, const int *arguments)
{
    const symbol *s = symbol_at(function);
    return make_node(CALL, type_of_sort(s->sort), function, arguments, s->parameters.count);
}

int make_variable(int sort)
{
    return make_call(new_symbol((symbol){.role = VARIABLE, .sort = sort}), NULL);
}

static void set_array_signature(symbol *s)
{
    int array = s->of, index = sort_argument(array, 0), element = sort_argument(array, 1);
    const struct {
        int count, sorts[4]; /* the parameters, and then the result */
    } signatures[] = {[SELECT] = {2, {array, index, element}},
                      [STORE] = {3, {array, index, element, array}},
                      [CONSTANT_ARRAY] = {1, {element, array}},
                      [DEFAULT] = {1, {array, element}},
                      [DIFFERENCE] = {2, {array, array, index}}};
    for (int i = 0; i < signatures[s->role].count; i++)
        add(&s->parameters, signatures[s->role].sorts[i]);
    s->sort = signatures[s->role].sorts[s->parameters.count];
}

static void set_datatype_signature(symbol *s)
{
    list fields = field_sorts(s->of, s->index);
    s->sort = s->role == CONSTRUCTOR ? s->of : INTEGER;
    if (s->role == CONSTRUCTOR) {
        s->parameters = fields;
        return;
    }
    if (s->role == SELECTOR && (s->sort = get(&fields, s->field)) == ABSENT)
        reject("the constructor has no such field");
    add(&s->parameters, s->of);
    free(fields.at);
}

static void set_binary_signature(symbol *s)
{
    s->sort = s->of;
    add(&s->parameters, INTEGER);
    add(&s->parameters, INTEGER);
}

int theory_symbol(role r, int sort, int constructor, int field)
{
    int key[] = {(int)r, sort, constructor, field};
    if (*look_up(&theory_index, key, sizeof key) == ABSENT) {
        symbol s = {.role = r, .of = sort, .index = constructor, .field = field};
        if (r <= DIFFERENCE && is_array_sort(sort))
            set_array_signature(&s);
        else if (r > DIFFERENCE && r <= SELECTOR && constructor < count_constructors(sort))
            set_datatype_signature(&s);
        else if (r > SELECTOR && (r == EXPONENTIAL || word_width(sort)))
            set_binary_signature(&s);
        else
            reject("the sort has no such function");
        *look_up(&theory_index, key, sizeof key) = new_symbol(s);
    }
    return *look_up(&theory_index, key, sizeof key);
}

int make_theory_call(role r, int sort, const int *arguments)
{
    return make_call(theory_symbol(r, sort, 0, 0), arguments);
}

int make_tag(int sort, int constructor)
{
    int count = count_constructors(sort);
    return make_integer((constructor + count - base_constructor(sort)) % count);
}

int make_test(int sort, int constructor, int member)
{
    return count_constructors(sort) == 1
               ? TRUE
               : make_equal(make_theory_call(TAG, sort, &member), make_tag(sort, constructor));
}

int make_field(int sort, int constructor, int field, int member)
{
    return make_call(theory_symbol(SELECTOR, sort, constructor, field), &member);
}

bool has_sort(int term, int sort)
{
    const node *n = node_of(term);
    if (sort > REAL && !word_width(sort))
        return n->sort == sort;
    return n->type == type_of_sort(sort) || (n->type == INTEGER && sort == REAL);
}

int make_range(int term, int sort)
{
    if (!word_width(sort))
        return TRUE;
    return make_and(
        (int[]){make_comparison(NOT_NEGATIVE, term),
                make_comparison(NOT_NEGATIVE,
                                make_sum(make_power_of_two(word_width(sort), -1), -1, term))},
        2);
}
