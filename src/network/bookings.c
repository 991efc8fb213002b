/* For each notice, past days are looked at as the list showed them that long before. Those on it
 * came with a chance. The others are regressed on the usual admissions and on the list: a long one
 * may mean a busy day, or that few slots are left. */
#include "network/bookings.h"

#include "stats/scalar.h"

#include <stdlib.h>

enum { WEEK = 7, STALE_DAYS = 4, USELESS_DAYS = 60, FEWEST_DAYS = 14 };

/* Until the lists' own past says otherwise, which then outweighs this many patients. */
static const double USUALLY_KEPT = 0.94, USUALLY_SHOWN = 0.96, PRIOR_PATIENTS = 10;
static const double SHOWN_SD = 0.04; /* of the prior on the share that is not a no-show */

bool bc_bookings_are_usable(const bc_snapshot *site, bc_strings *warnings)
{
    int age_days = site->as_of - site->bookings.listed_on;
    if (site->bookings.count && age_days > STALE_DAYS)
        bc_strings_add(warnings,
                       "the booking list is stale: it is of %s, %d days before the data ends, %s; "
                       "ingest a newer one",
                       bc_date_format(site->bookings.listed_on).text, age_days,
                       age_days > USELESS_DAYS
                           ? "and is not used"
                           : "so what was booked or cancelled since is estimated");
    return site->bookings.count && age_days <= USELESS_DAYS;
}

typedef struct {
    const bc_list_input *input;
    int rows;         /* 1 if some bookings name no unit, and all are then taken together */
    bc_day first_day; /* of the past */
    bc_day listed_on, first_listed, first_booked_for;
    double *past, *expected, *listed; /* by row; the last is of the coming days */
    double *known, *kept;             /* of past days, at the notice in hand */
    bool usable[BC_BOOKING_DAYS];     /* at that notice */
} study;

static int row_of(const study *s, const bc_listed *item)
{
    return s->rows > 1 ? item->row : 0;
}

static double *sum_rows(const study *s, const double *all, int days)
{
    double *sums = bc_alloc((size_t)s->rows * days, sizeof *sums);
    for (int i = 0; i < s->input->rows * days; i++)
        sums[i % (s->rows * days)] += all[i];
    return sums;
}

static study open_study(const bc_list_input *input)
{
    bc_day as_of = input->site->as_of;
    study s = {input,
               input->rows,
               as_of + 1 - BC_BOOKING_DAYS,
               BC_MIN(input->site->bookings.listed_on, as_of),
               BC_NO_DAY,
               .first_booked_for = BC_NO_DAY};
    for (const bc_listed *item = input->items; item < input->items + input->count; item++) {
        s.rows = item->row == BC_ANY_UNIT && item->booking->day >= s.first_day ? 1 : s.rows;
        s.first_listed = BC_MIN(s.first_listed, item->booking->booked_on);
        s.first_booked_for = BC_MIN(s.first_booked_for, item->booking->day);
    }
    s.past = sum_rows(&s, input->past, BC_BOOKING_DAYS);
    s.expected = sum_rows(&s, input->expected, input->horizon_days);
    s.listed = bc_alloc((size_t)s.rows * input->horizon_days, sizeof *s.listed);
    s.known = bc_alloc((size_t)s.rows * BC_BOOKING_DAYS, sizeof *s.known);
    s.kept = bc_alloc((size_t)s.rows * BC_BOOKING_DAYS, sizeof *s.kept);
    return s;
}

/* Returns how many days can be used. Holidays cannot, as the expected admissions allow for them. */
static int look_back(study *s, int notice)
{
    int days = 0;
    for (int t = 0; t < BC_BOOKING_DAYS; t++) {
        bc_day day = s->first_day + t;
        days += s->usable[t] = day >= s->first_booked_for && day - notice >= s->first_listed &&
                               day - notice <= s->listed_on && !isnan(s->past[t]) &&
                               !bc_holiday_on(&s->input->site->holidays, day);
    }
    for (int i = 0; i < s->rows * BC_BOOKING_DAYS; i++)
        s->known[i] = s->kept[i] = 0;
    for (const bc_listed *item = s->input->items; item < s->input->items + s->input->count;
         item++) {
        const bc_booking *b = item->booking;
        int t = b->day - s->first_day;
        if (t < 0 || t >= BC_BOOKING_DAYS || b->booked_on > b->day - notice ||
            b->cancelled_on <= b->day - notice)
            continue;
        s->known[row_of(s, item) * BC_BOOKING_DAYS + t] += b->count;
        s->kept[row_of(s, item) * BC_BOOKING_DAYS + t] +=
            b->cancelled_on == BC_NO_DAY ? b->count : 0;
    }
    return days;
}

