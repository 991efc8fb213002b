/* Allocation. Input sizes are bounded where they are read, so running out of memory is fatal
 * and no caller checks for NULL. Release everything with free(). */
#pragma once

#include <stddef.h>

#define BC_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define BC_MIN(a, b) ((a) < (b) ? (a) : (b))
#define BC_MAX(a, b) ((a) > (b) ? (a) : (b))
#define BC_PRINTF(text, first) __attribute__((format(printf, text, first)))
#define BC_NEVER_NULL __attribute__((returns_nonnull))

/* For what a library allocated. */
BC_NEVER_NULL void *bc_or_die(void *memory);

/* Zeroed room for `count` items; a count of 0 is allowed. */
BC_NEVER_NULL void *bc_alloc(size_t count, size_t size);
BC_NEVER_NULL void *bc_resize(void *items, size_t count, size_t size);
BC_NEVER_NULL void *bc_copy(const void *items, size_t count, size_t size);
BC_NEVER_NULL char *bc_strdup(const char *text);
BC_NEVER_NULL char *bc_format(const char *format, ...) BC_PRINTF(1, 2);

/* Returns `items`, moved if need be, with room for a zeroed item at index `count`. */
BC_NEVER_NULL void *bc_grow(void *items, size_t count, size_t size);

/* Appends a zeroed item to an array that has only ever grown this way from NULL, and yields a
 * pointer to it. The capacity is implied by the count. */
#define BC_APPEND(items, count) \
    ((items) = bc_grow((items), (size_t)(count), sizeof(__typeof__(*(items)))), &(items)[(count)++])
