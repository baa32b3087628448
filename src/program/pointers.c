#include "program/pointers.h"

#include "program/optimise.h"

/* Numbers stay below this, so that their sums and products do not overflow. */
static const int64_t largest = (int64_t)1 << 31;
static const stride any = {.is_reached = true, .modulus = 1};

static int64_t gcd(int64_t a, int64_t b)
{
    for (a = llabs(a), b = llabs(b); b;) {
        a %= b;
        SWAP(a, b);
    }
    return a;
}

static stride make_stride(int64_t residue, int64_t modulus)
{
    if (modulus > largest || (!modulus && llabs(residue) > largest))
        modulus = gcd(modulus, largest);
    return (stride){true, modulus ? (residue % modulus + modulus) % modulus : residue, modulus};
}

static stride constant_stride(const rat *value)
{
    if (rat_is_small_int(value))
        return make_stride(value->num, 0);
    rat low = {0};
    rat_euclid_mod(&low, value, RAT(largest));
    return make_stride(low.num, largest);
}

static stride join(stride a, stride b)
{
    if (!a.is_reached || !b.is_reached)
        return a.is_reached ? a : b;
    return make_stride(a.residue, gcd(gcd(a.modulus, b.modulus), a.residue - b.residue));
}

static stride multiply(stride a, stride b)
{
    return make_stride(a.residue * b.residue, gcd(gcd(a.modulus * b.residue, a.residue * b.modulus),
                                                  a.modulus * b.modulus));
}

static stride stride_of_node(const term_node *node, const stride *args)
{
    ASSUME(args || (!node->arity && node->kind == KIND_SUM));
    stride result =
        node->kind == KIND_SUM ? constant_stride(&node->numbers[node->arity]) : make_stride(1, 0);
    for (uint32_t i = node->kind == KIND_ITE; i < node->arity; i++) {
        if (node->kind == KIND_ITE)
            return join(args[1], args[2]);
        if (!args[i].is_reached)
            return args[i];
        if (node->kind == KIND_SUM) {
            stride part = multiply(constant_stride(&node->numbers[i]), args[i]);
            result = make_stride(result.residue + part.residue, gcd(result.modulus, part.modulus));
        }
        for (uint32_t k = 0; node->kind == KIND_PRODUCT && k < term_exponent(node, i); k++)
            result = multiply(result, args[i]);
    }
    if (node->kind == KIND_MOD && args[0].modulus + args[1].modulus == 0 && args[1].residue)
        return make_stride(make_stride(args[0].residue, llabs(args[1].residue)).residue, 0);
    if (node->kind == KIND_MOD && !args[0].modulus && args[0].residue >= 0 &&
        args[1].modulus == largest && !args[1].residue)
        return args[0];
    if (node->kind == KIND_MOD)
        return make_stride(args[0].residue,
                           gcd(args[0].modulus, gcd(args[1].modulus, args[1].residue)));
    return node->kind == KIND_SUM || node->kind == KIND_PRODUCT ? result : any;
}

stride pointers_stride(const pointers *a, term t)
{
    const program *p = a->program;
    VEC(stride) found = {0}, args = {0};
    map place = {0};
    term_vec pending = {0};
    vec_push(&pending, t);
    while (pending.size) {
        term next = vec_last(&pending);
        const term_node *node = term_at(p->store, next);
        uint32_t waiting = pending.size;
        args.size = 0;
        for (uint32_t i = 0; node->sort == SORT_INT && i < node->arity; i++) {
            uint32_t known = map_get(&place, node->args[i]);
            if (known == NONE)
                vec_push(&pending, node->args[i]);
            vec_push(&args, known < found.size ? found.data[known] : any);
        }
        if (pending.size > waiting)
            continue;
        uint32_t var = map_get(&p->variable_of, next);
        map_put(&place, vec_pop(&pending), found.size);
        if (node->kind == KIND_VAR)
            vec_push(&found, var < a->strides.size ? a->strides.data[var] : any);
        else
            vec_push(&found, node->sort == SORT_INT ? stride_of_node(node, args.data) : any);
    }
    stride result = found.size ? vec_last(&found) : any;
    vec_clear(&found);
    vec_clear(&args);
    vec_clear(&pending);
    map_clear(&place);
    return result;
}

bitset pointers_targets(const pointers *a, term block)
{
    const program *p = a->program;
    bitset targets = {0};
    term_vec pending = {0};
    map seen = {0};
    vec_push(&pending, block);
    while (pending.size) {
        term next = vec_pop(&pending);
        const term_node *node = term_at(p->store, next);
        if (node->kind == KIND_VAR) {
            bitset_unite(&targets, &a->targets.data[map_get(&p->variable_of, next)]);
        } else if (node->kind != KIND_ITE) {
            ASSERT(term_constant(p->store, next));
            bitset_add(&targets, (uint32_t)node->numbers[0].num);
        } else if (map_get(&seen, next) == NONE) {
            map_put(&seen, next, 1);
            vec_append(&pending, node->args + 1, 2);
        }
    }
    vec_clear(&pending);
    map_clear(&seen);
    return targets;
}

