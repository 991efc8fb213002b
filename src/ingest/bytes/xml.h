/* The XML parts of a workbook, as streams of elements. */
#pragma once

#include "base/text.h"
#include "ingest/bytes/packed.h"

/* Names come without their namespace's prefix. Each handler returns false to stop, which is a
 * failure if it has filled `error`. */
typedef struct {
    bool (*open)(void *context, const char *name, const char **attributes, bc_error *error);
    /* `text` is what stood since the last tag, cut a little beyond BC_MAX_CELL_BYTES. May be NULL.
     */
    bool (*close)(void *context, const char *name, const char *text, bc_error *error);
} bc_xml_handlers;

/* A part with a document type is refused, so no entity is ever expanded or fetched. */
bool bc_xml_read(const bc_zip *zip, const char *part, const bc_xml_handlers *handlers,
                 void *context, bc_error *error);

/* Its value, or "". */
const char *bc_xml_attribute(const char **attributes, const char *name);
/* The whole of `text` as a number from 0 to INT_MAX, or else -1. */
int bc_xml_index(const char *text);
/* Appends a workbook's string, in which _x000D_ and the like stand for characters. */
void bc_xml_add_string(bc_buffer *to, const char *text);
