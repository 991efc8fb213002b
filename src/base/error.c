#include "base/error.h"

#include "base/utf8.h"

#include <stdarg.h>
#include <stdio.h>

void bc_error_set(bc_error *error, bc_error_kind kind, const char *format, ...)
{
    bc_error fresh = {.kind = kind}; /* the arguments may point into *error */
    va_list args;
    va_start(args, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, args);
    va_end(args);
    bc_utf8_mend_end(fresh.message);
    *error = fresh;
}

void bc_error_prefix(bc_error *error, const char *format, ...)
{
    char context[sizeof error->message];
    va_list args;
    va_start(args, format);
    vsnprintf(context, sizeof context, format, args);
    va_end(args);
    bc_error_set(error, error->kind, "%s: %s", context, error->message);
}

int bc_error_exit_status(const bc_error *error)
{
    if (error->kind == BC_OK)
        return 0;
    return error->kind == BC_USAGE ? 2 : 1;
}
