#include "generate/export.h"

#include "generate/values.h"

#include <assert.h>
#include <csv.h>
#include <stdlib.h>
#include <string.h>

/* Writes one hospital's rows. Each cell is followed by a comma, which the row's end takes back. */
typedef struct {
    const bc_synthetic_hospital *hospital;
    bc_day as_of;
    long ids_before;      /* the patients of earlier hospitals */
    char row[1024], *end; /* ample: the site, the only free text, does not pass through here */
    /* Formatting would be most of the work, so texts that recur are kept. */
    char ages[BC_MAX_AGE_RANGES][16];
    struct {
        bc_day day;
        bc_date_text date;
    } recent[512];
    FILE *out;
} writer;

struct bc_synthetic_layout {
    const char *name, *header;
    void (*write_patient)(writer *w, const bc_synthetic_patient *patient, long id); /* or else */
    void (*write_hospital)(writer *w);
};

static void put_text(writer *w, const char *text)
{
    char *end = w->end;
    while (*text)
        *end++ = *text++;
    *end++ = ',';
    w->end = end;
}

static void put_count(writer *w, long count)
{
    char digits[24] = "", *first = digits + sizeof digits - 1;
    do
        *--first = (char)('0' + count % 10);
    while (count /= 10);
    put_text(w, first);
}

/* Blank until the day on which the hospital learns it. */
static void put_count_from(writer *w, bc_day known_on, long count)
{
    if (known_on <= w->as_of)
        put_count(w, count);
    else
        put_text(w, "");
}

/* Blank if it has not come yet. */
static void put_day(writer *w, bc_day day)
{
    size_t slot = (uint32_t)day % BC_COUNT(w->recent);
    if (day <= w->as_of && (w->recent[slot].day != day || !w->recent[slot].date.text[0])) {
        w->recent[slot].day = day;
        w->recent[slot].date = bc_date_format(day);
    }
    put_text(w, day <= w->as_of ? w->recent[slot].date.text : "");
}

static void end_row(writer *w)
{
    const char *site = w->hospital->site;
    fwrite(w->row, 1, (size_t)(w->end - w->row) - (site ? 0 : 1), w->out);
    if (site && strpbrk(site, ",;|\"\t\r\n"))
        csv_fwrite(w->out, site, strlen(site));
    else if (site)
        fputs(site, w->out);
    putc('\n', w->out);
    w->end = w->row;
}

typedef struct {
    bc_day admitted, icu_admitted, icu_discharged, discharged; /* the middle two may be BC_NO_DAY */
} stay;

static stay stay_of(const writer *w, const bc_synthetic_patient *patient)
{
    const bc_day *days = patient->days;
    bc_day start = days[w->hospital->first_icu_stage], end = days[BC_CARE_POST];
    return (stay){days[0], start < end ? start : BC_NO_DAY, start < end ? end : BC_NO_DAY,
                  days[BC_CARE_STAGES]};
}

static void put_patient_id(writer *w, long id)
{
    w->end = stpcpy(w->end, "synthetic-");
    put_count(w, id);
}

/* Outcome, age and sex, for a row that ends on `end`. */
static void end_patient_row(writer *w, const bc_synthetic_patient *patient, bc_day end)
{
    bool has_left = end == patient->days[BC_CARE_STAGES] && end <= w->as_of;
    put_text(w, !has_left ? "" : patient->path == BC_CARE_R4 ? "died" : "discharged");
    put_text(w, w->ages[patient->age_range]);
    put_text(w, patient->male ? "male" : "female");
    end_row(w);
}

static void write_stay(writer *w, const bc_synthetic_patient *patient, long id)
{
    stay dates = stay_of(w, patient);
    put_patient_id(w, id);
    put_day(w, dates.admitted);
    put_day(w, dates.icu_admitted);
    put_day(w, dates.icu_discharged);
    put_day(w, dates.discharged);
    end_patient_row(w, patient, dates.discharged);
}

static void write_transfers(writer *w, const bc_synthetic_patient *patient, long id)
{
    stay dates = stay_of(w, patient);
    bc_day moves[] = {dates.admitted, BC_MIN(dates.icu_admitted, dates.discharged),
                      BC_MIN(dates.icu_discharged, dates.discharged), dates.discharged};
    for (int visit = 0; visit < 3 && moves[visit] <= w->as_of; visit++) {
        if (moves[visit] == moves[visit + 1])
            continue;
        put_patient_id(w, id);
        put_text(w, visit == 1 ? "icu" : "ward");
        put_day(w, moves[visit]);
        put_day(w, moves[visit + 1]);
        end_patient_row(w, patient, moves[visit + 1]);
    }
}

