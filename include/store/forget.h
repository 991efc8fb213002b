/* Removing a site or a group altogether. */
#pragma once

#include "store/store.h"

#include <stdint.h>

typedef struct {
    int64_t runs, input_rows;
} bc_forgotten;

/* In one transaction, which a dry run rolls back. A name that is not there is BC_USAGE. */
bool bc_store_forget(bc_store *store, const char *site, bool dry_run, bc_forgotten *forgotten,
                     bc_error *error);
