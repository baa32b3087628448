#include "api/mirror.h"

#include "api/walk.h"
#include "expr/datatype.h"
#include "expr/evaluate.h"

#include <stdio.h>

typedef struct copying {
    walk walk;
    mirror *mirror;
    expr_store *from;
    expr_vec axioms, datatypes; /* of the pool; they are still to be copied */
} copying;

static uint64_t hash_name(const char *name)
{
    return hash_bytes(name, strlen(name));
}

expr mirror_image(const mirror *m, expr origin)
{
    CHAINS_EACH (i, &m->by_origin, hash_mix(0, origin))
        if (m->copies.data[i].origin == origin)
            return m->copies.data[i].image;
    return map_get(&m->sort_images, origin);
}

expr mirror_origin(const mirror *m, expr image)
{
    CHAINS_EACH (i, &m->by_image, hash_mix(0, image))
        if (m->copies.data[i].image == image)
            return m->copies.data[i].origin;
    return map_get(&m->sort_origins, image);
}

void mirror_truncate(mirror *m, uint32_t count)
{
    m->axioms.size = 0;
    while (m->copies.size > count) {
        struct reflection last = vec_pop(&m->copies);
        chains_pop(&m->by_origin);
        chains_pop(&m->by_image);
        if (m->symbols.size && vec_last(&m->symbols) == last.image) {
            m->symbols.size--;
            chains_pop(&m->names);
        }
        expr_drop(&m->pool->store, last.origin);
        expr_drop(m->store, last.image);
    }
}

void mirror_clear(mirror *m)
{
    mirror_truncate(m, 0);
    VEC_EACH (sort, &m->sorts) {
        expr_drop(&m->pool->store, map_get(&m->sort_origins, *sort));
        expr_drop(m->store, *sort);
    }
    vec_clear(&m->copies);
    chains_clear(&m->by_origin);
    chains_clear(&m->by_image);
    vec_clear(&m->symbols);
    chains_clear(&m->names);
    vec_clear(&m->axioms);
    vec_clear(&m->sorts);
    map_clear(&m->sort_images);
    map_clear(&m->sort_origins);
    map_clear(&m->arities);
    map_clear(&m->taken[0]);
    map_clear(&m->taken[1]);
    vec_clear(&m->obstacle);
}

const char *mirror_escape(text *out, const mirror *m, const char *name)
{
    static const char *const codes[] = {"%7c", "%5c", "%0d", "%25"};
    for (; *name; name++) {
        bool needs_code = strchr("|\\\r", *name);
        for (uint32_t i = 0; i < LENGTH(codes); i++)
            needs_code = needs_code || !strncmp(name, codes[i], strlen(codes[i]));
        if (needs_code && !m->keeps_names)
            text_format(out, "%%%02x", (unsigned)*name);
        else
            vec_push(out, *name);
    }
    return text_string(out);
}

static bool is_taken(const mirror *m, const char *name, bool is_sort)
{
    if (map_get(&m->taken[is_sort], hash_name(name)) != NONE)
        return true;
    if (is_sort)
        return expr_op_is_sort(expr_op_named(name));
    CHAINS_EACH (i, &m->names, hash_name(name))
        if (!strcmp(name, expr_name_of(expr_at(m->store, m->symbols.data[i]))))
            return true;
    return expr_is_operator_name(name);
}

static const char *free_name(text *out, const mirror *m, const char *wanted, bool is_sort)
{
    mirror_escape(out, m, wanted);
    uint32_t stem = out->size;
    for (uint32_t i = m->symbols.size; !m->keeps_names && is_taken(m, text_string(out), is_sort);
         i++) {
        out->size = stem;
        text_format(out, "!%u", i);
    }
    return text_string(out);
}

static expr new_symbol(mirror *m, const char *wanted, expr sort)
{
    text name = {0};
    vec_push(&m->symbols, expr_constant(m->store, free_name(&name, m, wanted, false), sort));
    chains_push(&m->names, hash_name(text_string(&name)));
    vec_clear(&name);
    return vec_last(&m->symbols);
}

static expr copy_declared_sort(copying *c, expr origin)
{
    mirror *m = c->mirror;
    text written = {0};
    const char *name = free_name(&written, m, expr_name_of(expr_at(c->from, origin)), true);
    bool is_datatype = sort_is_datatype(c->from, origin);
    expr image =
        is_datatype ? datatype_declare(m->store, name) : expr_constant(m->store, name, NONE);
    if (is_datatype)
        vec_push(&c->datatypes, origin);
    map_put(&m->taken[true], hash_name(name), 1);
    map_put(&m->sort_images, expr_hold(c->from, origin), image);
    map_put(&m->sort_origins, expr_hold(m->store, image), origin);
    vec_push(&m->sorts, image);
    vec_clear(&written);
    return image;
}

