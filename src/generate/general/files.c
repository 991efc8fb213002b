/* A general hospital's exports, bookings, holidays and config. */
#include "generate/general.h"

#include "generate/general/calendar.h"
#include "generate/general/patients.h"
#include "generate/line.h"

#include <stdlib.h>

enum { HOLIDAYS_AHEAD_DAYS = 400 };

static bc_line start_file(const bc_general_export *export, const char *header, FILE *out)
{
    fprintf(out, "%s%s\n", header, export->site ? ",site" : "");
    return (bc_line){.site = export->site, .as_of = export->as_of, .out = out};
}

static bc_general_cursor patients_up_to(const bc_general_export *export, bc_day last_day)
{
    return (bc_general_cursor){.hospital = export->hospital, .last_day = last_day};
}

/* Outcome, age, sex and stream. The outcome is told on the row that ends the stay. */
static void end_patient_row(bc_line *line, const bc_general_patient *patient, int move)
{
    bool has_left = move == patient->visits && patient->moves[move].day <= line->as_of;
    bc_line_text(line, !has_left ? "" : patient->dies ? "died" : "discharged");
    bc_line_count(line, patient->age_years);
    bc_line_text(line, patient->male ? "male" : "female");
    bc_line_text(line, bc_admission_route_names[patient->route]);
    bc_line_end(line);
}

long bc_general_write_transfers(const bc_general_export *export, FILE *out)
{
    bc_line line = start_file(export, "patient_id,unit,start,end,outcome,age,sex,stream", out);
    bc_general_cursor cursor = patients_up_to(export, export->as_of);
    long admitted = 0;
    for (const bc_general_patient *patient; (patient = bc_general_next(&cursor));) {
        const bc_general_time *moves = patient->moves;
        admitted += patient->visits > 0;
        for (int visit = 0; visit < patient->visits && moves[visit].day <= export->as_of; visit++) {
            bc_line_patient_id(&line, cursor.number);
            bc_line_text(&line, export->hospital->units[patient->units[visit]].name);
            bc_line_time(&line, moves[visit].day, moves[visit].minute);
            bc_line_time(&line, moves[visit + 1].day, moves[visit + 1].minute);
            end_patient_row(&line, patient, visit + 1);
        }
    }
    return admitted;
}

long bc_general_write_events(const bc_general_export *export, FILE *out)
{
    bc_line line = start_file(export, "patient_id,event,time,unit,outcome,age,sex,stream", out);
    bc_general_cursor cursor = patients_up_to(export, export->as_of);
    long admitted = 0;
    for (const bc_general_patient *patient; (patient = bc_general_next(&cursor));) {
        const bc_general_time *moves = patient->moves;
        int last = patient->visits;
        admitted += last > 0;
        for (int move = 0; last > 0 && move <= last && moves[move].day <= export->as_of; move++) {
            bc_line_patient_id(&line, cursor.number);
            bc_line_text(&line, move == 0 ? "admit" : move < last ? "transfer" : "discharge");
            bc_line_time(&line, moves[move].day, moves[move].minute);
            bc_line_text(&line,
                         export->hospital->units[patient->units[BC_MIN(move, last - 1)]].name);
            end_patient_row(&line, patient, move);
        }
    }
    return admitted;
}

long bc_general_write_daily(const bc_general_export *export, FILE *out)
{
    const bc_general_hospital *hospital = export->hospital;
    bc_line line = start_file(export, "date,unit,census,admissions,discharges,beds", out);
    bc_general_count *counts = bc_general_count_days(hospital, export->as_of), *count = counts;
    long admitted = 0;
    for (bc_day day = hospital->first_day; day <= export->as_of; day++)
        for (int unit = 0; unit < hospital->unit_count; unit++, count++) {
            bc_line_day(&line, day);
            bc_line_text(&line, hospital->units[unit].name);
            bc_line_count(&line, count->census);
            bc_line_count(&line, count->entries);
            bc_line_count(&line, count->exits);
            bc_line_count(&line, hospital->units[unit].beds);
            bc_line_end(&line);
            admitted += count->admissions;
        }
    free(counts);
    return admitted;
}

void bc_general_write_bookings(const bc_general_export *export, FILE *out)
{
    bc_line line =
        start_file(export, "patient_id,booked_for,unit,stream,booked_on,cancelled_on", out);
    bc_general_cursor cursor = patients_up_to(export, export->as_of + BC_GENERAL_MAX_NOTICE_DAYS);
    for (const bc_general_patient *patient; (patient = bc_general_next(&cursor));) {
        if (patient->booked_on > export->as_of)
            continue;
        bc_line_patient_id(&line, cursor.number);
        bc_line_text(&line, bc_date_format(cursor.day).text);
        bc_line_text(&line, export->hospital->units[patient->units[0]].name);
        bc_line_text(&line, bc_admission_route_names[patient->route]);
        bc_line_day(&line, patient->booked_on);
        bc_line_day(&line, patient->cancelled_on);
        bc_line_end(&line);
    }
}

void bc_general_write_holidays(const bc_general_export *export, FILE *out)
{
    fputs("date,holiday\n", out);
    for (bc_day day = export->hospital->first_day; day <= export->as_of + HOLIDAYS_AHEAD_DAYS;
         day++)
        if (bc_general_holiday(day))
            fprintf(out, "%s,%s\n", bc_date_format(day).text, bc_general_holiday(day));
}

/* A full unit overflows to the next of its specialty, and then to the first of its stand-in. */
static void write_overflow(const bc_general_hospital *hospital, int unit, FILE *out)
{
    const bc_general_unit *units = hospital->units;
    int specialty = units[unit].specialty, count = hospital->unit_count;
    const int wanted[] = {specialty,
                          (int)bc_general_housed_in(hospital, bc_specialties[specialty].stand_in)};
    bc_buffer names = {0};
    for (size_t i = 0; i < BC_COUNT(wanted) && (i == 0 || wanted[i] != specialty); i++)
        for (int other = (unit + 1) % count; other != unit; other = (other + 1) % count)
            if (units[other].specialty == wanted[i]) {
                bc_buffer_printf(&names, "%s%s", names.length ? ", " : "", units[other].name);
                break;
            }
    if (names.length)
        fprintf(out, "overflow = %s\n", names.data);
    free(names.data);
}

void bc_general_write_config(const bc_general_export *export, FILE *out)
{
    const bc_general_hospital *hospital = export->hospital;
    fputs("# A synthetic general hospital, written by `bedcast generate`.\n", out);
    for (int unit = 0; unit < hospital->unit_count; unit++) {
        const bc_general_unit *own = &hospital->units[unit];
        fprintf(out, "\n[unit %s]\nclass = %s\nbeds = %d\n", own->name,
                bc_specialties[own->specialty].is_icu ? "icu" : "ward", own->beds);
        write_overflow(hospital, unit, out);
    }
}
