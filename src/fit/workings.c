#include "fit/workings.h"

#include "fit/tuning.h"
#include "history/read.h"

#include <stdlib.h>

/* A model that the user names, or a stay that they give, is taken as it is. */
static void follow_levels(bc_workings *w)
{
    const bc_arrivals_options *options = &w->input->options->arrivals;
    const bc_history *history = &w->history;
    for (int unit = 0; unit < BC_CLASSES; unit++) {
        if (!history->series[unit] || options->model != BC_ARRIVALS_AUTO ||
            !isnan(options->final_size) || w->expert.law_fixed[unit])
            continue;

        w->levels[unit] = bc_level_follow(history->series[unit], history->days, history->first_day,
                                          w->calendars.own[unit]);
        w->census.levels[unit] = w->levels[unit] + history->days - w->recent.days;
        w->census.level_weights[unit] = history->source == BC_SERIES_ADMISSIONS ? LEVEL_WEIGHT : 1;
    }
}

/* The log of the census's greatest fall from one weekday to the next. */
static double steepest_fall(const bc_calendar_model *calendar, bc_day today)
{
    double fall = 0;
    for (bc_day day = today; day < today + BC_WEEK; day++)
        fall = fmax(fall, bc_calendar_effects(calendar, today, day).weekday -
                              bc_calendar_effects(calendar, today, day + 1).weekday);
    return fall;
}

bool bc_workings_follow(bc_workings *w, const bc_fit_input *input, bc_strings *warnings,
                        bc_error *error)
{
    const bc_fit_options *options = input->options;
    *w = (bc_workings){.input = input, .census.ensemble = &w->ensemble};
    bc_history_input known = {input->site, input->region, input->source};
    if (!bc_history_read(&w->history, &known, &options->history, warnings, error))
        return false;
    if (options->weekdays)
        w->calendars = bc_calendars_fit(&w->history, input->region, &input->site->holidays,
                                        BC_MAX(options->horizon_days, BC_LAST_LEAD));
    w->recent = bc_history_recent(&w->history, BC_RECENT_DAYS);
    w->expert = bc_expert_read(&options->stays, &w->recent,
                               steepest_fall(w->calendars.own[BC_WARD], input->site->as_of));
    bc_inflow_follow(&w->inflow, &w->recent, &w->calendars, &w->expert, &options->arrivals);
    w->ensemble = bc_ensemble_choose(&w->inflow, &options->arrivals);
    follow_levels(w);
    return true;
}

void bc_workings_free(bc_workings *w)
{
    for (int unit = 0; unit < BC_CLASSES; unit++)
        free(w->levels[unit]);
    bc_inflow_free(&w->inflow);
    bc_calendars_free(&w->calendars);
    bc_history_free(&w->history);
}
