#include "base/pool.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 1 << 16 };

uint64_t bc_hash(uint64_t hash, const void *bytes, size_t length)
{
    /* FNV-1a, then a mix so that hashes can be masked and summed. */
    hash ^= 0xcbf29ce484222325;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3;
    hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15;
    return hash ^ hash >> 29;
}

uint64_t bc_hash_text(uint64_t hash, const char *text)
{
    return bc_hash(hash, text, text ? strlen(text) : 0);
}

const char *bc_pool_add(bc_pool *pool, const char *text)
{
    size_t size = strlen(text) + 1;
    if (size > pool->room - pool->used) {
        pool->room = BC_MAX(size, (size_t)BLOCK_BYTES);
        pool->used = 0;
        *BC_APPEND(pool->blocks.items, pool->blocks.count) = bc_resize(NULL, pool->room, 1);
    }
    char *copy = pool->blocks.items[pool->blocks.count - 1] + pool->used;
    pool->used += size;
    return memcpy(copy, text, size);
}

static int *slot_of(const bc_pool *pool, const char *text)
{
    for (size_t i = bc_hash_text(0, text);; i++) {
        int *slot = &pool->slots[i & (pool->slot_count - 1)];
        if (!*slot || strcmp(pool->distinct[*slot - 1], text) == 0)
            return slot;
    }
}

int bc_pool_index(bc_pool *pool, const char *text)
{
    if (2 * (size_t)pool->count >= pool->slot_count) {
        free(pool->slots);
        pool->slot_count = BC_MAX(2 * pool->slot_count, (size_t)16);
        pool->slots = bc_alloc(pool->slot_count, sizeof *pool->slots);
        for (int i = 0; i < pool->count; i++)
            *slot_of(pool, pool->distinct[i]) = i + 1;
    }
    int *slot = slot_of(pool, text);
    if (!*slot) {
        const char *copy = bc_pool_add(pool, text);
        *BC_APPEND(pool->distinct, pool->count) = copy;
        *slot = pool->count;
    }
    return *slot - 1;
}

const char *bc_pool_share(bc_pool *pool, const char *text)
{
    int index = bc_pool_index(pool, text);
    return pool->distinct[index];
}

void bc_pool_free(bc_pool *pool)
{
    bc_strings_free(&pool->blocks);
    free(pool->distinct);
    free(pool->slots);
    *pool = (bc_pool){0};
}

int bc_pool_find(const bc_pool *pool, const char *text)
{
    return pool->count ? *slot_of(pool, text) - 1 : -1;
}
