/* A site's units by days: their free beds, and their room for planned patients. */
#pragma once

#include "report/workbook/sheet.h"

/* A sheet with both, if any of its units has beds. */
void bc_book_add_grids(bc_book *into, const bc_run *run, int rank);
