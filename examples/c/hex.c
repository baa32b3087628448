/* A small library with no main, and a function that lets Conifer check it for buffers of any size. */
#include <assert.h>
#include <conifer_verify.h>
#include <stddef.h>

/* Writes two digits for each byte, and a terminator. Returns the length. */
size_t hex_encode(char *text, const unsigned char *bytes, size_t count)
{
    static const char digits[] = "0123456789abcdef";
    size_t length = 0;
    for (size_t i = 0; CONIFER_INVARIANT(length == 2 * i) && i < count; i++) {
        text[length++] = digits[bytes[i] >> 4];
        text[length++] = digits[bytes[i] & 15];
    }
    text[length] = '\0';
    return length;
}

void check_encode(char *text, const unsigned char *bytes, size_t count)
{
    CONIFER_ASSUME(count <= 1000000);
    CONIFER_ARRAY(bytes, count);
    CONIFER_ARRAY(text, 2 * count + 1);
    assert(hex_encode(text, bytes, count) == 2 * count);
}
