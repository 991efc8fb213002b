#include "fit/census.h"

#include "fit/tuning.h"

double bc_census_reversion(const bc_census_model *model, bc_class unit, int day)
{
    const bc_inflow *inflow = model->ensemble->inflow;
    if (!model->levels[unit])
        return 0;
    bool counted = inflow->history->source == BC_SERIES_ADMISSIONS;
    return inflow->own.trends[day].steadiness * model->levels[unit][day].credit *
           (counted ? LEVEL_WEIGHT : 1);
}

void bc_census_expect(const bc_census_model *model, bc_class unit, int day,
                      const bc_occupancy *occupancy, const double *admissions, int days,
                      double *census)
{
    const bc_inflow *inflow = model->ensemble->inflow;
    const bc_calendar_model *calendar = inflow->calendars->own[unit];
    bc_day today = inflow->history->first_day + day;
    double now = occupancy->kept[0], reversion = bc_census_reversion(model, unit, day);
    double surplus = now - bc_census_shifted(now, -bc_calendar_effect(calendar, today, today));
    if (reversion > 0)
        bc_level_project(&model->levels[unit][day], days, census);
    for (int h = 0; h < days; h++) {
        double by_flows = occupancy->kept[h + 1] * (now > 0 ? 1 - surplus / now : 1) +
                          bc_occupancy_of_new(occupancy, admissions, h + 1);
        double by_level = reversion > 0 ? fmax(exp(census[h]) - CENSUS_OFFSET, 0) : 0;
        census[h] = bc_census_shifted(by_flows + reversion * (by_level - by_flows),
                                      bc_calendar_effect(calendar, today, today + 1 + h));
    }
}
