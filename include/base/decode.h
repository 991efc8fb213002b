/* Text files as people save them, read as UTF-8 with "\n" line ends and no byte-order mark. */
#pragma once

#include "base/error.h"
#include "base/text.h"

#include <stdio.h>

typedef struct bc_decoder bc_decoder;

/* Reads `file`, which stays the caller's, from where it stands. `encoding` is a name that iconv
 * knows, or NULL to judge: UTF-16 and UTF-32 are recognised, and otherwise each byte that is not
 * part of a UTF-8 character is read as Windows-1252. A binary file is BC_BAD_DATA, and is named
 * for what it is. */
bc_decoder *bc_decoder_new(FILE *file, const char *encoding, bc_error *error);
void bc_decoder_free(bc_decoder *decoder);

/* Appends the next block to `text`; at the end of the file, nothing. There are no NUL bytes. */
bool bc_decoder_read(bc_decoder *decoder, bc_buffer *text, bc_error *error);

/* The encoding of what has been read so far, and whether that is a guess. */
const char *bc_decoder_encoding(const bc_decoder *decoder);
bool bc_decoder_guessed(const bc_decoder *decoder);

/* Appends the whole of `bytes`, decoded, to `text`. */
bool bc_decode(const char *bytes, size_t length, bc_buffer *text, bc_error *error);

bool bc_encoding_is_known(const char *encoding);