/* Sums over the usable days of one row and weekday. The rest are those who came unlisted. */
typedef struct {
    double days, admitted, known, kept, rest;
    double known_known, known_rest, rest_rest; /* about their means */
} moments;

static void add_moments(moments *sum, const moments *m)
{
    *sum = (moments){sum->days + m->days,
                     sum->admitted + m->admitted,
                     sum->known + m->known,
                     sum->kept + m->kept,
                     sum->rest + m->rest,
                     sum->known_known + m->known_known,
                     sum->known_rest + m->known_rest,
                     sum->rest_rest + m->rest_rest};
}

static moments measure(const study *s, int row, int first, double shown)
{
    moments m = {0};
    for (int t = first; t < BC_BOOKING_DAYS; t += WEEK) {
        int i = row * BC_BOOKING_DAYS + t;
        double known = s->known[i], rest = s->past[i] - shown * s->kept[i];
        if (s->usable[t])
            add_moments(&m, &(moments){1, s->past[i], known, s->kept[i], rest, known * known,
                                       known * rest, rest * rest});
    }
    double days = fmax(m.days, 1);
    m.known_known -= m.known * m.known / days;
    m.known_rest -= m.known * m.rest / days;
    m.rest_rest -= m.rest * m.rest / days;
    m.days = m.known_known > 0 ? m.days - 1 : 0; /* as degrees of freedom for the slope */
    m.rest_rest *= m.known_known > 0;
    return m;
}

static moments measure_all(const study *s, double shown)
{
    moments all = {0};
    for (int i = 0; i < s->rows * WEEK; i++) {
        moments m = measure(s, i / WEEK, i % WEEK, shown);
        add_moments(&all, &m);
    }
    return all;
}

/* Of the rest on those known, within rows and weekdays. */
typedef struct {
    double value, variance;
} gradient;

static gradient slope_of(const moments *m)
{
    if (m->days < 3)
        return (gradient){0, INFINITY};
    double slope = m->known_rest / m->known_known;
    double scatter = fmax(m->rest_rest - slope * m->known_rest, 1) / (m->days - 1);
    return (gradient){slope, scatter / m->known_known};
}

/* Of the bookings that stood, the share who came. Admissions that were never booked may hide those
 * who did not, but not from the slope of one on the other. */
static double find_shown(study *s)
{
    if (look_back(s, 0) < FEWEST_DAYS)
        return USUALLY_SHOWN;
    for (int i = 0; i < s->rows * BC_BOOKING_DAYS; i++)
        s->known[i] = s->kept[i];
    moments all = measure_all(s, 0);
    double most = fmin((all.admitted + PRIOR_PATIENTS) / (all.kept + PRIOR_PATIENTS), 1);
    double prior = fmin(most, USUALLY_SHOWN);
    gradient slope = slope_of(&all);
    double trust = bc_square(SHOWN_SD) / (bc_square(SHOWN_SD) + slope.variance);
    return bc_clamp(prior + trust * (slope.value - prior), 0, most);
}

/* With no past to go by, the list is topped up to the usual admissions of the week around. */
static double top_up(const study *s, int row, int day, double p_comes)
{
    int horizon = s->input->horizon_days;
    double listed = 0, expected = 0;
    for (int d = BC_MAX(day - WEEK / 2, 0); d <= BC_MIN(day + WEEK / 2, horizon - 1); d++) {
        listed += s->listed[row * horizon + d];
        expected += s->expected[row * horizon + d];
    }
    return bc_clamp(1 - p_comes * listed / expected, 0, 1);
}

/* Fills one day of each row's unlisted share, and returns the chance that a listed patient comes.
 */