expr copy_leaf(expr_store *to, const expr_node *leaf, const char *name, expr sort)
{
    if (leaf->op == EXPR_NUMBER)
        return expr_number(to, expr_number_of(leaf), sort);
    if (leaf->op == EXPR_VARIABLE)
        return expr_variable(to, name, sort, leaf->level);
    return expr_symbol(to, leaf->op, name, sort);
}

static expr refuse(mirror *m, const char *why, const char *name)
{
    m->obstacle.size = 0;
    text_format(&m->obstacle, "'%.60s' %s", name, why);
    return NONE;
}

static expr copy_named_leaf(copying *c, expr e, expr sort)
{
    mirror *m = c->mirror;
    const expr_node *node = expr_at(c->from, e);
    if (pool_is_recursive(m->pool, e) && !m->is_for_show) {
        if (pool_axiom(m->pool, e) == NONE)
            return refuse(m, "has no definition yet", expr_name_of(node));
        vec_push(&c->axioms, pool_axiom(m->pool, e));
    }
    if (node->op == EXPR_CONSTANT || node->op == EXPR_AUXILIARY)
        return new_symbol(m, expr_name_of(node), sort);
    text name = {0};
    expr image = copy_leaf(m->store, node, mirror_escape(&name, m, expr_name_of(node)), sort);
    if (node->op == EXPR_NAME)
        map_put(&m->taken[false], hash_name(text_string(&name)), 1);
    vec_clear(&name);
    return image;
}

static expr relate(expr_store *s, expr_op op, expr a, expr b)
{
    return expr_make(s, op, BOOL_SORT, (expr[]){a, b}, 2);
}

static expr power_of(expr_store *s, expr base, const rat *exponent)
{
    return expr_make(s, EXPR_POWER, REAL_SORT, (expr[]){base, expr_number(s, exponent, INT_SORT)},
                     2);
}

/* That the root of this term, or of any if the term has variables, is what it should be. */
static expr root_axiom(expr_store *s, const expr_node *node)
{
    expr zero = expr_number(s, RAT(0), REAL_SORT);
    expr x = node->level == NONE ? node->args[1] : expr_variable(s, "x", REAL_SORT, 0);
    expr root = expr_make(s, EXPR_ROOT, REAL_SORT, (expr[]){node->args[0], x}, 2);
    const rat *degree = expr_number_of(expr_at(s, node->args[0]));
    expr axiom = relate(s, EXPR_EQUAL, power_of(s, root, degree), x);
    if (degree->num % 2 == 0)
        axiom = relate(s, EXPR_IMPLIES, relate(s, EXPR_AT_LEAST, x, zero),
                       relate(s, EXPR_AND, relate(s, EXPR_AT_LEAST, root, zero), axiom));
    if (node->level == NONE)
        return axiom;
    axiom = relate(s, EXPR_ANNOTATED, axiom, expr_make(s, EXPR_PATTERN, NONE, &root, 1));
    return expr_bind(s, EXPR_FORALL, (expr[]){x, axiom}, 2);
}

static expr copy_root(copying *c, const expr_node *node)
{
    char name[16];
    (void)snprintf(name, sizeof name, "root%d",
                   (int)expr_number_of(expr_at(c->from, node->args[0]))->num);
    expr sort = expr_make(c->from, EXPR_FUNCTION_SORT, NONE, (expr[]){REAL_SORT, REAL_SORT}, 2);
    expr parts[] = {walk_ask(&c->walk, expr_symbol(c->from, EXPR_AUXILIARY, name, sort)),
                    walk_ask(&c->walk, node->args[1])};
    if (parts[0] == NONE || parts[1] == NONE)
        return NONE;
    vec_push(&c->axioms, root_axiom(c->from, node));
    return expr_make(c->mirror->store, EXPR_CALL, REAL_SORT, parts, 2);
}

uint32_t mirror_root_degree(const expr_node *origin)
{
    return origin->op == EXPR_AUXILIARY
               ? (uint32_t)strtoul(expr_name_of(origin) + strlen("root"), NULL, 10)
               : 0;
}

