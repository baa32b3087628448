/* Adds edges to a program, one after another. */
#pragma once

#include "program/program.h"
#include "term/build.h"

typedef struct builder {
    program *program;
    term_store *store;
    uint32_t here;  /* the node that the next edge leaves */
    uint32_t owner; /* the procedure in which that is, or NONE */
    site site;      /* of the next edges */
} builder;

typedef struct pointer {
    term block, offset;
} pointer;

static const word word_block = {.kind = WORD_BLOCK}, word_offset = {.kind = WORD_OFFSET},
                  word_unbounded = {.is_signed = true}, word_flag = {.bits = 1};

uint32_t build_node(builder *b);
uint32_t build_temporary(builder *b, word type);

/* These leave `here` for a new node, which cannot be reached after a jump or a branch. */
void build_edge(builder *b, edge e);
void build_jump(builder *b, uint32_t to);
void build_branch(builder *b, term condition, uint32_t then, uint32_t otherwise);
void build_assign(builder *b, uint32_t var, term t);

/* The same, but no trace shows it. */
void build_quietly(builder *b, uint32_t var, term t);

/* Goes on at `node`, from here too. */
void build_label(builder *b, uint32_t node);

/* Goes on where the condition holds. Returns the node where it does not, for `build_label`. */
uint32_t build_if(builder *b, term condition);

/* Each returns the term of a new temporary. */
term build_copy(builder *b, word type, term t);
term build_inexact(builder *b, word type, const char *what);
term build_operation(builder *b, operation op, word type, const term *args, uint32_t count);

/* The value of a variable, or the block of a pointer, that was never set. */
void build_unset(builder *b, uint32_t var);

/* Adds an operation that has no result. */
void build_effect(builder *b, operation op, const term *args, uint32_t count);

static inline edge *build_last(const builder *b)
{
    return &vec_last(&b->program->edges);
}

/* The one node of this kind and place. `detail` is the kind of an error, or else a name. */
uint32_t build_end(builder *b, node_kind kind, uint32_t detail, site cause);

/* Checks a formula, or assumes it if the program does not check that kind. Reading what is unset
 * and overlapping copies are not assumed away, as they have a meaning where they are not checked.
 */
void build_check(builder *b, check_kind kind, term formula);

/* Where the formula does not hold, `what` is reached, which is not supported. */
void build_supported(builder *b, term formula, const char *what);

/* Terms. */

static inline term build_int(const builder *b, int64_t value)
{
    return term_int(b->store, value);
}

static inline term build_is(const builder *b, term t, int64_t value)
{
    return term_equal(b->store, t, build_int(b, value));
}

static inline term build_bit(const builder *b, term formula)
{
    return term_ite(b->store, formula, build_int(b, 1), build_int(b, 0));
}

static inline term build_least(const builder *b, term x, term y)
{
    return term_ite(b->store, term_ge(b->store, x, y), y, x);
}

/* The formula that a term is in the range of a type, but for the ends that it cannot pass. */
term build_fits(const builder *b, term t, word type);

/* The number of that type with the same low bits. */
term build_wrap(const builder *b, term t, word type);
