/* Between our integers and FLINT's. */
#pragma once

#include "number/rat.h"

#include <flint/fmpz.h>

static inline void fmpz_from_rat(fmpz_t out, const rat *integer)
{
    if (rat_is_big(integer))
        fmpz_set_mpz(out, mpq_numref(integer->big));
    else
        fmpz_set_si(out, integer->num);
}

static inline void rat_from_fmpz(rat *out, const fmpz_t integer)
{
    if (COEFF_IS_MPZ(*integer))
        rat_set_integer(out, COEFF_TO_PTR(*integer));
    else
        rat_set(out, RAT(*integer));
}
