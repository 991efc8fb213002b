#include "base/memory.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

void *bc_or_die(void *memory)
{
    if (!memory) {
        fputs("bedcast: out of memory\n", stderr);
        _Exit(EXIT_FAILURE);
    }
    return memory;
}

/* Filling a large array costs more in page faults than in work. It is only advice, and may fail. */
static void ask_for_huge_pages(char *memory, size_t bytes)
{
    const size_t huge = (size_t)2 << 20, before = -(uintptr_t)memory % huge;
    if (bytes >= before + huge)
        madvise(memory + before, (bytes - before) / huge * huge, MADV_HUGEPAGE);
}

void *bc_alloc(size_t count, size_t size)
{
    void *memory = bc_or_die(calloc(count ? count : 1, size));
    ask_for_huge_pages(memory, count * size);
    return memory;
}

void *bc_resize(void *items, size_t count, size_t size)
{
    return bc_or_die(reallocarray(items, count ? count : 1, size));
}

void *bc_copy(const void *items, size_t count, size_t size)
{
    void *copy = bc_alloc(count, size);
    return count ? memcpy(copy, items, count * size) : copy;
}

char *bc_strdup(const char *text)
{
    return bc_or_die(strdup(text));
}

char *bc_format(const char *format, ...)
{
    char *text = NULL;
    va_list args;
    va_start(args, format);
    int length = vasprintf(&text, format, args);
    va_end(args);
    return bc_or_die(length < 0 ? NULL : text);
}

void *bc_grow(void *items, size_t count, size_t size)
{
    if ((count & (count - 1)) == 0) /* full at 0 and at each power of two */
        items = bc_resize(items, 2 * count, size);
    memset((char *)items + count * size, 0, size);
    return items;
}
