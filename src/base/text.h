/* A growable string. A zeroed one is empty; `vec_clear` frees it. */
#pragma once

#include "base/vec.h"

#include <stdarg.h>

typedef VEC(char) text;
typedef VEC(text) text_vec;

void text_add(text *t, const char *string);
void text_format(text *t, const char *format, ...) __attribute__((format(printf, 2, 3)));
void text_vformat(text *t, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* The contents with a terminating zero, valid until the next change. */
const char *text_string(text *t);
