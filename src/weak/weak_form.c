#include "weak/weak_form.h"

#include "term/build.h"
#include "term/distinct.h"
#include "term/expand.h"

void weak_form_init(weak_form *f, term_store *store, ring *r, uint32_t reserved)
{
    *f = (weak_form){.store = store, .ring = r};
    vec_fill(&f->leaves, reserved, 0xff);
}

void weak_form_clear(weak_form *f)
{
    VEC_EACH (application, &f->applications)
        mpoly_vec_clear(&application->args);
    vec_clear(&f->applications);
    mpoly_vec_clear(&f->polynomials);
    chains_clear(&f->polynomial_index);
    term_walk_clear(&f->walk);
    map *tables[] = {&f->var_of, &f->atom_by_content, &f->atom_by_guard, &f->images};
    for (uint32_t i = 0; i < LENGTH(tables); i++)
        map_clear(tables[i]);
    vec_clear(&f->leaves);
    vec_clear(&f->atoms);
    vec_clear(&f->integers);
    vec_clear(&f->pending);
    vec_clear(&f->definitions);
}

static mpoly leaf_variable(void *self, term leaf)
{
    weak_form *f = self;
    if (map_get(&f->var_of, leaf) == NONE) {
        map_put(&f->var_of, leaf, f->leaves.size);
        vec_push(&f->leaves, leaf);
    }
    monomial m = monomial_power(f->ring, map_get(&f->var_of, leaf), 1);
    if (term_is_int(f->store, leaf))
        bitset_add(&f->integers, m);
    return mpoly_term(RAT(1), m);
}

static mpoly expand(weak_form *f, term t)
{
    mpoly p = {0};
    f->failed = f->failed || !term_expand(&p, f->ring, f->store, t, leaf_variable, f);
    VEC_EACH (entry, &p.entries) {
        const monomial_info *info = monomial_at(f->ring, entry->var);
        bool is_int = true;
        for (uint32_t i = 0; i < info->size; i++)
            is_int = is_int && term_is_int(f->store, f->leaves.data[info->powers[i].var]);
        if (is_int && info->size)
            bitset_add(&f->integers, entry->var);
        f->has_reals = f->has_reals || !is_int;
    }
    return p;
}

uint32_t weak_form_atom(weak_form *f, weak_kind kind, mpoly *p)
{
    uint32_t polynomial = mpoly_vec_intern(&f->polynomials, &f->polynomial_index, p);
    linear_clear(p);
    uint64_t content = pair_key(polynomial, kind);
    if (map_get(&f->atom_by_content, content) == NONE) {
        term guard = term_new_var(f->store, SORT_BOOL, NULL);
        map_put(&f->atom_by_content, content, f->atoms.size);
        map_put(&f->atom_by_guard, guard, f->atoms.size);
        vec_push(&f->atoms, (weak_atom){polynomial, kind, guard});
    }
    return map_get(&f->atom_by_content, content);
}

/* The guard of sign * p + constant. */
static term guard_for(weak_form *f, weak_kind kind, const mpoly *p, int sign, int constant)
{
    mpoly q = mpoly_term(RAT(constant), MONOMIAL_ONE);
    linear_addmul(&q, RAT(sign), p);
    uint32_t atom = weak_form_atom(f, kind, &q);
    return f->atoms.data[atom].guard;
}

/* Sets the images of an atom and of its negation. `p` is freed. */
static void translate_atom(term *images, weak_form *f, weak_kind kind, mpoly p, bool is_int)
{
    images[0] = guard_for(f, kind, &p, 1, 0);
    images[1] = term_not(images[0]);
    if (!f->store->is_weak && kind == WEAK_NONNEGATIVE)
        images[1] =
            guard_for(f, is_int ? WEAK_NONNEGATIVE : WEAK_POSITIVE, &p, -1, is_int ? -1 : 0);
    else if (!f->store->is_weak && is_int)
        images[1] = term_or2(f->store, guard_for(f, WEAK_NONNEGATIVE, &p, 1, -1),
                             guard_for(f, WEAK_NONNEGATIVE, &p, -1, -1));
    linear_clear(&p);
}

static term image_of(const weak_form *f, term formula)
{
    return map_get(&f->images, formula);
}