/* That the number is the one root of its polynomial in an interval. */
static expr algebraic_axiom(expr_store *s, expr number, const algebraic *root)
{
    expr_vec parts = {0};
    for (uint32_t i = 0; i < root->coefs.size; i++) {
        expr factors[] = {expr_number(s, &root->coefs.data[i], REAL_SORT),
                          power_of(s, number, RAT(i))};
        if (!rat_is_zero(&root->coefs.data[i]))
            vec_push(&parts, i ? expr_make(s, EXPR_MULTIPLY, REAL_SORT, factors, 2) : factors[0]);
    }
    expr value = expr_make(s, EXPR_ADD, REAL_SORT, parts.data, parts.size);
    vec_clear(&parts);
    expr facts[] = {relate(s, EXPR_EQUAL, value, expr_number(s, RAT(0), REAL_SORT)),
                    relate(s, EXPR_LESS, expr_number(s, &root->end[LOWER], REAL_SORT), number),
                    relate(s, EXPR_LESS, number, expr_number(s, &root->end[UPPER], REAL_SORT))};
    return expr_make(s, EXPR_AND, BOOL_SORT, facts, LENGTH(facts));
}

static expr copy_algebraic(copying *c, expr number)
{
    budget unlimited = {0};
    budget_lift(&unlimited);
    expr_evaluator e = {.store = c->from, .budget = &unlimited};
    const real *value = expr_evaluate(&e, number);
    if (value)
        vec_push(&c->axioms, algebraic_axiom(c->from, number, value->root));
    expr_evaluator_clear(&e);
    return value ? new_symbol(c->mirror, "algebraic", REAL_SORT)
                 : refuse(c->mirror, "has too large a polynomial", "root-obj");
}

static expr copy_member(copying *c, const expr_node *node, expr sort)
{
    text name = {0};
    text_format(&name, "%s!val!", expr_name_of(expr_at(c->from, sort_head(c->from, node->sort))));
    rat_print(&name, expr_number_of(node));
    expr image = c->mirror->is_for_show
                     ? new_symbol(c->mirror, text_string(&name), sort)
                     : refuse(c->mirror, "has no meaning outside its model", text_string(&name));
    vec_clear(&name);
    return image;
}

static expr copy_node(copying *c, expr e)
{
    mirror *m = c->mirror;
    const expr_node *node = expr_at(c->from, e);
    expr sort = node->sort == NONE ? NONE : walk_ask(&c->walk, node->sort);
    if (sort == NONE && node->sort != NONE)
        return NONE;
    if (node->op == EXPR_NUMBER && sort_is_uninterpreted(c->from, node->sort))
        return copy_member(c, node, sort);
    if (node->op == EXPR_NUMBER)
        return copy_leaf(m->store, node, NULL, sort);
    if (node->op == EXPR_ROOT && !m->is_for_show)
        return copy_root(c, node);
    if (node->op == EXPR_ALGEBRAIC && !m->is_for_show)
        return copy_algebraic(c, e);
    if (!node->arity && expr_operators[node->op].is_internal)
        return copy_named_leaf(c, e, sort);
    if (!walk_ask_operands(&c->walk, c->from, node))
        return NONE;
    if (node->op == EXPR_CALL && sort == NONE)
        map_put(&m->arities, c->walk.args.data[0], node->arity - 1);
    return expr_make(m->store, node->op, sort, c->walk.args.data, c->walk.args.size);
}

static expr copy_step(walk *w, expr e)
{
    copying *c = (copying *)w;
    mirror *m = c->mirror;
    expr image = mirror_image(m, e);
    if (image != NONE)
        return image;
    if (expr_is(c->from, e, EXPR_CONSTANT) && expr_sort(c->from, e) == NONE)
        return copy_declared_sort(c, e);
    image = copy_node(c, e);
    if (image == NONE)
        return NONE;
    vec_push(&m->copies, (struct reflection){expr_hold(c->from, e), expr_hold(m->store, image)});
    chains_push(&m->by_origin, hash_mix(0, e));
    chains_push(&m->by_image, hash_mix(0, image));
    return image;
}

static void define_datatypes(copying *c)
{
    expr_store *to = c->mirror->store;
    while (c->datatypes.size) {
        expr origin = vec_pop(&c->datatypes), image = mirror_image(c->mirror, origin);
        datatype_define(to, image, walk_run(&c->walk, map_get(&c->from->datatypes, origin)));
        map_put(&to->bases, image, datatype_base(c->from, origin));
    }
}

expr mirror_copy(mirror *m, expr origin)
{
    copying c = {.walk.step = copy_step, .mirror = m, .from = &m->pool->store};
    uint32_t copies = m->copies.size;
    expr image = walk_run(&c.walk, origin);
    while (image != NONE && c.axioms.size) {
        vec_push(&m->axioms, walk_run(&c.walk, vec_pop(&c.axioms)));
        image = vec_last(&m->axioms) == NONE ? NONE : image;
    }
    define_datatypes(&c);
    if (image == NONE)
        mirror_truncate(m, copies);
    walk_clear(&c.walk);
    vec_clear(&c.axioms);
    vec_clear(&c.datatypes);
    return image;
}
