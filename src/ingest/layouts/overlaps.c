/* What an export's patient rows say of one another. */
#include "ingest/layouts/reader.h"

#include <stdlib.h>

enum { LONG_OPEN_DAYS = 120 };

static void drop_duplicates(bc_reader *reader)
{
    bc_records *rows = &reader->export->patients;
    int kept = 0;
    for (int i = 0; i < rows->count; i++) {
        const bc_record *row = &rows->items[i], *last = kept ? &rows->items[kept - 1] : NULL;
        if (!last || !bc_record_same_patient(last, row) || bc_record_compare(last, row) != 0)
            rows->items[kept++] = *row;
        else if (bc_record_is_bed(row))
            bc_faults_add(&reader->faults, BC_FAULT_DUPLICATE, row->number, "",
                          "a duplicate of line %d", last->number);
    }
    rows->count = kept;
}

typedef struct {
    const bc_record *rows; /* of one site */
    int count, max_stay_days;
    bc_day *ends;
    bool omits_ends;
} site_rows;

static void note_overlap(bc_reader *reader, const site_rows *site, const bc_record *row,
                         const bc_record *next)
{
    const char *heading = bc_reader_heading(reader, BC_COLUMN_END);
    bool in_icu = row->unit == BC_WARD && next->unit == BC_ICU;
    bool outlives = row->end == BC_NO_MINUTE && next->end != BC_NO_MINUTE;
    if (!bc_record_is_bed(next))
        bc_faults_add(&reader->faults, BC_FAULT_OVERLAP, row->number, heading,
                      "it has no end, so the patient keeps this bed after line %d, which is not a "
                      "bed (if patients leave by that place, add it to unit.exit)",
                      next->number);
    else if (site->omits_ends && !in_icu && row->end == BC_NO_MINUTE)
        bc_faults_add(&reader->faults, BC_FAULT_OVERLAP, row->number, heading,
                      "like many here it has no end, and is taken to end where line %d begins",
                      next->number);
    else if (outlives)
        bc_faults_add(&reader->faults, BC_FAULT_OVERLAP, row->number, heading,
                      "it has no end, so the patient is taken to have come back to it after line "
                      "%d; if they have left, the census is too high",
                      next->number);
    else
        bc_faults_add(&reader->faults, BC_FAULT_OVERLAP, row->number, heading,
                      "it overlaps line %d of the same patient, who takes one bed", next->number);
}

/* A ward row may span a visit to the ICU or to a place that is not a bed; it is in doubt only while
 * it stays open after that. */
static bool is_worth_noting(const site_rows *site, int i)
{
    const bc_record *row = &site->rows[i], *next = row + 1;
    if (i + 1 == site->count || !bc_record_same_patient(row, next) || next->unit == BC_WAY_OUT ||
        bc_minute_day(next->start) >= bc_minute_day(row->end))
        return false;
    bool spans = !bc_record_is_bed(next) || (row->unit == BC_WARD && next->unit == BC_ICU);
    return !spans ||
           (site->ends[i] == BC_NO_DAY && next->end != BC_NO_MINUTE && next->outcome != BC_DIED);
}

/* Tells of a row that bc_records_to_stays will cut short, or should. */
static void note_length(bc_reader *reader, const site_rows *site, int i)
{
    const bc_record *row = &site->rows[i];
    const char *heading = bc_reader_heading(reader, BC_COLUMN_END);
    bc_day end = site->ends[i];
    int days = BC_MIN(end, reader->export->as_of) - bc_minute_day(row->start);
    if (is_worth_noting(site, i))
        note_overlap(reader, site, row, row + 1);
    else if (days > site->max_stay_days || (days == site->max_stay_days && end == BC_NO_DAY))
        bc_faults_add(&reader->faults, BC_FAULT_NEVER_CLOSED, row->number, heading,
                      "the stay is taken as never closed, and gives up its bed after %d days "
                      "(input.max_stay_days)",
                      site->max_stay_days);
    else if (end == BC_NO_DAY && days > LONG_OPEN_DAYS)
        bc_faults_add(&reader->faults, BC_FAULT_LONG_OPEN, row->number, heading,
                      "the stay has been open for over %d days, and still takes a bed; was it "
                      "never closed?",
                      LONG_OPEN_DAYS);
}

static void note_lengths(bc_reader *reader, const bc_export_site *own)
{
    const bc_export *export = reader->export;
    site_rows site = {
        .rows = export->patients.items + own->first,
        .count = own->count,
        .max_stay_days = bc_settings_int(bc_export_settings(export, own), "input.max_stay_days"),
        .ends = bc_alloc((size_t)own->count, sizeof(bc_day)),
    };
    site.omits_ends = bc_records_find_ends(site.rows, site.count, export->as_of, site.ends);
    for (int i = 0; i < site.count; i++)
        if (bc_record_is_bed(&site.rows[i]))
            note_length(reader, &site, i);
    free(site.ends);
}

static void find_sites(bc_export *export)
{
    for (int i = 0; i < export->patients.count; i++) {
        bc_export_site *site = &export->sites[export->patients.items[i].site];
        site->first = site->count++ ? site->first : i;
    }
}

void bc_reader_check_patients(bc_reader *reader)
{
    bc_export *export = reader->export;
    bc_records_sort(&export->patients);
    bc_reader_part_shared_ids(reader);
    drop_duplicates(reader);
    find_sites(export);
    for (int i = 0; i < export->site_count; i++)
        if (export->sites[i].count)
            note_lengths(reader, &export->sites[i]);
}

void bc_reader_check_events(bc_reader *reader)
{
    bc_records_sort(&reader->export->patients);
    find_sites(reader->export);
}
