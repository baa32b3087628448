#include "base/text.h"

#include <stdio.h>

void text_add(text *t, const char *string)
{
    vec_append(t, string, (uint32_t)strlen(string));
}

void text_vformat(text *t, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length <= 0)
        return;
    vec_reserve(t, (size_t)t->size + (size_t)length + 1);
    t->size += (uint32_t)vsnprintf(t->data + t->size, (size_t)length + 1, format, arguments);
}

void text_format(text *t, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vformat(t, format, arguments);
    va_end(arguments);
}

const char *text_string(text *t)
{
    vec_push(t, '\0');
    t->size--;
    return t->data;
}
