/* Quantifiers, and the normal form in which a script and a certificate are compared. A bound
 * variable is the number of binders between it and its own, after de Bruijn. So formulas that
 * differ only in names are one, and a closed term can be put under a binder as it is. */
#include "check.h"

typedef struct mapping {
    /* The image of a node under so many binders, or ABSENT if its parts give it. */
    int (*special)(const struct mapping *m, int term, int depth);
    const list *terms;
    dictionary images;
} mapping;

static dictionary normal_forms;

void start_binders(void)
{
    normal_forms = (dictionary){0};
}

/* NOLINTBEGIN(misc-no-recursion): the checker runs on a stack of a gigabyte. */

/* The node, built again from the images of its parts. */
static int map_parts(int term, int (*image)(void *self, int part, int depth), void *self, int depth)
{
    const node *n = node_of(term);
    if (n->shape == POLYNOMIAL) {
        polynomial sum = {0};
        for (int i = 0; i < n->value.count; i++) {
            const list *leaves = leaves_of(n->value.parts[i].monomial);
            int product = leaves->count ? image(self, leaves->at[0], depth) : make_integer(1);
            for (int k = 1; k < leaves->count; k++)
                product = make_product(product, image(self, leaves->at[k], depth));
            add_multiple(&sum, n->value.parts[i].coefficient, 0, &node_of(product)->value);
        }
        return make_number(&sum);
    }
    if (n->shape == ROOT || (!n->arguments.count && n->shape != OR))
        return term;
    list arguments = {0};
    for (int i = 0; i < n->arguments.count; i++)
        add(&arguments, image(self, n->arguments.at[i], depth + (n->shape == FORALL)));
    int result = rebuild(n, arguments.at);
    free(arguments.at);
    return result;
}

static int map_term(void *self, int term, int depth)
{
    mapping *m = self;
    int key[] = {term & ~1, depth}, image = *look_up(&m->images, key, sizeof key);
    if (image == ABSENT) {
        image = m->special(m, key[0], depth);
        image = image == ABSENT ? map_parts(key[0], map_term, m, depth) : image;
        *look_up(&m->images, key, sizeof key) = image;
    }
    return image ^ (term & 1);
}

static int apply_mapping(mapping m, int term)
{
    int image = map_term(&m, term, 0);
    forget(&m.images);
    return image;
}

static int bind_variable(const mapping *m, int term, int depth)
{
    type own = node_of(term)->type;
    for (int i = symbol_of(term)->role == VARIABLE ? m->terms->count : 0; i--;)
        if (m->terms->at[i] == term)
            return make_node(BOUND, own, 3 * (depth + m->terms->count - 1 - i) + (int)own, NULL, 0);
    return ABSENT;
}

int make_forall(const list *variables, int body)
{
    body = apply_mapping((mapping){.special = bind_variable, .terms = variables}, body);
    for (int i = variables->count; i--;)
        body = make_node(FORALL, BOOLEAN, node_of(variables->at[i])->sort, &body, 1);
    return body;
}

static int fill_variable(const mapping *m, int term, int depth)
{
    const node *n = node_of(term);
    return n->shape == BOUND && n->symbol / 3 >= depth
               ? m->terms->at[m->terms->count - 1 - (n->symbol / 3 - depth)]
               : ABSENT;
}

int bound_sort(int formula, int place)
{
    for (; !(formula & 1) && node_of(formula)->shape == FORALL; place--) {
        if (!place)
            return node_of(formula)->symbol;
        formula = node_of(formula)->arguments.at[0];
    }
    reject("the formula is not universal, or has too few variables");
}

int open_forall(int formula, const list *values)
{
    for (int i = 0; i < values->count; i++) {
        if (!has_sort(values->at[i], bound_sort(formula, 0)))
            reject("value %d does not have the sort of its variable", i + 1);
        formula = node_of(formula)->arguments.at[0];
    }
    return apply_mapping((mapping){.special = fill_variable, .terms = values}, formula);
}

/* What a node with normal arguments stands for. */
static int unfold(int term)
{
    const symbol *s = symbol_of(term);
    const list *arguments = &node_of(term)->arguments;
    if (s->role == TAG && symbol_of(arguments->at[0])->role == CONSTRUCTOR &&
        symbol_of(arguments->at[0])->of == s->of)
        return make_tag(s->of, symbol_of(arguments->at[0])->index);
    if (s->role != ABBREVIATION)
        return reduce_remainder(term);
    dictionary values = {0};
    for (int i = 0; i < arguments->count; i++)
        *look_up(&values, &s->variables.at[i], sizeof(int)) = arguments->at[i];
    int result = arguments->count ? replace(s->of, &values, true) : s->of;
    forget(&values);
    return result;
}

static int normal_part(void *self, int part, int depth)
{
    (void)self;
    (void)depth;
    return normal_form(part);
}

int normal_form(int term)
{
    int positive = term & ~1, image = *look_up(&normal_forms, &positive, sizeof positive);
    if (image == ABSENT) {
        image = map_parts(positive, normal_part, NULL, 0);
        image = image == positive ? unfold(positive) : image;
        *look_up(&normal_forms, &positive, sizeof positive) = image;
        image = image == positive ? image : normal_form(image);
        *look_up(&normal_forms, &positive, sizeof positive) = image;
    }
    return image ^ (term & 1);
}

/* NOLINTEND(misc-no-recursion) */
