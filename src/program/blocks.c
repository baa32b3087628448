/* The sizes and lifetimes of blocks, and the checks that rest on them. */
#include "program/shadow.h"

typedef struct keeper {
    shadow shadow;
    program *program;
    builder *builder;
    index_vec size, alive; /* variables, by object; NONE where there is none */
    bitset allocated, released;
} keeper;

static term size_of_object(const keeper *k, uint32_t which)
{
    const object *o = &k->program->objects.data[which];
    if (o->has_size)
        return build_int(k->builder, (int64_t)o->size);
    return k->size.data[which] == NONE ? NONE : program_term(k->program, k->size.data[which]);
}

static term storage_of_object(const keeper *k, uint32_t which)
{
    term own = build_int(k->builder, k->program->objects.data[which].storage);
    if (!bitset_has(&k->released, which))
        return own;
    if (k->alive.data[which] == NONE)
        return NONE;
    return term_ite(k->program->store,
                    build_is(k->builder, program_term(k->program, k->alive.data[which]), 0),
                    build_int(k->builder, STORAGE_NONE), own);
}

/* DO_SIZE or DO_STORAGE of a block that is of one of these objects. */
static term ask(keeper *k, operation op, term number, const bitset *targets)
{
    term (*of_object)(const keeper *, uint32_t) =
        op == DO_SIZE ? size_of_object : storage_of_object;
    term result = NONE;
    bool differ = false;
    BITSET_EACH (which, targets) {
        if (k->program->objects.data[which].is_single)
            continue;
        term own = of_object(k, which);
        differ = differ || own == NONE || (result != NONE && result != own);
        result = own;
    }
    if (differ)
        result = build_operation(k->builder, op, word_unbounded, &number, 1);
    BITSET_EACH (which, targets)
        if (k->program->objects.data[which].is_single)
            result = result == NONE
                         ? of_object(k, which)
                         : term_ite(k->program->store, build_is(k->builder, number, which),
                                    of_object(k, which), result);
    return result == NONE ? build_int(k->builder, 0) : result;
}

/* The formula that a block is none of those of its objects that have some storage, or for
 * STORAGE_NONE, that it is not `special`. */
static term avoids(const keeper *k, term number, const bitset *targets, storage kind,
                   uint32_t special)
{
    term formula = TERM_TRUE;
    BITSET_EACH (which, targets)
        if (kind ? k->program->objects.data[which].storage == kind : which == special)
            formula = term_and2(k->program->store, formula,
                                term_not(build_is(k->builder, number, which)));
    return formula;
}

/* Leaves out a check that nothing in the program could make fail. */
static void check(keeper *k, check_kind kind, term formula)
{
    if (formula != TERM_TRUE)
        build_check(k->builder, kind, formula);
}

static void check_access(keeper *k, const edge *e)
{
    builder *b = k->builder;
    term_store *s = b->store;
    term number = e->args.data[0], offset = e->args.data[1];
    bitset all = pointers_targets(&k->shadow.pointers, number),
           real = pointers_accessed(&k->shadow.pointers, number);
    build_supported(b, avoids(k, number, &all, STORAGE_NONE, BLOCK_WILD),
                    "access through a pointer of unknown origin");
    check(k, CHECK_NULL, avoids(k, number, &all, STORAGE_NONE, BLOCK_NULL));
    check(k, CHECK_DANGLING, avoids(k, number, &all, STORAGE_NONE, BLOCK_UNSET));
    check(k, CHECK_BOUNDS, avoids(k, number, &all, STORAGE_FUNCTION, NONE));
    if (bitset_count_common(&real, &k->released))
        check(k, CHECK_DANGLING,
              term_not(build_is(b, ask(k, DO_STORAGE, number, &real), STORAGE_NONE)));
    if (e->operation == DO_CHECK_WRITE)
        check(k, CHECK_CONSTANT, avoids(k, number, &real, STORAGE_CONSTANT, NONE));
    term size = ask(k, DO_SIZE, number, &real);
    build_check(b, CHECK_BOUNDS,
                term_and2(s, term_ge_zero(s, offset),
                          term_ge(s, size, term_add(s, offset, e->args.data[2]))));
    vec_clear(&all);
    vec_clear(&real);
}

static void check_free(keeper *k, const edge *e)
{
    builder *b = k->builder;
    term_store *s = b->store;
    term number = e->args.data[0];
    bitset targets = pointers_targets(&k->shadow.pointers, number);
    build_supported(b, avoids(k, number, &targets, STORAGE_NONE, BLOCK_WILD),
                    "freeing a pointer of unknown origin");
    bitset_remove(&targets, BLOCK_NULL);
    term is_on_heap = build_is(b, ask(k, DO_STORAGE, number, &targets), STORAGE_HEAP);
    build_check(b, CHECK_FREE,
                term_and2(s, build_is(b, e->args.data[1], 0),
                          term_or2(s, build_is(b, number, BLOCK_NULL), is_on_heap)));
    vec_clear(&targets);
}

static void replace(keeper *k, uint32_t index)
{
    edge e = flow_cut(k->builder, &k->shadow.flow, index);
    if (e.operation == DO_CHECK_FREE) {
        check_free(k, &e);
    } else if (e.operation >= DO_CHECK_READ) {
        check_access(k, &e);
    } else {
        bitset targets = pointers_targets(&k->shadow.pointers, e.args.data[0]);
        build_quietly(k->builder, e.subject, ask(k, e.operation, e.args.data[0], &targets));
        vec_clear(&targets);
    }
    build_jump(k->builder, e.to);
    vec_clear(&e.args);
}

static term is_released(const keeper *k, uint32_t which)
{
    return build_is(k->builder, program_term(k->program, k->alive.data[which]), 0);
}