static term translate_connective(weak_form *f, const term_node *node, term negate)
{
    const term *args = node->args;
    if (node->kind != KIND_OR) {
        term otherwise = node->kind == KIND_ITE ? args[2] : term_not(args[1]);
        return term_or2(
            f->store, term_and2(f->store, image_of(f, args[0]), image_of(f, args[1] ^ negate)),
            term_and2(f->store, image_of(f, term_not(args[0])), image_of(f, otherwise ^ negate)));
    }
    term_vec parts = {0};
    for (uint32_t i = 0; i < node->arity; i++)
        vec_push(&parts, image_of(f, args[i] ^ negate));
    term result = (negate ? term_and : term_or)(f->store, parts.data, parts.size);
    vec_clear(&parts);
    return result;
}

static void note_application(weak_form *f, term t, const term_node *node)
{
    struct weak_application application = {.function = pair_key(node->kind, node->symbol)};
    for (uint32_t i = 0; i < node->arity; i++) {
        term arg = node->args[i];
        if (term_at(f->store, arg)->sort == SORT_BOOL) {
            arg = term_ite(f->store, arg, term_int(f->store, 1), term_int(f->store, 0));
            vec_push(&f->pending, term_definition(f->store, arg));
        }
        vec_push(&application.args, expand(f, arg));
    }
    mpoly result = leaf_variable(f, t);
    linear_clear(&result);
    application.result = map_get(&f->var_of, t);
    vec_push(&f->applications, application);
}

static void translate_formula(weak_form *f, term t, const term_node *node)
{
    term images[] = {t, term_not(t)};
    if (node->kind == KIND_OR || node->kind == KIND_IFF || node->kind == KIND_ITE) {
        for (term negate = 0; negate < 2; negate++)
            images[negate] = translate_connective(f, node, negate);
    } else if (kind_is_comparison(node->kind)) {
        translate_atom(images, f, node->kind == KIND_GE ? WEAK_NONNEGATIVE : WEAK_ZERO,
                       expand(f, node->args[0]), term_is_int(f->store, node->args[0]));
    } else if (node->kind == KIND_INTEGRAL) {
        translate_atom(images, f, WEAK_INTEGER, expand(f, node->args[0]), false);
        f->has_reals = true;
    } else if (node->kind == KIND_APPLY) {
        translate_atom(images, f, WEAK_ZERO, expand(f, t), false);
    } else if (node->kind == KIND_DISTINCT) {
        term pairs = distinct_pairs(f->store, node->args, node->arity, f->ring->budget);
        images[0] = term_new_var(f->store, SORT_BOOL, NULL);
        images[1] = term_not(images[0]);
        vec_push(&f->pending, term_equal(f->store, images[0], pairs));
    } else if (node->kind == KIND_EQUAL) {
        mpoly left = expand(f, node->args[0]), right = expand(f, node->args[1]);
        linear_addmul(&left, RAT(-1), &right);
        linear_clear(&right);
        translate_atom(images, f, WEAK_ZERO, left, false);
    }
    map_put(&f->images, t, images[0]);
    map_put(&f->images, term_not(t), images[1]);
}

static void visit(weak_form *f, term root)
{
    TERM_WALK (t, &f->walk, f->store, root) {
        const term_node *node = term_at(f->store, t);
        const rat *divisor =
            kind_is_division(node->kind) ? term_constant(f->store, node->args[1]) : RAT(1);
        if (node->kind == KIND_APPLY || !divisor || rat_is_zero(divisor))
            note_application(f, t, node);
        if (node->sort == SORT_BOOL)
            translate_formula(f, t, node);
        else if (term_definition(f->store, t) != TERM_TRUE)
            vec_push(&f->pending, term_definition(f->store, t));
        budget_spend(f->ring->budget, 40 + term_store_take_work(f->store));
    }
}

static void visit_with_definitions(weak_form *f, term root)
{
    visit(f, root);
    while (f->pending.size) {
        term definition = vec_pop(&f->pending);
        visit(f, definition);
        vec_push(&f->definitions, image_of(f, definition));
    }
}

term weak_form_skeleton(weak_form *f, term formula)
{
    visit_with_definitions(f, formula);
    return image_of(f, formula);
}

mpoly weak_form_polynomial(weak_form *f, term t)
{
    visit_with_definitions(f, t);
    return expand(f, t);
}
