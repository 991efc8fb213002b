/* Writing the rows of a synthetic export, as it stood at the end of one day. */
#pragma once

#include "base/date.h"

#include <stdio.h>

typedef struct {
    const char *site; /* the last cell of each line; NULL for none */
    bc_day as_of;
    FILE *out;
    char text[1024]; /* ample: the site, the only free text, does not pass through here */
    size_t length;   /* each cell is followed by a comma, which the line's end takes back */
    struct {
        bc_day day;
        bc_date_text date;
    } recent[512]; /* formatting dates would be most of the work */
} bc_line;

/* The text must need no quotes. */
void bc_line_text(bc_line *line, const char *text);
void bc_line_count(bc_line *line, long count);
void bc_line_patient_id(bc_line *line, long number);
/* These two are blank if the day has not come yet. */
void bc_line_day(bc_line *line, bc_day day);
void bc_line_time(bc_line *line, bc_day day, int minute);
void bc_line_end(bc_line *line);
