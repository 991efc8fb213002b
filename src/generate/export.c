#include "generate/export.h"

#include "generate/row.h"

#include <stdlib.h>
#include <string.h>

/* Writes one hospital's rows. */
typedef struct {
    const bc_synthetic_hospital *hospital;
    long ids_before;                  /* the patients of earlier hospitals */
    char ages[BC_MAX_AGE_RANGES][16]; /* as text, which is slow to format */
    bc_row row;
} writer;

struct bc_synthetic_layout {
    const char *name, *header;
    void (*write_patient)(writer *w, const bc_synthetic_patient *patient, long id); /* or else */
    void (*write_hospital)(writer *w);
};

/* Blank until the day on which the hospital learns it. */
static void put_count_from(writer *w, bc_day known_on, long count)
{
    if (known_on <= w->row.as_of)
        bc_row_count(&w->row, count);
    else
        bc_row_text(&w->row, "");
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

/* Outcome, age and sex, for a row that ends on `end`. */
static void end_patient_row(writer *w, const bc_synthetic_patient *patient, bc_day end)
{
    bool has_left = end == patient->days[BC_CARE_STAGES] && end <= w->row.as_of;
    bc_row_text(&w->row, !has_left ? "" : patient->path == BC_CARE_R4 ? "died" : "discharged");
    bc_row_text(&w->row, w->ages[patient->age_range]);
    bc_row_text(&w->row, patient->male ? "male" : "female");
    bc_row_end(&w->row);
}

static void write_stay(writer *w, const bc_synthetic_patient *patient, long id)
{
    stay dates = stay_of(w, patient);
    bc_row_patient_id(&w->row, id);
    bc_row_day(&w->row, dates.admitted);
    bc_row_day(&w->row, dates.icu_admitted);
    bc_row_day(&w->row, dates.icu_discharged);
    bc_row_day(&w->row, dates.discharged);
    end_patient_row(w, patient, dates.discharged);
}

static void write_transfers(writer *w, const bc_synthetic_patient *patient, long id)
{
    stay dates = stay_of(w, patient);
    bc_day moves[] = {dates.admitted, BC_MIN(dates.icu_admitted, dates.discharged),
                      BC_MIN(dates.icu_discharged, dates.discharged), dates.discharged};
    for (int visit = 0; visit < 3 && moves[visit] <= w->row.as_of; visit++) {
        if (moves[visit] == moves[visit + 1])
            continue;
        bc_row_patient_id(&w->row, id);
        bc_row_text(&w->row, visit == 1 ? "icu" : "ward");
        bc_row_day(&w->row, moves[visit]);
        bc_row_day(&w->row, moves[visit + 1]);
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

    bc_row_count(&w->row, id);
    bc_row_text(&w->row, w->ages[patient->age_range]);
    bc_row_count(&w->row, !patient->male);
    for (int i = 0; i < BC_COMORBIDITIES; i++)
        bc_row_count(&w->row, patient->comorbidities >> i & 1);
    bc_row_text(&w->row, risk);
    put_count_from(w, left, patient->path + 1);
    for (int stage = BC_CARE_NIMV; stage < BC_CARE_STAGES; stage++)
        put_count_from(w, days[stage], days[stage + 1] > days[stage]);
    put_count_from(w, left, patient->path != BC_CARE_R4);
    for (int stage = 0; stage <= BC_CARE_STAGES; stage++)
        bc_row_day(&w->row, days[stage]);
    for (int stage = 0; stage < BC_CARE_STAGES; stage++)
        put_count_from(w, days[stage + 1], days[stage + 1] - days[stage]);
    put_count_from(w, left, left - days[0]);
    bc_row_end(&w->row);
}

/* A row for each day from the first admission on. */
static void write_daily(writer *w)
{
    enum { ADMISSIONS, ICU_ADMISSIONS, DISCHARGES, ICU_DISCHARGES, FLOWS };
    bc_population cohort = w->hospital->cohort;
    if (cohort.count == 0 || cohort.patients[0].days[0] > w->row.as_of)
        return;
    bc_day first = cohort.patients[0].days[0];
    int(*flows)[FLOWS] = bc_alloc((size_t)(w->row.as_of - first) + 1, sizeof *flows);
    for (int i = 0; i < cohort.count; i++) {
        stay dates = stay_of(w, &cohort.patients[i]);
        bc_day days[FLOWS] = {dates.admitted, dates.icu_admitted, dates.discharged,
                              dates.icu_discharged};
        for (int flow = 0; flow < FLOWS; flow++)
            if (days[flow] <= w->row.as_of)
                flows[days[flow] - first][flow]++;
    }
    int hospitalized = 0, icu = 0;
    for (bc_day day = first; day <= w->row.as_of; day++) {
        const int *today = flows[day - first];
        hospitalized += today[ADMISSIONS] - today[DISCHARGES];
        icu += today[ICU_ADMISSIONS] - today[ICU_DISCHARGES];
        bc_row_day(&w->row, day);
        for (int flow = 0; flow < FLOWS; flow++)
            bc_row_count(&w->row, today[flow]);
        bc_row_count(&w->row, hospitalized - icu);
        bc_row_count(&w->row, icu);
        bc_row_count(&w->row, hospitalized);
        bc_row_end(&w->row);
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
    const char *name = bc_settings_text(settings, "generate.layout");
    for (size_t i = 0; i < BC_COUNT(layouts); i++)
        if (!name || strcmp(name, layouts[i].name) == 0)
            return &layouts[i];
    return NULL;
}

static void write_patients(writer *w, const bc_synthetic_layout *layout)
{
    const bc_generator *generator = &w->hospital->generator;
    for (int age = 0; age < generator->age_count; age++)
        snprintf(w->ages[age], sizeof w->ages[age], "%g", generator->ages[age].years);
    bc_population cohort = w->hospital->cohort;
    for (int i = 0; i < cohort.count && cohort.patients[i].days[0] <= w->row.as_of; i++)
        layout->write_patient(w, &cohort.patients[i], w->ids_before + i + 1);
    w->ids_before += cohort.count;
}

void bc_synthetic_export(const bc_synthetic_layout *layout, const bc_synthetic_hospital *hospitals,
                         int count, bc_day as_of, FILE *out)
{
    writer w = {.row = {.as_of = as_of, .out = out}};
    fprintf(out, "%s%s\n", layout->header, hospitals[0].site ? ",site" : "");
    for (w.hospital = hospitals; w.hospital < hospitals + count; w.hospital++) {
        w.row.site = w.hospital->site;
        if (layout->write_patient)
            write_patients(&w, layout);
        else
            layout->write_hospital(&w);
    }
}
