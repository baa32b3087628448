/* Integer terms, compiled for a register machine. It is exact, and fast while numbers are small.
 * A truth value is 0 or 1, and division by 0 gives 0. */
#pragma once

#include "program/program.h"

typedef enum opcode {
    OP_SET,
    OP_ADD,
    OP_MUL,
    OP_DIV,
    OP_MOD,
    OP_AND, /* these three are for numbers that are not negative */
    OP_OR,
    OP_XOR,
    OP_AT_LEAST,
    OP_EQUAL,
    OP_ADDMUL, /* from here on, they read `out` too */
    OP_SET_IF,
    OP_IS_POWER,
    OP_JUMP, /* from here on, `out` is an address */
    OP_JUMP_AT_LEAST,
    OP_JUMP_BELOW,
    OP_JUMP_EQUAL,
    OP_JUMP_UNEQUAL,
    OP_COUNT, /* burns fuel, and yields when that is gone */
    OP_YIELD, /* the operands are the caller's */
} opcode;

typedef struct instruction {
    opcode op;
    uint32_t out, a, b;
} instruction;

typedef struct code {
    const term_store *store;
    rat_vec registers; /* the first are the variables of the program */
    VEC(instruction) instructions;
    const map *variable_of;
    map constants, results; /* by term; the results since they were last forgotten */
    uint64_t fuel;
    uint64_t executed; /* instructions, in the last `code_run` */
    bool has_wrapped;  /* a remainder by a large power of two changed a value */
    bool is_too_large; /* a product was, and is now wrong */
} code;

void code_init(code *c, const program *p);
void code_clear(code *c);

uint32_t code_emit(code *c, opcode op, uint32_t out, uint32_t a, uint32_t b);

/* Emits what computes a term, and returns its register. */
uint32_t code_value(code *c, term t);
void code_assign(code *c, uint32_t var, term t);

/* Emits a jump that is taken if the formula holds. Returns its address, for setting the target. */
uint32_t code_jump_if(code *c, term formula);

/* Makes later terms be computed anew. */
static inline void code_forget(code *c)
{
    map_clear(&c->results);
}

/* Runs from an address, and returns that of the instruction that yields. */
uint32_t code_run(code *c, uint32_t at);

/* Whether a remainder by this term is what keeps a machine integer in its range. */
bool is_word_modulus(const term_store *s, term t);
