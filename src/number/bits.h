/* Integers as strings of bits, in two's complement. Outputs may alias inputs. */
#pragma once

#include "number/rat.h"

typedef enum bit_operation { BITS_AND, BITS_OR, BITS_XOR } bit_operation;

/* r = 2^bits + offset */
void rat_two_to(rat *r, uint32_t bits, int64_t offset);

/* The k for which `a` is 2^k, or NONE. */
uint32_t rat_log_two(const rat *a);

/* How many bits of the magnitude of the integer `a` are 1. */
uint64_t rat_count_ones(const rat *a);

/* The integer `a` modulo 2^bits. */
void rat_wrap(rat *r, const rat *a, uint32_t bits);

/* The same, from -2^(bits - 1) on. */
void rat_wrap_signed(rat *r, const rat *a, uint32_t bits);

/* r = floor(a * 2^shift), for an integer `a`. */
void rat_shift(rat *r, const rat *a, int64_t shift);

/* Of the lowest so many bits of two integers. */
void rat_bitwise(rat *r, bit_operation op, const rat *a, const rat *b, uint32_t bits);
