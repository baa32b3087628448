/* IEEE 754 arithmetic on the bits of floats of 32 and 64 bits, rounded to nearest. */
#pragma once

#include "number/rat.h"

double float_from_bits(const rat *bits, uint32_t width);
void float_to_bits(rat *out, double value, uint32_t width);

/* Rounds once. Returns false for an integer of more than 64 bits. */
bool float_from_integer(rat *out, const rat *value, uint32_t width);

/* Rounds towards 0. What is not finite becomes a number beyond every integer type. */
void float_truncate(rat *out, double value);
