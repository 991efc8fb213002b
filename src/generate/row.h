/* Writing the rows of a synthetic export, as it stood at the end of one day. */
#pragma once

#include "base/date.h"

#include <stdio.h>

typedef struct {
    const char *site; /* the last cell of each row; NULL for none */
    bc_day as_of;
    FILE *out;
    char text[1024]; /* ample: the site, the only free text, does not pass through here */
    size_t length;   /* each cell is followed by a comma, which the row's end takes back */
    struct {
        bc_day day;
        bc_date_text date;
    } recent[512]; /* formatting dates would be most of the work */
} bc_row;

/* The text must need no quotes. */
void bc_row_text(bc_row *row, const char *text);
void bc_row_count(bc_row *row, long count);
void bc_row_patient_id(bc_row *row, long number);
/* These two are blank if the day has not come yet. */
void bc_row_day(bc_row *row, bc_day day);
void bc_row_time(bc_row *row, bc_day day, int minute);
void bc_row_end(bc_row *row);
