/* Rows of the holidays layout. */
#include "ingest/layouts/reader.h"

#include <string.h>

/* A table of every date has nothing, or a "no", beside the ordinary ones. */
static bool is_ordinary(const char *cell)
{
    return bc_cell_is_blank(cell) || strcmp(cell, "0") == 0 || strcasecmp(cell, "no") == 0 ||
           strcasecmp(cell, "n") == 0 || strcasecmp(cell, "false") == 0;
}

bool bc_reader_take_holiday(bc_reader *reader, bc_error *error)
{
    (void)error;
    const char *name = bc_reader_cell(reader, BC_COLUMN_HOLIDAY);
    bc_minute time = 0;
    if (bc_reader_dates(reader, (int[]){BC_COLUMN_DATE}, 1, &time) && !is_ordinary(name))
        bc_holidays_add(&reader->export->sites[reader->site].holidays, bc_minute_day(time),
                        bc_cell_show(name).text);
    return true;
}

void bc_reader_check_holidays(bc_reader *reader)
{
    for (int i = 0; i < reader->export->site_count; i++) {
        bc_export_site *site = &reader->export->sites[i];
        bc_holidays_sort(&site->holidays);
        site->count = site->holidays.count;
        if (site->count)
            bc_strings_add(&reader->export->description, "holidays at %s: %d, from %s to %s",
                           *site->name ? site->name : "every site", site->count,
                           bc_date_format(site->holidays.items[0].day).text,
                           bc_date_format(site->holidays.items[site->count - 1].day).text);
    }
}
