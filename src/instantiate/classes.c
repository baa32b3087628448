#include "instantiate/classes.h"

#include "term/evaluate.h"

static void forget(classes *c)
{
    VEC_EACH (each, &c->all)
        real_clear(&each->value);
    c->all.size = c->of_node.size = c->is_relevant.size = 0;
    c->applications.size = c->arguments.size = c->links.size = 0;
    chains_clear(&c->by_value);
    chains_clear(&c->by_arguments);
    map_clear(&c->lists);
}

void classes_clear(classes *c)
{
    forget(c);
    vec_clear(&c->all);
    vec_clear(&c->of_node);
    vec_clear(&c->is_relevant);
    vec_clear(&c->applications);
    vec_clear(&c->arguments);
    vec_clear(&c->links);
    vec_clear(&c->point);
    vec_clear(&c->values);
}

uint32_t classes_of_value(classes *c, sort which, const real *value)
{
    which = which == SORT_INT ? SORT_REAL : which;
    uint64_t hash = hash_mix(real_hash(value), which);
    budget_spend(c->budget, 20);
    CHAINS_EACH (at, &c->by_value, hash)
        if (c->all.data[at].sort == which && real_same(&c->all.data[at].value, value))
            return at;
    vec_push(&c->all,
             (struct value_class){.sort = which, .value = real_copy(value), .member = NONE});
    return chains_push(&c->by_value, hash);
}

uint32_t classes_of(classes *c, term t)
{
    if (index_vec_get(&c->of_node, term_id(t)) == NONE) {
        real value = {0};
        c->valuation->value(&value, c->valuation->self, term_positive(t));
        index_vec_set(&c->of_node, term_id(t),
                      classes_of_value(c, term_at(c->store, t)->sort, &value));
        real_clear(&value);
    }
    return c->of_node.data[term_id(t)] ^ (t & 1);
}

uint32_t application_split(term_vec *args, const term_store *s, term t)
{
    const term_node *node = term_at(s, t);
    if (node->kind == KIND_APPLY || kind_is_division(node->kind)) {
        vec_append(args, node->args, node->arity);
        return node->kind == KIND_APPLY ? node->symbol : model_division_function(node->kind);
    }
    if (node->kind != KIND_PRODUCT || node->arity > 2 ||
        term_exponent(node, 0) + (node->arity > 1 ? term_exponent(node, 1) : 0) != 2)
        return NONE;
    vec_append(args, ((term[]){node->args[0], node->args[node->arity - 1]}), 2);
    return PRODUCT_FUNCTION;
}

static uint64_t hash_point(const classes *c, uint32_t function)
{
    uint64_t hash = hash_mix(1, function);
    VEC_EACH (each, &c->point)
        hash = hash_mix(hash << 1, *each);
    return hash;
}

/* The application of a function to the classes of `point`, or NULL. */
static const application *find(classes *c, uint32_t function)
{
    uint64_t hash = hash_point(c, function);
    budget_spend(c->budget, 8 + 2 * (uint64_t)c->point.size);
    CHAINS_EACH (at, &c->by_arguments, hash) {
        const application *a = &c->applications.data[at];
        bool is_same = a->function == function;
        for (uint32_t i = 0; is_same && i < c->point.size; i++)
            is_same = classes_of(c, c->arguments.data[a->args + i]) == c->point.data[i];
        if (is_same)
            return a;
    }
    return NULL;
}

static uint32_t enrol(classes *c, term t)
{
    uint32_t own = classes_of(c, t);
    if (c->all.data[own].member == NONE)
        c->all.data[own].member = t;
    return own;
}

/* The arguments are the last ones, and go again if there is such an application. */
static void add_application(classes *c, term t, uint32_t function, uint32_t first)
{
    c->point.size = 0;
    for (uint32_t i = first; i < c->arguments.size; i++)
        vec_push(&c->point, enrol(c, c->arguments.data[i]));
    if (find(c, function)) {
        c->arguments.size = first;
        return;
    }
    chains_push(&c->by_arguments, hash_point(c, function));
    vec_push(&c->applications, (application){.t = t,
                                             .function = function,
                                             .arity = c->point.size,
                                             .args = first,
                                             .result = classes_of(c, t)});
}

static uint64_t list_key(uint32_t function, uint32_t position, uint32_t wanted)
{
    return hash_mix(hash_mix(1, pair_key(function, position)), position == ANYWHERE ? 0 : wanted);
}

uint32_t classes_list(const classes *c, uint32_t function, uint32_t position, uint32_t wanted)
{
    return map_get(&c->lists, list_key(function, position, wanted));
}

static void add_link(classes *c, uint32_t at, uint32_t position, uint32_t wanted)
{
    uint64_t key = list_key(c->applications.data[at].function, position, wanted);
    vec_push(&c->links, (struct application_link){at, map_get(&c->lists, key)});
    map_put(&c->lists, key, c->links.size - 1);
    budget_spend(c->budget, 15);
}

