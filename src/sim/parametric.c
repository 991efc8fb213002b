#include "sim/parametric.h"

#include "sim/batch.h"
#include "sim/counts.h"
#include "sim/presence.h"
#include "sim/ward.h"

#include <math.h>
#include <stdlib.h>

/* A day's admissions are split by route, into independent Poisson counts. */
typedef enum { WARD_THEN_HOME, WARD_THEN_DEATH, THROUGH_ICU, ROUTES } route;

/* How far a cohort has got with one stage. */
typedef struct {
    double elapsed_days, hazard;
} stage_so_far;

typedef struct {
    bc_stage stage;          /* for a first ward visit, BC_STAGE_WARD */
    stage_so_far so_far;     /* in that stage */
    stage_so_far before_icu; /* for a first ward visit, in case that is what it is */
    double evidence;         /* ... and the survival of that stage over that of the ward stage */
} cohort_so_far;

struct bc_parametric {
    const bc_model *model;
    bc_presence *presence[BC_CLASSES];
    cohort_so_far *cohorts;
    bc_counts (*admissions)[ROUTES]; /* by day; NULL when each replication has its own means */
    bc_hazard_table by_hazard[BC_STAGES];
    float exponential[BC_QUANTILES];
    uint16_t time_of_day[BC_QUANTILES];
    bc_length lengths[BC_STAGES][BC_QUANTILES];
    bc_ward_table ward;
};

/* Chances in 2^24ths, for deciding by a few random bits. */
enum { CHANCE_BITS = 24, CERTAIN = 1 << CHANCE_BITS };

typedef struct {
    uint32_t direct, step_down, death[BC_STAGES];
} chances;

static uint32_t chance_of(double p)
{
    return (uint32_t)(p * CERTAIN);
}

static inline bool happens(uint32_t chance, uint64_t *bits)
{
    bool it_does = *bits % CERTAIN < chance;
    *bits /= CERTAIN;
    return it_does;
}

static double p_death(const bc_stays *stays, bc_stage stage)
{
    return stays->has_outcomes ? stays->p_death[stage] : 0;
}

static chances chances_in(const bc_world *world, const bc_stays *stays)
{
    chances all = {.direct = chance_of(world->branches.p_direct),
                   .step_down = chance_of(world->branches.p_step_down)};
    for (int stage = 0; stage < BC_STAGES; stage++)
        all.death[stage] = chance_of(p_death(stays, (bc_stage)stage));
    return all;
}

static double route_mean(const bc_world *world, const bc_stays *stays, int day, route way)
{
    double p_icu = world->branches.p_icu, dead = p_death(stays, BC_STAGE_WARD);
    double share =
        way == THROUGH_ICU ? p_icu : (1 - p_icu) * (way == WARD_THEN_DEATH ? dead : 1 - dead);
    return world->admissions[day] * share;
}

/* Preparing the tables */

/* Beyond this, survival underflows. Past a triangular maximum the hazard is infinite. */
static const double most_hazard = 690;

/* A patient who has outstayed the law begins the stage afresh. */
static stage_so_far so_far_in(const bc_law *law, double elapsed_days)
{
    double hazard = bc_law_cumulative_hazard(law, elapsed_days);
    return hazard <= most_hazard ? (stage_so_far){elapsed_days, fabs(hazard)} : (stage_so_far){0};
}

static cohort_so_far follow_cohort(const bc_cohort *cohort, const bc_law *laws)
{
    double days = cohort->elapsed_days;
    bc_stage stage = bc_position_stage(cohort->position);
    cohort_so_far followed = {.stage = stage, .so_far = so_far_in(&laws[stage], days)};
    if (stage == BC_STAGE_WARD) {
        const bc_law *before_icu = &laws[BC_STAGE_BEFORE_ICU];
        followed.before_icu = so_far_in(before_icu, days);
        followed.evidence = exp(fmin(bc_law_cumulative_hazard(&laws[stage], days), most_hazard) -
                                fmin(bc_law_cumulative_hazard(before_icu, days), most_hazard));
    }
    return followed;
}

static void tabulate_stays(bc_parametric *tables)
{
    const bc_model *model = tables->model;
    double reached[BC_STAGES] = {0};
    for (int i = 0; i < model->start.cohort_count; i++) {
        const cohort_so_far *cohort = &tables->cohorts[i];
        reached[cohort->stage] = fmax(reached[cohort->stage], cohort->so_far.hazard);
        reached[BC_STAGE_BEFORE_ICU] =
            fmax(reached[BC_STAGE_BEFORE_ICU], cohort->before_icu.hazard);
    }
    for (int stage = 0; stage < BC_STAGES; stage++) {
        tables->by_hazard[stage] = bc_hazard_table_new(&model->stays.laws[stage], reached[stage]);
        for (int i = 0; i < BC_QUANTILES; i++)
            tables->lengths[stage][i] = bc_length_of(
                bc_hazard_table_days(&tables->by_hazard[stage], tables->exponential[i]));
    }
    bc_ward_table_init(&tables->ward, tables->lengths[BC_STAGE_WARD], tables->time_of_day,
                       model->outlook.horizon_days);
}

