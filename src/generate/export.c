#include "generate/export.h"

#include "generate/line.h"

#include <stdlib.h>
#include <string.h>

/* Writes one hospital's rows. */
typedef struct {
    const bc_synthetic_hospital *hospital;
    long ids_before;                  /* the patients of earlier hospitals */
    char ages[BC_MAX_AGE_RANGES][16]; /* as text, which is slow to format */
    bc_line line;
} writer;

struct bc_synthetic_layout {
    const char *name, *header;
    void (*write_patient)(writer *w, const bc_synthetic_patient *patient, long id); /* or else */
    void (*write_hospital)(writer *w);
};

/* Blank until the day on which the hospital learns it. */
static void put_count_from(writer *w, bc_day known_on, long count)
{
    if (known_on <= w->line.as_of)
        bc_line_count(&w->line, count);
    else
        bc_line_text(&w->line, "");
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
    bool has_left = end == patient->days[BC_CARE_STAGES] && end <= w->line.as_of;
    bc_line_text(&w->line, !has_left ? "" : patient->path == BC_CARE_R4 ? "died" : "discharged");
    bc_line_text(&w->line, w->ages[patient->age_range]);
    bc_line_text(&w->line, patient->male ? "male" : "female");
    bc_line_end(&w->line);
}

static void write_stay(writer *w, const bc_synthetic_patient *patient, long id)
{
    stay dates = stay_of(w, patient);
    bc_line_patient_id(&w->line, id);
    bc_line_day(&w->line, dates.admitted);
    bc_line_day(&w->line, dates.icu_admitted);
    bc_line_day(&w->line, dates.icu_discharged);
    bc_line_day(&w->line, dates.discharged);
    end_patient_row(w, patient, dates.discharged);
}

static void write_transfers(writer *w, const bc_synthetic_patient *patient, long id)
{
    stay dates = stay_of(w, patient);
    bc_day moves[] = {dates.admitted, BC_MIN(dates.icu_admitted, dates.discharged),
                      BC_MIN(dates.icu_discharged, dates.discharged), dates.discharged};
    for (int visit = 0; visit < 3 && moves[visit] <= w->line.as_of; visit++) {
        if (moves[visit] == moves[visit + 1])
            continue;
        bc_line_patient_id(&w->line, id);
        bc_line_text(&w->line, visit == 1 ? "icu" : "ward");
        bc_line_day(&w->line, moves[visit]);
        bc_line_day(&w->line, moves[visit + 1]);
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

    bc_line_count(&w->line, id);
    bc_line_text(&w->line, w->ages[patient->age_range]);
    bc_line_count(&w->line, !patient->male);
    for (int i = 0; i < BC_COMORBIDITIES; i++)
        bc_line_count(&w->line, patient->comorbidities >> i & 1);
    bc_line_text(&w->line, risk);
    put_count_from(w, left, patient->path + 1);
    for (int stage = BC_CARE_NIMV; stage < BC_CARE_STAGES; stage++)
        put_count_from(w, days[stage], days[stage + 1] > days[stage]);
    put_count_from(w, left, patient->path != BC_CARE_R4);
    for (int stage = 0; stage <= BC_CARE_STAGES; stage++)
        bc_line_day(&w->line, days[stage]);
    for (int stage = 0; stage < BC_CARE_STAGES; stage++)
        put_count_from(w, days[stage + 1], days[stage + 1] - days[stage]);
    put_count_from(w, left, left - days[0]);
    bc_line_end(&w->line);
}

/* A row for each day from the first admission on. */
static void write_daily(writer *w)
{
    enum { ADMISSIONS, ICU_ADMISSIONS, DISCHARGES, ICU_DISCHARGES, FLOWS };
    bc_population cohort = w->hospital->cohort;
    if (cohort.count == 0 || cohort.patients[0].days[0] > w->line.as_of)
        return;
    bc_day first = cohort.patients[0].days[0];
    int(*flows)[FLOWS] = bc_alloc((size_t)(w->line.as_of - first) + 1, sizeof *flows);
    for (int i = 0; i < cohort.count; i++) {
        stay dates = stay_of(w, &cohort.patients[i]);
        bc_day days[FLOWS] = {dates.admitted, dates.icu_admitted, dates.discharged,
                              dates.icu_discharged};
        for (int flow = 0; flow < FLOWS; flow++)
            if (days[flow] <= w->line.as_of)
                flows[days[flow] - first][flow]++;
    }
    int hospitalized = 0, icu = 0;
    for (bc_day day = first; day <= w->line.as_of; day++) {
        const int *today = flows[day - first];
        hospitalized += today[ADMISSIONS] - today[DISCHARGES];
        icu += today[ICU_ADMISSIONS] - today[ICU_DISCHARGES];
        bc_line_day(&w->line, day);
        for (int flow = 0; flow < FLOWS; flow++)
            bc_line_count(&w->line, today[flow]);
        bc_line_count(&w->line, hospitalized - icu);
        bc_line_count(&w->line, icu);
        bc_line_count(&w->line, hospitalized);
        bc_line_end(&w->line);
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
    for (int i = 0; i < cohort.count && cohort.patients[i].days[0] <= w->line.as_of; i++)
        layout->write_patient(w, &cohort.patients[i], w->ids_before + i + 1);
    w->ids_before += cohort.count;
}

void bc_synthetic_export(const bc_synthetic_layout *layout, const bc_synthetic_hospital *hospitals,
                         int count, bc_day as_of, FILE *out)
{
    writer w = {.line = {.as_of = as_of, .out = out}};
    fprintf(out, "%s%s\n", layout->header, hospitals[0].site ? ",site" : "");
    for (w.hospital = hospitals; w.hospital < hospitals + count; w.hospital++) {
        w.line.site = w.hospital->site;
        if (layout->write_patient)
            write_patients(&w, layout);
        else
            layout->write_hospital(&w);
    }
}