static double fit_day(const study *s, int day, double shown, bc_planned *planned)
{
    const double most = 10;
    int horizon = s->input->horizon_days;
    moments all = measure_all(s, shown);
    gradient slope = slope_of(&all);
    double lean = slope.value * bc_clamp(1 - slope.variance / bc_square(slope.value), 0, 1);
    planned->pickup[day] = lean;
    double pooled = all.admitted > 0 ? (all.rest - lean * all.known) / all.admitted : 1;
    for (int row = 0; row < s->rows; row++) {
        moments m = measure(s, row, (BC_BOOKING_DAYS + day) % WEEK, shown);
        double share =
            (m.rest - lean * m.known + PRIOR_PATIENTS * pooled) / (m.admitted + PRIOR_PATIENTS);
        double listed = s->listed[row * horizon + day], expected = s->expected[row * horizon + day];
        planned->unlisted[row * horizon + day] =
            bc_clamp(share + (expected > 0 ? lean * listed / expected : 0), 0, most);
    }
    return shown * (all.kept + PRIOR_PATIENTS * USUALLY_KEPT) / (all.known + PRIOR_PATIENTS);
}

static void list_coming(const study *s, bc_planned *planned)
{
    const bc_list_input *input = s->input;
    int horizon = input->horizon_days, cells = (input->rows + 1) * horizon;
    int *patients = bc_alloc((size_t)cells, sizeof *patients);
    for (const bc_listed *item = input->items; item < input->items + input->count; item++) {
        int day = item->booking->day - input->site->as_of - 1;
        if (day < 0 || day >= horizon || item->booking->cancelled_on != BC_NO_DAY)
            continue;
        int *cell = &patients[(item->row + 1) * horizon + day];
        *cell = (int)fmin((double)*cell + item->booking->count, INT32_MAX / 2.0);
        s->listed[row_of(s, item) * horizon + day] += item->booking->count;
    }
    for (int i = 0; i < cells; i++)
        if (patients[i] > 0)
            *BC_APPEND(planned->booked, planned->booked_count) =
                (bc_booked){i % horizon, i / horizon - 1, .patients = patients[i]};
    free(patients);
}

static void describe(const study *s, const char *what, double value, bool learnt,
                     const char *detail, bc_findings *findings)
{
    char *name = bc_format("%s.%s", s->input->name, what);
    bc_parameter_describe(
        bc_findings_add(findings, "bookings", name, value, learnt ? "fitted" : "expert"), "%s",
        detail);
    free(name);
}

bc_planned bc_bookings_fit(const bc_list_input *input, bc_findings *findings)
{
    study s = open_study(input);
    int horizon = input->horizon_days, shown_day = BC_MIN(WEEK, horizon) - 1;
    bc_planned planned = {.unlisted = bc_alloc((size_t)input->rows * horizon, sizeof(double))};
    planned.pickup = bc_alloc((size_t)horizon, sizeof *planned.pickup);
    list_coming(&s, &planned);
    double shown = find_shown(&s);
    for (int day = 0; day < horizon; day++) {
        bool learnt = look_back(&s, input->site->as_of + 1 + day - s.listed_on) >= FEWEST_DAYS;
        double p_comes = learnt ? fit_day(&s, day, shown, &planned) : shown * USUALLY_KEPT;
        for (int row = 0; row < input->rows; row++) {
            double *unlisted = &planned.unlisted[row * horizon + day];
            *unlisted = row >= s.rows ? planned.unlisted[day]
                        : learnt      ? *unlisted
                                      : top_up(&s, row, day, p_comes);
        }
        for (int i = 0; i < planned.booked_count; i++)
            if (planned.booked[i].day == day)
                planned.booked[i].p_comes = p_comes;
        if (day != shown_day)
            continue;
        describe(&s, "p_comes", p_comes, learnt, "of those on the list a week ahead", findings);
        describe(&s, "p_no_show", 1 - shown, learnt, "of those whose booking stands", findings);
    }
    void *parts[] = {s.past, s.expected, s.listed, s.known, s.kept};
    for (size_t i = 0; i < BC_COUNT(parts); i++)
        free(parts[i]);
    return planned;
}
