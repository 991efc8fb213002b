/* Errors. A function that can fail returns false or NULL and fills its last argument. */
#pragma once

#include "base/memory.h"

#include <stdbool.h>

typedef enum {
    BC_OK,
    BC_FAILED,    /* the system let us down: a full disk, an unreadable file */
    BC_BAD_DATA,  /* the data cannot be used, and trying again will not help */
    BC_USAGE,     /* a wrong option or setting */
    BC_BUSY,      /* another process holds the database; worth trying again */
    BC_CANCELLED, /* stopped on request */
} bc_error_kind;

typedef struct {
    bc_error_kind kind;
    char message[1024]; /* names the cause and, where there is one, the cure; no patient ids */
} bc_error;

void bc_error_set(bc_error *error, bc_error_kind kind, const char *format, ...) BC_PRINTF(3, 4);

/* Puts "CONTEXT: " in front of the message. */
void bc_error_prefix(bc_error *error, const char *format, ...) BC_PRINTF(2, 3);

/* For `return bc_fail(error, kind, ...)`. A macro, so that analysers see the false. */
#define bc_fail(...) (bc_error_set(__VA_ARGS__), bc_false())

static inline bool bc_false(void)
{
    return false;
}

/* The program's exit status: 0, 1, or 2 for wrong usage. */
int bc_error_exit_status(const bc_error *error);