static void tabulate_admissions(bc_parametric *tables)
{
    const bc_model *model = tables->model;
    tables->admissions = bc_alloc((size_t)model->outlook.horizon_days, sizeof *tables->admissions);
    for (int day = 0; day < model->outlook.horizon_days; day++)
        for (int way = 0; way < ROUTES; way++)
            tables->admissions[day][way] = bc_counts_poisson(
                route_mean(&model->outlook.central, &model->stays, day, (route)way));
}

bc_parametric *bc_parametric_new(const bc_model *model)
{
    bc_parametric *tables = bc_alloc(1, sizeof *tables);
    tables->model = model;
    for (int unit = 0; unit < BC_CLASSES; unit++)
        tables->presence[unit] = bc_presence_new(&model->start, (bc_class)unit);
    tables->cohorts = bc_alloc((size_t)model->start.cohort_count, sizeof *tables->cohorts);
    for (int i = 0; i < model->start.cohort_count; i++)
        tables->cohorts[i] = follow_cohort(&model->start.cohorts[i], model->stays.laws);
    bc_quantiles_exponential(tables->exponential);
    bc_quantiles_time_of_day(model->outlook.hour_shares, tables->time_of_day);
    tabulate_stays(tables);
    if (!model->outlook.uncertain)
        tabulate_admissions(tables);
    return tables;
}

void bc_parametric_free(bc_parametric *tables)
{
    if (!tables)
        return;
    for (int day = 0; tables->admissions && day < tables->model->outlook.horizon_days; day++)
        for (int way = 0; way < ROUTES; way++)
            bc_counts_free(&tables->admissions[day][way]);
    for (int stage = 0; stage < BC_STAGES; stage++)
        bc_hazard_table_free(&tables->by_hazard[stage]);
    for (int unit = 0; unit < BC_CLASSES; unit++)
        bc_presence_free(tables->presence[unit]);
    free(tables->admissions);
    free(tables->cohorts);
    free(tables);
}

/* Drawing patients */

/* The whole of a stage, or nothing unless it is `needed`. A mask, as a branch would be a guess. */
static inline bc_length draw_stage(const bc_parametric *tables, bc_stage stage, bool needed,
                                   uint64_t *bits)
{
    return tables->lengths[stage][bc_quantile_take(bits)] & -(bc_length)needed;
}

static inline bc_length draw_rest(const bc_parametric *tables, bc_stage stage,
                                  const stage_so_far *so_far, uint64_t *bits)
{
    double hazard = so_far->hazard + tables->exponential[bc_quantile_take(bits)];
    return bc_length_of(bc_hazard_table_days(&tables->by_hazard[stage], hazard) -
                        so_far->elapsed_days);
}

/* What it takes to draw the patients of one replication. */
typedef struct {
    const bc_parametric *tables;
    chances chance;
    bc_batch batch;
} drawing;

static void begin_drawing(drawing *draw, const bc_parametric *tables, const bc_world *world,
                          bool arrivals, bc_calendar *calendar)
{
    draw->tables = tables;
    draw->chance = chances_in(world, &tables->model->stays);
    draw->batch.calendar = calendar;
    draw->batch.arrive = arrivals;
    draw->batch.count = 0;
}

/* Draws what follows the ICU from `bits`. */
static inline void add_icu_patient(drawing *draw, bc_time start, bc_length before_icu,
                                   bc_length in_icu, uint64_t bits)
{
    bool steps_down = happens(draw->chance.step_down, &bits);
    bc_length after_icu = draw_stage(draw->tables, BC_STAGE_AFTER_ICU, steps_down, &bits);
    bool dies = happens(draw->chance.death[steps_down ? BC_STAGE_AFTER_ICU : BC_STAGE_ICU], &bits);
    bc_batch_add(&draw->batch, start, before_icu, in_icu, after_icu, dies);
}

/* Bayes' rule for a first ward visit (García-Vicuña et al., 5.2 A, over both branches' survival).
 */
static uint32_t chance_bound_for_icu(const cohort_so_far *cohort, double prior)
{
    double weight = prior * cohort->evidence;
    return weight > 0 ? chance_of(weight / (weight + (1 - prior))) : 0;
}