bitset pointers_accessed(const pointers *a, term block)
{
    bitset targets = pointers_targets(a, block);
    BITSET_EACH (target, &targets)
        if (a->program->objects.data[target].storage <= STORAGE_FUNCTION)
            bitset_remove(&targets, target);
    return targets;
}

static void widen(pointers *a, stride *s, stride more)
{
    stride joined = join(*s, more);
    a->has_changed =
        a->has_changed || joined.is_reached != s->is_reached || joined.modulus != s->modulus;
    *s = joined;
}

static void unite(pointers *a, bitset *set, const bitset *more)
{
    a->has_changed = a->has_changed || !bitset_includes(set, more);
    if (set != more)
        bitset_unite(set, more);
}

static void add(pointers *a, bitset *set, uint32_t target)
{
    a->has_changed = a->has_changed || !bitset_has(set, target);
    bitset_add(set, target);
}

static void unite_term(pointers *a, bitset *set, term block)
{
    bitset more = pointers_targets(a, block);
    unite(a, set, &more);
    vec_clear(&more);
}

/* Bytes that are no pointer give the null pointer or a wild one. */
static void put_data(pointers *a, uint32_t target, bool is_zero)
{
    add(a, &a->contents.data[target], BLOCK_NULL);
    if (!is_zero)
        add(a, &a->contents.data[target], BLOCK_WILD);
}

static void visit_load(pointers *a, const edge *e, uint32_t target)
{
    word_kind kind = a->program->variables.data[e->subject].type.kind;
    const bitset *inside = &a->contents.data[target];
    if (kind == WORD_BLOCK)
        unite(a, &a->targets.data[e->subject], inside);
    else if (kind == WORD_OFFSET && !bitset_has(inside, BLOCK_WILD))
        widen(a, &a->strides.data[e->subject], a->offsets.data[target]);
    else
        widen(a, &a->strides.data[e->subject], any);
}

static void visit_write(pointers *a, const edge *e, uint32_t target)
{
    const term *args = e->args.data;
    add(a, &a->written, target);
    if (e->operation == DO_COPY) {
        bitset sources = pointers_accessed(a, args[2]);
        BITSET_EACH (from, &sources) {
            unite(a, &a->contents.data[target], &a->contents.data[from]);
            widen(a, &a->offsets.data[target], a->offsets.data[from]);
        }
        vec_clear(&sources);
    } else if (e->operation == DO_STORE && e->part.kind == WORD_BLOCK) {
        unite_term(a, &a->contents.data[target], args[2]);
        widen(a, &a->offsets.data[target], pointers_stride(a, args[3]));
    } else {
        put_data(a, target,
                 e->operation != DO_SCRAMBLE && args[2] == term_int(a->program->store, 0));
    }
}

static void visit_operation(pointers *a, const edge *e)
{
    if (e->operation == DO_ESCAPE || e->operation == DO_ADDRESS) {
        for (uint32_t i = 0; i < (e->operation == DO_ESCAPE ? e->args.size : 1); i++)
            unite_term(a, &a->escaped, e->args.data[i]);
    } else if (e->operation == DO_ALLOCATE && e->subject != NONE) {
        add(a, &a->targets.data[e->subject], e->name);
    } else if (e->operation == DO_LOAD || edge_writes(e)) {
        bitset targets = pointers_accessed(a, e->args.data[0]);
        BITSET_EACH (target, &targets)
            (e->operation == DO_LOAD ? visit_load : visit_write)(a, e, target);
        vec_clear(&targets);
    }
    if (e->subject != NONE && e->operation != DO_LOAD)
        widen(a, &a->strides.data[e->subject], any);
}

static void visit(pointers *a, const edge *e)
{
    bool is_block =
        edge_result(e) != NONE && a->program->variables.data[e->subject].type.kind == WORD_BLOCK;
    if (e->kind == EDGE_OPERATION) {
        visit_operation(a, e);
    } else if (e->kind == EDGE_ASSIGN && is_block) {
        unite_term(a, &a->targets.data[e->subject], e->value);
    } else if (e->kind == EDGE_ASSIGN) {
        widen(a, &a->strides.data[e->subject], pointers_stride(a, e->value));
    } else if (e->kind == EDGE_INPUT) {
        widen(a, &a->strides.data[e->subject], any);
    }
    if (is_block)
        a->strides.data[e->subject] = any;
}

