#pragma once
#include <stddef.h>
#define EOF (-1)
int printf(const char *, ...);
int sprintf(char *, const char *, ...);
int snprintf(char *, size_t, const char *, ...);
int puts(const char *);
int putchar(int);
int getchar(void);