static void book_ward_cohort(drawing *draw, const cohort_so_far *cohort, uint32_t bound_for_icu,
                             int count, bc_random random)
{
    const bc_parametric *tables = draw->tables;
    bc_calendar *calendar = draw->batch.calendar;
    for (int i = 0; i < count; i++) {
        uint64_t bits = bc_random_bits(&random);
        bc_random later = {bits};
        if (happens(bound_for_icu, &bits)) {
            bc_length rest = draw_rest(tables, BC_STAGE_BEFORE_ICU, &cohort->before_icu, &bits);
            add_icu_patient(draw, 0, rest, draw_stage(tables, BC_STAGE_ICU, true, &bits),
                            bc_random_bits(&later));
        } else {
            bc_length rest = draw_rest(tables, cohort->stage, &cohort->so_far, &bits);
            bc_calendar_book_last_stay(calendar, rest,
                                       happens(draw->chance.death[cohort->stage], &bits));
        }
    }
}

static void book_icu_cohort(drawing *draw, const cohort_so_far *cohort, int count, bc_random random)
{
    for (int i = 0; i < count; i++) {
        uint64_t bits = bc_random_bits(&random);
        add_icu_patient(draw, 0, 0, draw_rest(draw->tables, BC_STAGE_ICU, &cohort->so_far, &bits),
                        bc_random_bits(&random));
    }
}

void bc_parametric_book_current(const bc_parametric *tables, const bc_world *world, int *present,
                                bc_random random, bc_calendar *calendar)
{
    for (int unit = 0; unit < BC_CLASSES; unit++)
        bc_presence_draw(tables->presence[unit], bc_random_fork(&random), present);

    drawing draw;
    begin_drawing(&draw, tables, world, false, calendar);
    double ward_to_icu = fmin(bc_branches_ward_to_icu(&world->branches), 1);
    for (int i = 0; i < tables->model->start.cohort_count; i++) {
        const cohort_so_far *cohort = &tables->cohorts[i];
        bc_random own = bc_random_fork(&random);
        if (present[i] == 0)
            continue;
        if (cohort->stage == BC_STAGE_ICU)
            book_icu_cohort(&draw, cohort, present[i], own);
        else
            book_ward_cohort(&draw, cohort, chance_bound_for_icu(cohort, ward_to_icu), present[i],
                             own);
    }
    bc_batch_book(&draw.batch);
}

/* Each day has a stream of its own, so that a higher count adds to the same patients. */
static void book_icu_arrivals(const bc_parametric *tables, const bc_world *world, const int *counts,
                              bc_random random, bc_calendar *calendar)
{
    drawing draw;
    begin_drawing(&draw, tables, world, true, calendar);
    for (int day = 0; day < calendar->horizon_days; day++) {
        bc_random own = bc_random_fork(&random);
        for (int left = counts[day]; left > 0; left--) {
            uint64_t bits = bc_random_bits(&own);
            bc_time now = day * BC_DAY + tables->time_of_day[bc_quantile_take(&bits)];
            bool direct = happens(draw.chance.direct, &bits);
            bc_length before_icu = draw_stage(tables, BC_STAGE_BEFORE_ICU, !direct, &bits);
            add_icu_patient(&draw, now, before_icu, draw_stage(tables, BC_STAGE_ICU, true, &bits),
                            bc_random_bits(&own));
        }
    }
    bc_batch_book(&draw.batch);
}

static void draw_counts(const bc_parametric *tables, const bc_world *world, route way,
                        bc_random random, int *counts)
{
    int horizon = tables->model->outlook.horizon_days;
    if (tables->admissions) {
        for (int day = 0; day < horizon; day++)
            counts[day] = bc_counts_draw(&tables->admissions[day][way], &random);
        return;
    }
    for (int day = 0; day < horizon; day++) {
        bc_random own = bc_random_fork(&random);
        counts[day] = bc_random_poisson(&own, route_mean(world, &tables->model->stays, day, way));
    }
}

void bc_parametric_book_arrivals(const bc_parametric *tables, const bc_world *world,
                                 bc_random random, bc_calendar *calendar)
{
    int counts[BC_MAX_HORIZON] = {0};
    for (int way = 0; way < ROUTES; way++) {
        bc_random for_counts = bc_random_fork(&random), for_patients = bc_random_fork(&random);
        if (way == WARD_THEN_DEATH && !tables->model->stays.has_outcomes)
            continue;
        draw_counts(tables, world, (route)way, for_counts, counts);
        if (way == THROUGH_ICU)
            book_icu_arrivals(tables, world, counts, for_patients, calendar);
        else
            bc_ward_table_book(&tables->ward, counts, way == WARD_THEN_DEATH, for_patients,
                               calendar);
    }
}