static void spread_escape(pointers *a)
{
    BITSET_EACH (target, &a->escaped) {
        unite(a, &a->escaped, &a->contents.data[target]);
        if (a->program->objects.data[target].storage <= STORAGE_CONSTANT)
            continue;
        add(a, &a->written, target);
        put_data(a, target, false);
    }
}

static void start_object(pointers *a, uint32_t which)
{
    const object *o = &a->program->objects.data[which];
    a->offsets.data[which] = make_stride(0, 0);
    put_data(a, which, which != BLOCK_WILD && o->blank.kind != BYTE_UNKNOWN);
    if (o->blank.unset)
        add(a, &a->contents.data[which], BLOCK_UNSET);
    VEC_EACH (byte, &o->image) {
        if (byte->kind >= BYTE_POINTER)
            add(a, &a->contents.data[which], byte->block);
        if (byte->value && byte->kind >= BYTE_POINTER)
            a->offsets.data[which] = any;
        else if (byte->value || byte->kind == BYTE_UNKNOWN)
            put_data(a, which, false);
    }
    if (o->is_public)
        add(a, &a->escaped, which);
}

void pointers_init(pointers *a, program *p)
{
    *a = (pointers){.program = p};
    vec_fill(&a->targets, p->variables.size + 1, 0);
    vec_fill(&a->strides, p->variables.size + 1, 0);
    vec_fill(&a->contents, p->objects.size, 0);
    vec_fill(&a->offsets, p->objects.size, 0);
    a->strides.size = p->variables.size;
    VEC_EACH (e, &p->edges)
        a->calls_out = a->calls_out || edge_is(e, DO_ESCAPE);
    for (uint32_t which = 0; which < p->objects.size; which++)
        start_object(a, which);
    for (a->has_changed = true; a->has_changed;) {
        a->has_changed = false;
        VEC_EACH (e, &p->edges)
            visit(a, e);
        if (a->calls_out)
            spread_escape(a);
    }
}

void pointers_clear(pointers *a)
{
    VEC_EACH (set, &a->targets)
        vec_clear(set);
    VEC_EACH (set, &a->contents)
        vec_clear(set);
    vec_clear(&a->targets);
    vec_clear(&a->strides);
    vec_clear(&a->contents);
    vec_clear(&a->offsets);
    vec_clear(&a->escaped);
    vec_clear(&a->written);
}

/* The one block that a variable can be, other than `excluded`; or NONE. */
static uint32_t only_block(const pointers *a, uint32_t var, uint32_t excluded)
{
    uint32_t only = NONE;
    BITSET_EACH (target, &a->targets.data[var]) {
        if (target == excluded)
            continue;
        if (only != NONE || !a->program->objects.data[target].is_single)
            return NONE;
        only = target;
    }
    return only;
}

static void bind_known(substitution *u, const pointers *a, uint32_t var)
{
    const program *p = a->program;
    const variable *v = &p->variables.data[var];
    if (v->type.kind == WORD_OFFSET && stride_is_constant(a->strides.data[var]))
        substitution_bind(u, v->term, term_int(p->store, a->strides.data[var].residue));
    if (v->type.kind != WORD_BLOCK)
        return;
    if (only_block(a, var, NONE) != NONE)
        substitution_bind(u, v->term, term_int(p->store, only_block(a, var, NONE)));
    for (uint32_t special = 0; special < FIRST_OBJECT; special++)
        if (!bitset_has(&a->targets.data[var], special))
            substitution_bind(u, term_equal(p->store, v->term, term_int(p->store, special)),
                              TERM_FALSE);
}

/* Past a test that a pointer is not null, it may have one block left. */
static void use_test(const pointers *a, uint32_t index)
{
    program *p = a->program;
    const edge *e = &p->edges.data[index];
    if (e->kind > EDGE_CHECK || !term_is_negated(e->value) ||
        !term_is(p->store, e->value, KIND_ZERO))
        return;
    uint32_t var = map_get(&p->variable_of, term_at(p->store, e->value)->args[0]), to = e->to;
    if (var == NONE || only_block(a, var, BLOCK_NULL) == NONE)
        return;
    builder b = {.program = p, .store = p->store};
    p->edges.data[index].to = b.here = build_node(&b);
    build_assign(&b, var, build_int(&b, only_block(a, var, BLOCK_NULL)));
    build_jump(&b, to);
}

void program_fold_pointers(program *p)
{
    pointers a;
    pointers_init(&a, p);
    substitution u = {0};
    for (uint32_t var = 0; var < p->variables.size; var++)
        bind_known(&u, &a, var);
    for (uint32_t index = 0, count = p->edges.size; index < count; index++) {
        edge_substitute(&p->edges.data[index], &u, p->store);
        use_test(&a, index);
    }
    map_clear(&u.image);
    pointers_clear(&a);
}
