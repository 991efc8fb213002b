#include "hospital/records.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    bc_snapshot *snapshot; /* its stays are in order of patient until order_stays */
    const bc_record *rows;
    int max_stay_days;
    int patient;  /* the index of the patient's first row */
    int *origins; /* for each stay, the row that gives its traits */
} builder;

/* The patient's latest stay, or NULL. */
static bc_stay *current_stay(const builder *build)
{
    const bc_snapshot *snapshot = build->snapshot;
    bc_stay *stay = snapshot->stay_count ? &snapshot->stays[snapshot->stay_count - 1] : NULL;
    return stay && stay->patient == build->patient ? stay : NULL;
}

static bc_visit *current_visit(const builder *build)
{
    const bc_stay *stay = current_stay(build);
    if (!stay || stay->visit_count == 0)
        return NULL;
    return &build->snapshot->visits[build->snapshot->visit_count - 1];
}

static bc_day end_day(const builder *build, const bc_record *row)
{
    bc_day end = BC_MIN(bc_minute_day(row->end), bc_minute_day(row->start) + build->max_stay_days);
    return end > build->snapshot->as_of ? BC_NO_DAY : end;
}

static void add_visit(builder *build, bc_class unit, bc_day start, bc_day end)
{
    bc_visit *last = current_visit(build);
    if (last && last->unit == unit) {
        last->end = end;
        return;
    }
    current_stay(build)->visit_count++;
    *BC_APPEND(build->snapshot->visits, build->snapshot->visit_count) =
        (bc_visit){start, end, unit};
}

/* Adds what lies from the day `from` on of a row's visits. */
static void add_row(builder *build, const bc_record *row, bc_day from)
{
    bc_day end = end_day(build, row), icu_start = bc_minute_day(row->icu_start);
    bc_day icu_end = BC_MIN(bc_minute_day(row->icu_end), end);
    if (icu_start == BC_NO_DAY || icu_start > end || (icu_start < from && icu_end <= from)) {
        add_visit(build, row->unit, from, end);
    } else {
        if (icu_start > from)
            add_visit(build, BC_WARD, from, icu_start);
        add_visit(build, BC_ICU, BC_MAX(from, icu_start), icu_end);
        if (icu_end < end)
            add_visit(build, BC_WARD, icu_end, end);
    }
    current_stay(build)->outcome = end == bc_minute_day(row->end) ? row->outcome : 0;
}

/* Takes back whatever the stay holds beyond a day on which another row begins. */
static void end_stay_on(builder *build, bc_day day)
{
    for (bc_visit *last; (last = current_visit(build)) && last->end > day;) {
        if (last->start < day) {
            last->end = day;
            return;
        }
        current_stay(build)->visit_count--;
        build->snapshot->visit_count--;
    }
}

/* Begins a stay for the row, unless the row goes on from the patient's last. */
static void find_stay(builder *build, const bc_record *row)
{
    bc_snapshot *snapshot = build->snapshot;
    const bc_visit *last = current_visit(build);
    bc_day start = bc_minute_day(row->start);
    if (!last || last->end < start) {
        build->origins[snapshot->stay_count] = (int)(row - build->rows);
        snapshot->stays[snapshot->stay_count++] =
            (bc_stay){.patient = build->patient, .first_visit = snapshot->visit_count};
        return;
    }
    int *origin = &build->origins[snapshot->stay_count - 1];
    const bc_record *first = &build->rows[*origin];
    if (start == bc_minute_day(first->start) && bc_record_compare_traits(row, first) < 0)
        *origin = (int)(row - build->rows);
}

/* A row ends the one before it, but an ICU visit only interrupts a ward row. */
static void add_patient(builder *build, const bc_record *row, const bc_record *end)
{
    for (const bc_record *outer = NULL; row < end; row++) {
        bc_day start = bc_minute_day(row->start), stop = end_day(build, row);
        const bc_visit *last = current_visit(build);
        bool died = row->outcome == BC_DIED && stop == bc_minute_day(row->end);
        if (last && last->end > start && stop == start && !died)
            continue;
        find_stay(build, row);
        end_stay_on(build, start);
        add_row(build, row, start);
        if (!outer || outer->unit != BC_WARD || row->unit != BC_ICU ||
            end_day(build, outer) <= start)
            outer = row;
        else if (end_day(build, outer) > stop && !died)
            add_row(build, outer, stop);
    }
}

/* Patients with no identifier are ordered by the first thing in which they differ. Those who do
 * not differ up to some day are then interchangeable in a snapshot cut at that day. */
static int compare_anonymous(const void *left, const void *right, void *context)
{
    const builder *build = context;
    int i = *(const int *)left, j = *(const int *)right;
    const bc_stay *a = &build->snapshot->stays[i], *b = &build->snapshot->stays[j];
    const bc_visit *u = bc_stay_visits(build->snapshot, a), *v = bc_stay_visits(build->snapshot, b);
    int order = bc_order(u->start, v->start);
    if (!order)
        order = bc_record_compare_traits(build->rows + build->origins[i],
                                         build->rows + build->origins[j]);
    order = order ? order : (int)u->unit - (int)v->unit;
    for (int k = 0; !order && k < BC_MIN(a->visit_count, b->visit_count); k++)
        order = bc_order(u[k].end, v[k].end);
    order = order ? order : a->visit_count - b->visit_count;
    return order ? order : (int)a->outcome - (int)b->outcome;
}

