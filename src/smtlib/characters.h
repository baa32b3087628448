/* The classes of bytes in SMT-LIB text, whatever the locale. */
#pragma once

#include <stdbool.h>
#include <string.h>

static inline bool is_digit(int c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_space(int c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline bool is_symbol_character(int c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || is_digit(c) ||
           (c > ' ' && c != ')' && strchr("~!@$%^&*_-+=<>.?/", c));
}

/* In UTF-8. */
static inline bool starts_character(int c)
{
    return (c & 0xc0) != 0x80;
}
