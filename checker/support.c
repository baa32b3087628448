/* Lists, dictionaries and failure. */
#include "check.h"

#include <stdarg.h>

long current_line, current_step;
FILE *verdicts;
jmp_buf rejection;

_Noreturn void reject(const char *format, ...)
{
    (void)fputs("invalid\n", verdicts);
    if (current_step)
        (void)fprintf(verdicts, "line %ld, step %ld: ", current_line, current_step);
    else if (current_line)
        (void)fprintf(verdicts, "line %ld: ", current_line);
    char reason[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    for (const unsigned char *c = (const unsigned char *)reason; *c; c++)
        (void)fprintf(verdicts, *c < ' ' || *c > '~' ? "%%%02x" : "%c", *c);
    (void)fputc('\n', verdicts);
    longjmp(rejection, 1);
}

void *allocate(size_t count, size_t size)
{
    void *block = calloc(count ? count : 1, size);
    if (!block)
        reject("there is not enough memory");
    return block;
}

void *extended(void *array, int count)
{
    if (count & (count - 1))
        return array;
    void *larger = allocate(2 * (size_t)count + 1, sizeof(void *));
    if (array)
        memcpy(larger, array, (size_t)count * sizeof(void *));
    free(array);
    return larger;
}

void add(list *l, int item)
{
    if (l->count == l->room) {
        if (l->room > 1 << 29)
            reject("a list is too long");
        l->room = 2 * l->room + 4;
        int *larger = allocate((size_t)l->room, sizeof item);
        if (l->at)
            memcpy(larger, l->at, (size_t)l->count * sizeof item);
        free(l->at);
        l->at = larger;
    }
    l->at[l->count++] = item;
}

int get(const list *l, int index)
{
    return index >= 0 && index < l->count ? l->at[index] : ABSENT;
}

void put(list *l, int index, int item)
{
    while (l->count <= index)
        add(l, ABSENT);
    l->at[index] = item;
}

int compare_numbers(const void *a, const void *b)
{
    return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}

void sort_distinct(list *l)
{
    if (l->count > 1)
        qsort(l->at, (size_t)l->count, sizeof *l->at, compare_numbers);
    int kept = 0;
    for (int i = 0; i < l->count; i++)
        if (!kept || l->at[kept - 1] != l->at[i])
            l->at[kept++] = l->at[i];
    l->count = kept;
}

static struct word *slot_for(const dictionary *d, const void *bytes, size_t length)
{
    uint64_t hash = 14695981039346656037U;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * 1099511628211U;
    for (size_t i = hash ^ hash >> 32;; i++) {
        struct word *w = &d->slots[i & (d->room - 1)];
        if (!w->bytes || (w->length == length && (!length || !memcmp(w->bytes, bytes, length))))
            return w;
    }
}

int *look_up(dictionary *d, const void *bytes, size_t length)
{
    if (2 * d->count >= d->room) {
        dictionary larger = {allocate(d->room ? 4 * d->room : 16, sizeof *d->slots), d->count,
                             d->room ? 4 * d->room : 16};
        for (size_t i = 0; i < d->room; i++)
            if (d->slots[i].bytes)
                *slot_for(&larger, d->slots[i].bytes, d->slots[i].length) = d->slots[i];
        free(d->slots);
        *d = larger;
    }
    struct word *w = slot_for(d, bytes, length);
    if (!w->bytes) {
        *w = (struct word){allocate(length + 1, 1), length, ABSENT};
        if (length)
            memcpy(w->bytes, bytes, length);
        d->count++;
    }
    return &w->number;
}

void forget(dictionary *d)
{
    for (size_t i = 0; i < d->room; i++)
        free(d->slots[i].bytes);
    free(d->slots);
    *d = (dictionary){0};
}

void write_text(list *text, const char *bytes)
{
    for (const unsigned char *c = (const unsigned char *)bytes; *c; c++) {
        char shown[4];
        (void)snprintf(shown, sizeof shown, *c < ' ' || *c > '~' ? "%%%02x" : "%c", *c);
        for (const char *s = shown; *s; s++)
            add(text, *s);
    }
}

bool is_listed(const char *name, const char *list_of_names)
{
    for (const char *at = list_of_names; *at; at += strspn(at, " ?")) {
        size_t length = strcspn(at, " ?");
        if (!strncmp(name, at, length) && (at[length] == '?' || !name[length]))
            return true;
        at += length;
    }
    return false;
}
