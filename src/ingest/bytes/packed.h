/* Packed files: gzip, and the zip archive that a workbook is. */
#pragma once

#include "base/error.h"

#include <stdio.h>

/* Checks a whole gzip file, and returns a stream of what it holds, which can be rewound. `packed`
 * is seekable, stays the caller's, and must outlast the stream. */
FILE *bc_gzip_open(FILE *packed, bc_error *error);

typedef struct bc_zip bc_zip;

/* `packed` is as above. An archive that would unpack to too much is refused here. */
bc_zip *bc_zip_open(FILE *packed, bc_error *error);
void bc_zip_close(bc_zip *zip);
bool bc_zip_has(const bc_zip *zip, const char *name);

/* Gets each block of a member, and then one of no length. Returns false to stop, which is a failure
 * if it has filled `error`. */
typedef bool bc_block_taker(void *context, const char *block, size_t length, bc_error *error);
bool bc_zip_read(const bc_zip *zip, const char *name, bc_block_taker *take, void *context,
                 bc_error *error);
