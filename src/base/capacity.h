/* The largest input that is taken. Anything larger is refused as it is read. */
#pragma once

enum {
    MOST_DIGITS = 100000,  /* of a number as it is written */
    MOST_DEGREE = 1000000, /* of a polynomial, and so of an exponent */
    MOST_WIDTH = 1 << 18,  /* of a bit-vector */
    MOST_BYTES = 1 << 30,  /* of a command */
    MOST_TERMS = 1 << 29,  /* different terms at a time */
};