void classes_build(classes *c, const valuation *v)
{
    forget(c);
    c->valuation = v;
    for (int truth = 0; truth < 2; truth++) {
        classes_of_value(c, SORT_BOOL, REAL(RAT(truth)));
        vec_last(&c->all).member = term_bool(truth);
    }
    VEC_EACH (t, v->relevant) {
        byte_vec_mark(&c->is_relevant, term_id(*t), 1);
        enrol(c, *t);
        uint32_t first = c->arguments.size;
        uint32_t function = application_split(&c->arguments, c->store, *t);
        if (function != NONE)
            add_application(c, *t, function, first);
        if (function != PRODUCT_FUNCTION)
            continue;
        first = c->arguments.size;
        application_split(&c->arguments, c->store, *t);
        SWAP(c->arguments.data[first], c->arguments.data[first + 1]);
        add_application(c, *t, function, first);
    }
    for (uint32_t at = c->applications.size; at--;) {
        const application *a = &c->applications.data[at];
        add_link(c, at, ANYWHERE, 0);
        add_link(c, at, AT_RESULT, a->result);
        for (uint32_t i = 0; i < a->arity; i++)
            add_link(c, at, i, classes_of(c, c->arguments.data[a->args + i]));
    }
}

static uint32_t value_of(const classes *c, term t)
{
    uint32_t value = c->values.data[term_id(t)];
    return value == NONE ? NONE : value ^ (t & 1);
}

static const rat *number_at(const classes *c, uint32_t i)
{
    return &c->all.data[c->point.data[i]].value.rational;
}

static bool divide(rat *out, term_kind kind, const rat *a, const rat *b)
{
    if (rat_is_zero(b) || (kind != KIND_QUOTIENT && !(rat_is_int(a) && rat_is_int(b))))
        return false;
    if (kind == KIND_QUOTIENT)
        rat_div(out, a, b);
    else
        (kind == KIND_DIV ? rat_euclid_div : rat_euclid_mod)(out, a, b);
    return true;
}

static bool compute(rat *out, classes *c, const term_node *node)
{
    if (node->kind == KIND_SUM) {
        rat_set(out, &node->numbers[node->arity]);
        for (uint32_t i = 0; i < node->arity; i++)
            rat_addmul(out, &node->numbers[i], number_at(c, i));
    } else if (node->kind == KIND_PRODUCT) {
        rat_set(out, RAT(1));
        for (uint32_t i = 0; i < node->arity; i++)
            if (!multiply_by_power(out, number_at(c, i), term_exponent(node, i), c->budget))
                return false;
    } else if (kind_is_comparison(node->kind)) {
        int sign = rat_sign(number_at(c, 0));
        rat_set(out, RAT(node->kind == KIND_GE ? sign >= 0 : !sign));
    } else if (node->kind == KIND_FLOOR) {
        rat_floor(out, number_at(c, 0));
    } else {
        return kind_is_division(node->kind) &&
               divide(out, node->kind, number_at(c, 0), number_at(c, 1));
    }
    return true;
}

static uint32_t evaluate_arithmetic(classes *c, const term_node *node)
{
    VEC_EACH (each, &c->point)
        if (c->all.data[*each].value.root)
            return NONE;
    real value = {0};
    uint32_t result =
        compute(&value.rational, c, node) ? classes_of_value(c, node->sort, &value) : NONE;
    real_clear(&value);
    return result;
}

static uint32_t evaluate_node(classes *c, term t)
{
    const term_node *node = term_at(c->store, t);
    if (byte_vec_get(&c->is_relevant, term_id(t)))
        return classes_of(c, t);
    c->point.size = 0;
    for (uint32_t i = 0; i < node->arity; i++)
        vec_push(&c->point, value_of(c, node->args[i]));
    const uint32_t *args = c->point.data;
    if (node->kind == KIND_TRUE || (node->kind == KIND_OR && index_vec_has(&c->point, CLASS_TRUE)))
        return CLASS_TRUE;
    if (node->kind == KIND_ITE && args)
        return args[0] == NONE ? NONE : args[args[0] == CLASS_TRUE ? 1 : 2];
    if (node->kind == KIND_VAR || index_vec_has(&c->point, NONE))
        return NONE;
    if (node->kind == KIND_OR)
        return CLASS_FALSE;
    if ((node->kind == KIND_IFF || node->kind == KIND_EQUAL) && args)
        return args[0] == args[1];
    if (node->kind != KIND_APPLY)
        return evaluate_arithmetic(c, node);
    const application *found = find(c, node->symbol);
    return found ? found->result : NONE;
}

uint32_t classes_evaluate(classes *c, term t, const term_vec *nodes)
{
    VEC_EACH (node, nodes)
        index_vec_set(&c->values, term_id(*node), evaluate_node(c, *node));
    budget_spend(c->budget, 7 * (uint64_t)nodes->size);
    return value_of(c, t);
}
