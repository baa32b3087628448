#include "program/builder.h"

uint32_t build_node(builder *b)
{
    return program_add_node(b->program, NODE_PLAIN, (site){0});
}

uint32_t build_temporary(builder *b, word type)
{
    return program_add_variable(b->program, (variable){.type = type,
                                                       .name = NONE,
                                                       .function = NONE,
                                                       .declaration = NONE,
                                                       .owner = b->owner,
                                                       .is_hidden = true});
}

void build_edge(builder *b, edge e)
{
    e.from = b->here;
    e.to = b->here = build_node(b);
    e.site = b->site;
    program_add_edge(b->program, e);
}

void build_jump(builder *b, uint32_t to)
{
    program_add_edge(b->program,
                     (edge){.kind = EDGE_ASSUME, .from = b->here, .to = to, .value = TERM_TRUE});
    b->here = build_node(b);
}

void build_label(builder *b, uint32_t node)
{
    build_jump(b, node);
    b->here = node;
}

void build_branch(builder *b, term condition, uint32_t then, uint32_t otherwise)
{
    if (term_positive(condition) == TERM_TRUE) {
        build_jump(b, condition == TERM_TRUE ? then : otherwise);
        return;
    }
    for (term sign = 0; sign < 2; sign++)
        program_add_edge(b->program, (edge){.kind = EDGE_ASSUME,
                                            .from = b->here,
                                            .to = sign ? otherwise : then,
                                            .value = condition ^ sign,
                                            .site = b->site});
    b->here = build_node(b);
}

uint32_t build_if(builder *b, term condition)
{
    uint32_t then = build_node(b), otherwise = build_node(b);
    site shown = b->site;
    b->site.line = 0;
    build_branch(b, condition, then, otherwise);
    b->site = shown;
    b->here = then;
    return otherwise;
}

void build_assign(builder *b, uint32_t var, term t)
{
    build_edge(b, (edge){.kind = EDGE_ASSIGN, .subject = var, .value = t});
}

void build_quietly(builder *b, uint32_t var, term t)
{
    build_assign(b, var, t);
    build_last(b)->site.line = 0;
}

term build_copy(builder *b, word type, term t)
{
    if (term_constant(b->store, t))
        return t;
    uint32_t var = build_temporary(b, type), original = map_get(&b->program->variable_of, t);
    if (original != NONE)
        interval_set(ranges_at(&b->program->ranges, b->store, program_term(b->program, var)),
                     &b->program->variables.data[original].range);
    build_assign(b, var, t);
    return program_term(b->program, var);
}

term build_inexact(builder *b, word type, const char *what)
{
    uint32_t var = build_temporary(b, type);
    build_edge(b, (edge){.kind = EDGE_INPUT,
                         .subject = var,
                         .origin = ORIGIN_INEXACT,
                         .name = program_name(b->program, what)});
    return program_term(b->program, var);
}

void build_unset(builder *b, uint32_t var)
{
    const variable v = b->program->variables.data[var];
    if (v.type.kind == WORD_OFFSET) {
        build_quietly(b, var, build_int(b, 0));
    } else if (v.type.kind == WORD_BLOCK && program_checks(b->program, CHECK_UNINITIALISED)) {
        build_quietly(b, var, build_int(b, BLOCK_UNSET));
    } else {
        uint32_t input = v.type.kind == WORD_BLOCK ? build_temporary(b, word_flag) : var;
        build_edge(b, (edge){.kind = EDGE_INPUT,
                             .subject = input,
                             .origin = ORIGIN_UNINITIALISED,
                             .name = v.name,
                             .order = NONE});
        if (input != var)
            build_quietly(b, var,
                          term_ite(b->store, build_is(b, program_term(b->program, input), 0),
                                   build_int(b, BLOCK_NULL), build_int(b, BLOCK_UNSET)));
    }
}

void build_effect(builder *b, operation op, const term *args, uint32_t count)
{
    edge e = {.kind = EDGE_OPERATION,
              .subject = NONE,
              .origin = ORIGIN_UNINITIALISED,
              .name = NONE,
              .operation = op};
    vec_append(&e.args, args, count);
    build_edge(b, e);
}

term build_operation(builder *b, operation op, word type, const term *args, uint32_t count)
{
    uint32_t var = build_temporary(b, type);
    b->program->variables.data[var].may_overflow = false;
    build_effect(b, op, args, count);
    build_last(b)->subject = var;
    return program_term(b->program, var);
}

static uint64_t hash_site(uint64_t hash, site where)
{
    return hash_mix(hash_mix(hash, pair_key(where.file, where.function)),
                    pair_key(where.line, where.column));
}

uint32_t build_end(builder *b, node_kind kind, uint32_t detail, site cause)
{
    program *p = b->program;
    uint64_t key = hash_site(hash_site(hash_mix(1, pair_key(kind, detail)), b->site), cause);
    uint32_t index = map_get(&p->node_of, key);
    if (index != NONE)
        return index;
    index = program_add_node(p, kind, b->site);
    map_put(&p->node_of, key, index);
    program_node *node = &p->nodes.data[index];
    node->cause = cause;
    if (kind == NODE_ERROR)
        node->check = detail;
    else
        node->name = detail;
    return index;
}

void build_check(builder *b, check_kind kind, term formula)
{
    if (program_checks(b->program, kind))
        build_edge(b, (edge){.kind = EDGE_CHECK,
                             .subject = build_end(b, NODE_ERROR, kind, b->site),
                             .value = formula});
    else if (formula != TERM_TRUE && (kind == CHECK_NULL || kind == CHECK_DANGLING))
        build_edge(b, (edge){.kind = EDGE_DEFINED,
                             .subject = build_end(b, NODE_CRASH, NONE, b->site),
                             .value = formula});
    else if (formula != TERM_TRUE && kind != CHECK_UNINITIALISED && kind != CHECK_OVERLAP)
        build_edge(b, (edge){.kind = EDGE_DEFINED, .value = formula});
}

void build_supported(builder *b, term formula, const char *what)
{
    if (formula == TERM_TRUE)
        return;
    uint32_t node = build_end(b, NODE_UNSUPPORTED, program_name(b->program, what), b->site);
    if (formula == TERM_FALSE)
        build_jump(b, node);
    else
        build_edge(b, (edge){.kind = EDGE_CHECK, .subject = node, .value = formula});
}

term build_fits(const builder *b, term t, word type)
{
    interval range = word_range(type);
    const interval *own = ranges_get(&b->program->ranges, b->store, t);
    for (side s = LOWER; s <= UPPER; s++)
        if (own->finite[s] && !side_tighter(s, rat_cmp(&range.end[s], &own->end[s])))
            range.finite[s] = false;
    term formula = term_within(b->store, t, &range);
    interval_clear(&range);
    return formula;
}

term build_wrap(const builder *b, term t, word type)
{
    term_store *s = b->store;
    if (!type.bits || build_fits(b, t, type) == TERM_TRUE)
        return t;
    term half = type.is_signed ? term_two_to(b->store, type.bits - 1, 0) : term_int(s, 0);
    return term_sub(s, term_mod(s, term_add(s, t, half), term_two_to(b->store, type.bits, 0)),
                    half);
}