static void follow_allocation(keeper *k, uint32_t which, term size)
{
    builder *b = k->builder;
    if (k->size.data[which] != NONE)
        build_quietly(b, k->size.data[which], size);
    if (k->alive.data[which] == NONE)
        return;
    /* Nothing can refer to the block that it had before. */
    if (k->program->objects.data[which].storage == STORAGE_HEAP &&
        program_checks(k->program, CHECK_LEAK) && !bitset_has(&k->shadow.pointers.escaped, which))
        build_check(b, CHECK_LEAK, is_released(k, which));
    build_quietly(b, k->alive.data[which], build_int(b, 1));
}

static void follow_release(keeper *k, term number)
{
    builder *b = k->builder;
    bitset targets = pointers_targets(&k->shadow.pointers, number);
    BITSET_EACH (which, &targets)
        if (k->alive.data[which] != NONE)
            build_quietly(b, k->alive.data[which],
                          term_ite(b->store, build_is(b, number, which), build_int(b, 0),
                                   program_term(k->program, k->alive.data[which])));
    vec_clear(&targets);
}

static bool may_be_freed_outside(const keeper *k, uint32_t which)
{
    return k->shadow.pointers.calls_out && bitset_has(&k->shadow.pointers.escaped, which) &&
           k->program->objects.data[which].storage == STORAGE_HEAP;
}

static void follow_escape(keeper *k)
{
    builder *b = k->builder;
    BITSET_EACH (which, &k->allocated) {
        if (k->alive.data[which] == NONE || !may_be_freed_outside(k, which))
            continue;
        term before = program_term(k->program, k->alive.data[which]),
             after = build_operation(b, DO_UNCHANGED, word_flag, &before, 1);
        build_last(b)->value = term_ge(b->store, before, after);
        build_quietly(b, k->alive.data[which], after);
    }
}

/* The formula that each block of the heap is released, or is one of the roots. */
static term all_are_held(const keeper *k, const term_vec *args)
{
    term_store *s = k->program->store;
    term all = TERM_TRUE;
    BITSET_EACH (which, &k->allocated) {
        if (k->program->objects.data[which].storage != STORAGE_HEAP)
            continue;
        if (k->alive.data[which] == NONE)
            return TERM_FALSE;
        term is_held = is_released(k, which);
        for (uint32_t i = 1; i < args->size; i++) {
            bitset targets = pointers_targets(&k->shadow.pointers, args->data[i]);
            if (bitset_has(&targets, which))
                is_held = term_or2(s, is_held, build_is(k->builder, args->data[i], which));
            vec_clear(&targets);
        }
        all = term_and2(s, all, is_held);
    }
    return all;
}

static void treat(keeper *k, uint32_t index)
{
    program *p = k->program;
    const edge e = p->edges.data[index];
    if (e.operation >= DO_CHECK_READ || e.operation == DO_SIZE || e.operation == DO_STORAGE) {
        replace(k, index);
    } else if (e.operation == DO_IS_LOST) {
        shadow_settle(&k->shadow, index, all_are_held(k, &e.args), 0);
    } else if (e.operation == DO_ALLOCATE || e.operation == DO_RELEASE ||
               e.operation == DO_ESCAPE) {
        uint32_t to = shadow_after(&k->shadow, index);
        if (e.operation == DO_ALLOCATE)
            follow_allocation(k, e.name, e.args.data[0]);
        else if (e.operation == DO_RELEASE)
            follow_release(k, e.args.data[0]);
        else
            follow_escape(k);
        build_jump(k->builder, to);
    }
}

static void survey(keeper *k)
{
    VEC_EACH (e, &k->program->edges) {
        if (edge_is(e, DO_ALLOCATE))
            bitset_add(&k->allocated, e->name);
        if (edge_is(e, DO_ALLOCATE) && may_be_freed_outside(k, e->name))
            bitset_add(&k->released, e->name);
        if (!edge_is(e, DO_RELEASE))
            continue;
        bitset targets = pointers_targets(&k->shadow.pointers, e->args.data[0]);
        bitset_unite(&k->released, &targets);
        vec_clear(&targets);
    }
    bitset_intersect(&k->released, &k->allocated);
}

static void add_variables(keeper *k)
{
    program *p = k->program;
    builder *b = k->builder;
    vec_fill(&k->size, p->objects.size, 0xff);
    vec_fill(&k->alive, p->objects.size, 0xff);
    uint32_t rest = flow_split(b, &k->shadow.flow, 0);
    for (uint32_t which = 0; which < p->objects.size; which++) {
        const object *o = &p->objects.data[which];
        if (!o->is_single || o->storage < STORAGE_STACK)
            continue;
        k->alive.data[which] = shadow_variable(&k->shadow, which, "alive", word_flag);
        build_quietly(b, k->alive.data[which], build_int(b, 0));
        if (o->has_size)
            continue;
        k->size.data[which] = shadow_variable(&k->shadow, which, "bytes", word_unbounded);
        build_quietly(b, k->size.data[which], build_int(b, 0));
    }
    build_jump(b, rest);
}

void program_shadow_blocks(program *p)
{
    keeper k = {.program = p, .builder = &k.shadow.builder};
    shadow_init(&k.shadow, p);
    survey(&k);
    add_variables(&k);
    for (uint32_t index = 0; index < k.shadow.edges; index++)
        if (p->edges.data[index].kind == EDGE_OPERATION)
            treat(&k, index);
    vec_clear(&k.size);
    vec_clear(&k.alive);
    vec_clear(&k.allocated);
    vec_clear(&k.released);
    shadow_clear(&k.shadow);
}