static int admission_index(const bc_snapshot *snapshot, int stay)
{
    return bc_stay_visits(snapshot, &snapshot->stays[stay])->start - snapshot->first_day;
}

/* The stays' indexes by day of admission, then by identifier. */
static int *admission_order(builder *build)
{
    const bc_snapshot *snapshot = build->snapshot;
    int count = snapshot->stay_count, anonymous = 0;
    int *by_patient = bc_alloc((size_t)count, sizeof(int));
    int *next = bc_alloc((size_t)snapshot->days + 1, sizeof(int));
    for (int i = 0; i < count; i++) {
        by_patient[i] = i;
        anonymous += !build->rows[build->origins[i]].patient_id;
        next[admission_index(snapshot, i) + 1]++;
    }
    qsort_r(by_patient, (size_t)anonymous, sizeof(int), compare_anonymous, build);
    for (int t = 1; t < snapshot->days; t++)
        next[t] += next[t - 1];
    int *order = bc_alloc((size_t)count, sizeof(int));
    for (int i = 0; i < count; i++)
        order[next[admission_index(snapshot, by_patient[i])]++] = by_patient[i];
    free(next);
    free(by_patient);
    return order;
}

/* Goes through "name=value,...", adding names that are new and, with `values`, filling those. */
static void read_covariates(const char *text, bc_strings *names, float *values)
{
    for (int guess = 0; text && strchr(text, '='); guess++) {
        int length = (int)strcspn(text, "="), found = -1;
        for (int i = 0; i < names->count && found < 0; i++) {
            const char *name = names->items[(guess + i) % names->count];
            if (strncmp(name, text, (size_t)length) == 0 && !name[length])
                found = (guess + i) % names->count;
        }
        text += length + 1;
        if (found < 0)
            bc_strings_add(names, "%.*s", length, text - length - 1);
        else if (values && *text && *text != ',')
            values[found] = strtof(text, NULL);
        text = strchr(text, ',') ? strchr(text, ',') + 1 : NULL;
    }
}

static void add_covariates(const builder *build, const int *order)
{
    bc_snapshot *snapshot = build->snapshot;
    bc_strings *names = &snapshot->covariate_names;
    for (int i = 0; i < snapshot->stay_count; i++)
        read_covariates(build->rows[build->origins[order[i]]].covariates, names, NULL);
    size_t width = (size_t)names->count, size = width * (size_t)snapshot->stay_count;
    snapshot->covariates = bc_alloc(size, sizeof(float));
    for (size_t i = 0; i < size; i++)
        snapshot->covariates[i] = NAN;
    for (int i = 0; width && i < snapshot->stay_count; i++)
        read_covariates(build->rows[build->origins[order[i]]].covariates, names,
                        snapshot->covariates + i * width);
}

/* Puts the stays in order of admission, with their traits, and numbers the patients. */
static int order_stays(builder *build, int row_count, const char *wanted_id)
{
    bc_snapshot *snapshot = build->snapshot;
    int *order = admission_order(build), *numbers = bc_alloc((size_t)row_count, sizeof(int));
    bc_stay *stays = bc_alloc((size_t)snapshot->stay_count, sizeof *stays);
    int patients = 0, wanted = -1;
    for (int i = 0; i < snapshot->stay_count; i++) {
        const bc_record *origin = &build->rows[build->origins[order[i]]];
        stays[i] = snapshot->stays[order[i]];
        int *number = &numbers[stays[i].patient];
        *number = *number ? *number : ++patients;
        stays[i].patient = *number - 1;
        stays[i].age = origin->age;
        stays[i].sex = origin->sex;
        stays[i].severity = origin->severity;
        if (wanted_id && origin->patient_id && strcmp(origin->patient_id, wanted_id) == 0)
            wanted = stays[i].patient;
    }
    free(snapshot->stays);
    snapshot->stays = stays;
    add_covariates(build, order);
    free(numbers);
    free(order);
    return wanted;
}

int bc_records_to_stays(const bc_record *rows, int count, int max_stay_days, const char *wanted_id,
                        bc_snapshot *snapshot)
{
    builder build = {snapshot, rows, max_stay_days, 0, bc_alloc((size_t)count, sizeof(int))};
    snapshot->stays = bc_alloc((size_t)count, sizeof(bc_stay));
    for (int next = 0; build.patient < count; build.patient = next) {
        const bc_record *first = &rows[next++];
        while (next < count && first->patient_id && bc_record_compare_ids(first, &rows[next]) == 0)
            next++;
        add_patient(&build, first, rows + next);
    }
    int wanted = order_stays(&build, count, wanted_id);
    free(build.origins);
    return wanted;
}
