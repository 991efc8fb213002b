/* Rows whose status, by open.* or finished.*, overrules their end. */
#include "ingest/layouts/reader.h"

#include <gsl/gsl_statistics_int.h>
#include <stdlib.h>
#include <string.h>

static void blank_cell(const bc_reader *reader, int column)
{
    if (*bc_reader_cell(reader, column))
        *reader->row->cells[reader->header->at[column]] = '\0';
}

bool bc_reader_heed_status(bc_reader *reader)
{
    if (!bc_reader_is_marked(reader, BC_FILTER_OPEN))
        return bc_reader_is_marked(reader, BC_FILTER_FINISHED);
    if (strcmp(bc_reader_cell(reader, BC_COLUMN_ICU_END), bc_reader_cell(reader, BC_COLUMN_END)) ==
        0)
        blank_cell(reader, BC_COLUMN_ICU_END);
    blank_cell(reader, BC_COLUMN_END);
    return false;
}

static int median_nights(const bc_records *rows)
{
    int *nights = bc_alloc((size_t)rows->count, sizeof *nights);
    size_t count = 0;
    for (const bc_record *row = rows->items; row < rows->items + rows->count; row++)
        if (row->end != BC_NO_MINUTE && bc_record_is_bed(row))
            nights[count++] = bc_minute_day(row->end) - bc_minute_day(row->start);
    int median = count ? (int)gsl_stats_int_median(nights, 1, count) : 0;
    free(nights);
    return median;
}

static int compare_lines(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

void bc_reader_end_finished(bc_reader *reader)
{
    bc_records *rows = &reader->export->patients;
    if (!reader->unended_count || !rows->count)
        return;
    int nights = median_nights(rows);
    bc_records_sort(rows);
    for (bc_record *row = rows->items, *end = row + rows->count; row < end; row++) {
        if (!bsearch(&row->number, reader->unended, (size_t)reader->unended_count, sizeof(int),
                     compare_lines))
            continue;
        bc_day day = BC_MIN(bc_minute_day(row->start) + nights, reader->export->as_of);
        row->end = day * BC_DAY_MINUTES;
        if (row + 1 < end && row->patient_id && row[1].site == row->site &&
            bc_record_compare_ids(row, row + 1) == 0)
            row->end = BC_MIN(row->end, row[1].start);
        row->end = BC_MAX(row->end, row->start);
        if (row->icu_start != BC_NO_MINUTE) {
            row->end =
                BC_MAX(row->end, row->icu_end == BC_NO_MINUTE ? row->icu_start : row->icu_end);
            row->icu_end = BC_MIN(row->icu_end, row->end);
        }
        bc_faults_add(&reader->faults, BC_FAULT_FINISHED_WITHOUT_END, row->number,
                      bc_reader_heading(reader, BC_COLUMN_END),
                      "the stay is finished but has no end, and is given this file's median length "
                      "(nights: %d)",
                      nights);
    }
}
