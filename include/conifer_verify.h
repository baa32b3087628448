/* What a program can tell `conifer verify`. In an ordinary build, all of it does nothing. */
#ifndef CONIFER_VERIFY_H
#define CONIFER_VERIFY_H

#ifndef __CONIFER__

/* The pointer leads to so many elements with any contents, until the function returns. */
#define CONIFER_ARRAY(pointer, count) ((void)0)

/* It leads to a string of characters that takes so many bytes at most, with its terminator. */
#define CONIFER_STRING(pointer, bytes) ((void)0)

/* An object has any contents. */
#define CONIFER_ANY(object) ((void)0)

/* Runs in which this does not hold do not count. */
#define CONIFER_ASSUME(condition) ((void)0)

/* These stand first in the condition of a loop, and are 1. They are checked, and then help with the
 * other checks. The second is for each `index` from `low` to before `high`. */
#define CONIFER_INVARIANT(condition) 1
#define CONIFER_INVARIANT_FOR_ALL(index, low, high, condition) 1

#else

void __VERIFIER_assume(int);
_Noreturn void __conifer_invariant_fails(void);
__UINT8_TYPE__ __conifer_nondet_8(void);
__INT16_TYPE__ __conifer_nondet_16(void);
__INT32_TYPE__ __conifer_nondet_32(void);
__INT64_TYPE__ __conifer_nondet_64(void);
__PTRDIFF_TYPE__ __conifer_nondet_index(void);

#define CONIFER_FILL_(at, count, bits) \
    for (__PTRDIFF_TYPE__ conifer_i = 0; conifer_i < (count); conifer_i++) \
    ((__typeof__(__conifer_nondet_##bits()) *)(at))[conifer_i] = __conifer_nondet_##bits()

/* Elements are filled in the widest words that their alignment allows. */
#define CONIFER_FILL_ALL_(at, count, element) \
    do { \
        if (__alignof__(element) % 8 == 0) \
            CONIFER_FILL_(at, (count) * (__PTRDIFF_TYPE__)(sizeof(element) / 8), 64); \
        else if (__alignof__(element) == 4) \
            CONIFER_FILL_(at, (count) * (__PTRDIFF_TYPE__)(sizeof(element) / 4), 32); \
        else if (__alignof__(element) == 2) \
            CONIFER_FILL_(at, (count) * (__PTRDIFF_TYPE__)(sizeof(element) / 2), 16); \
        else \
            CONIFER_FILL_(at, (count) * (__PTRDIFF_TYPE__)sizeof(element), 8); \
    } while (0)

#define CONIFER_ARRAY(pointer, count) \
    do { \
        __VERIFIER_assume((count) >= 0 && (count) <= __PTRDIFF_MAX__ / sizeof *(pointer)); \
        (pointer) = __builtin_alloca((count) * sizeof *(pointer)); \
        CONIFER_FILL_ALL_(pointer, (__PTRDIFF_TYPE__)(count), *(pointer)); \
    } while (0)

#define CONIFER_STRING(pointer, bytes) \
    do { \
        __VERIFIER_assume((bytes) > 0); \
        CONIFER_ARRAY(pointer, bytes); \
        ((char *)(pointer))[(bytes)-1] = 0; \
    } while (0)

#define CONIFER_ANY(object) \
    do { \
        if (sizeof(object) != __alignof__(object) || sizeof(object) > 8) \
            CONIFER_FILL_ALL_(&(object), 1, object); \
        else if (sizeof(object) == 8) \
            *(__INT64_TYPE__ *)&(object) = __conifer_nondet_64(); \
        else if (sizeof(object) == 4) \
            *(__INT32_TYPE__ *)&(object) = __conifer_nondet_32(); \
        else if (sizeof(object) == 2) \
            *(__INT16_TYPE__ *)&(object) = __conifer_nondet_16(); \
        else \
            *(__UINT8_TYPE__ *)&(object) = __conifer_nondet_8(); \
    } while (0)

#define CONIFER_ASSUME(condition) __VERIFIER_assume(!!(condition))

#define CONIFER_INVARIANT(condition) \
    __extension__({ \
        if (!(condition)) \
            __conifer_invariant_fails(); \
        1; \
    })

#define CONIFER_INVARIANT_FOR_ALL(index, low, high, condition) \
    __extension__({ \
        __PTRDIFF_TYPE__ index = __conifer_nondet_index(); \
        if (index >= (__PTRDIFF_TYPE__)(low) && index < (__PTRDIFF_TYPE__)(high) && !(condition)) \
            __conifer_invariant_fails(); \
        1; \
    })

#endif
#endif
