/* Many small strings that live and die together. A zeroed pool is empty and valid. */
#pragma once

#include "base/text.h"

#include <stdint.h>

typedef struct {
    bc_strings blocks;
    size_t used, room; /* of the last block */
    /* The strings given to bc_pool_index, in order of first appearance. */
    const char **distinct;
    int count;
    int *slots; /* a hash table of 1 + their indexes */
    size_t slot_count;
} bc_pool;

/* A copy that lasts as long as the pool. */
const char *bc_pool_add(bc_pool *pool, const char *text);
/* Where `text` is in pool->distinct; it is added if it is new. */
int bc_pool_index(bc_pool *pool, const char *text);
/* The same without adding it: -1 if it is not there. */
int bc_pool_find(const bc_pool *pool, const char *text);
/* The one copy of `text` that all callers share. */
const char *bc_pool_share(bc_pool *pool, const char *text);
void bc_pool_free(bc_pool *pool);

/* Continues `hash`, which may start as 0, over these bytes. Not for secrets. */
uint64_t bc_hash(uint64_t hash, const void *bytes, size_t length);
/* The same over a string; NULL is as "". */
uint64_t bc_hash_text(uint64_t hash, const char *text);
