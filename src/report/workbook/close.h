/* Finishing a workbook, so that half of one never passes for whole. */
#pragma once

#include "report/workbook/sheet.h"

/* Packs it into the file at `path`, for which it was made, and frees it. */
bool bc_book_close(bc_book *book, const char *path, bc_error *error);