/* The paper's Table 6. */
static void write_paper(writer *w, const bc_synthetic_patient *patient, long id)
{
    const bc_day *days = patient->days;
    bc_day left = days[BC_CARE_STAGES];
    char risk[24];
    snprintf(risk, sizeof risk, "%.8g", patient->risk);

    put_count(w, id);
    put_text(w, w->ages[patient->age_range]);
    put_count(w, !patient->male);
    for (int i = 0; i < BC_COMORBIDITIES; i++)
        put_count(w, patient->comorbidities >> i & 1);
    put_text(w, risk);
    put_count_from(w, left, patient->path + 1);
    for (int stage = BC_CARE_NIMV; stage < BC_CARE_STAGES; stage++)
        put_count_from(w, days[stage], days[stage + 1] > days[stage]);
    put_count_from(w, left, patient->path != BC_CARE_R4);
    for (int stage = 0; stage <= BC_CARE_STAGES; stage++)
        put_day(w, days[stage]);
    for (int stage = 0; stage < BC_CARE_STAGES; stage++)
        put_count_from(w, days[stage + 1], days[stage + 1] - days[stage]);
    put_count_from(w, left, left - days[0]);
    end_row(w);
}

/* A row for each day from the first admission on. */
static void write_daily(writer *w)
{
    enum { ADMISSIONS, ICU_ADMISSIONS, DISCHARGES, ICU_DISCHARGES, FLOWS };
    bc_population cohort = w->hospital->cohort;
    if (cohort.count == 0 || cohort.patients[0].days[0] > w->as_of)
        return;
    bc_day first = cohort.patients[0].days[0];
    int(*flows)[FLOWS] = bc_alloc((size_t)(w->as_of - first) + 1, sizeof *flows);
    for (int i = 0; i < cohort.count; i++) {
        stay dates = stay_of(w, &cohort.patients[i]);
        bc_day days[FLOWS] = {dates.admitted, dates.icu_admitted, dates.discharged,
                              dates.icu_discharged};
        for (int flow = 0; flow < FLOWS; flow++)
            if (days[flow] <= w->as_of)
                flows[days[flow] - first][flow]++;
    }
    int hospitalized = 0, icu = 0;
    for (bc_day day = first; day <= w->as_of; day++) {
        const int *today = flows[day - first];
        hospitalized += today[ADMISSIONS] - today[DISCHARGES];
        icu += today[ICU_ADMISSIONS] - today[ICU_DISCHARGES];
        put_day(w, day);
        for (int flow = 0; flow < FLOWS; flow++)
            put_count(w, today[flow]);
        put_count(w, hospitalized - icu);
        put_count(w, icu);
        put_count(w, hospitalized);
        end_row(w);
    }
    free(flows);
}

static const bc_synthetic_layout layouts[] = {
    {"stays", "patient_id,admitted,icu_admitted,icu_discharged,discharged,outcome,age,sex",
     .write_patient = write_stay},
    {"transfers", "patient_id,unit,start,end,outcome,age,sex", .write_patient = write_transfers},
    {"daily", "date,admissions,icu_admissions,discharges,icu_discharges,ward,icu,hospitalized",
     .write_hospital = write_daily},
    {"paper",
     "Id,AgeRange,Gender,HTA,Diabetes,COPD,Cardio,Kidney,Cancer,Obesity,Pregnacy,Smoking,"
     "ComorbidityIndex,Path,NIMVneeds,IMVneeds,Postneeds,RecoveredExitus,"
     "SevereSymDate,NIMVneedDate,IMVneedsDate,PostImvNeedsDate,DateOfDischarge,"
     "DaysObs,DaysNIMV,DaysIMV,DaysPostIMV,DaysInHospital",
     .write_patient = write_paper},
};

const bc_synthetic_layout *bc_synthetic_layout_of(const bc_settings *settings)
{
    bc_settings *all = bc_generate_with_defaults(settings);
    const bc_synthetic_layout *found = NULL;
    for (size_t i = 0; i < BC_COUNT(layouts); i++)
        if (bc_settings_is(all, "generate.layout", layouts[i].name))
            found = &layouts[i];
    bc_settings_free(all);
    assert(found);
    return found;
}

static void write_patients(writer *w, const bc_synthetic_layout *layout)
{
    const bc_generator *generator = &w->hospital->generator;
    for (int age = 0; age < generator->age_count; age++)
        snprintf(w->ages[age], sizeof w->ages[age], "%g", generator->ages[age].years);
    bc_population cohort = w->hospital->cohort;
    for (int i = 0; i < cohort.count && cohort.patients[i].days[0] <= w->as_of; i++)
        layout->write_patient(w, &cohort.patients[i], w->ids_before + i + 1);
    w->ids_before += cohort.count;
}

void bc_synthetic_export(const bc_synthetic_layout *layout, const bc_synthetic_hospital *hospitals,
                         int count, bc_day as_of, FILE *out)
{
    writer w = {.as_of = as_of, .out = out};
    w.end = w.row;
    fprintf(out, "%s%s\n", layout->header, hospitals[0].site ? ",site" : "");
    for (w.hospital = hospitals; w.hospital < hospitals + count; w.hospital++) {
        if (layout->write_patient)
            write_patients(&w, layout);
        else
            layout->write_hospital(&w);
    }
}
