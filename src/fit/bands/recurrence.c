/* The method of analogues. Each week near this date in an earlier year, if it was as quiet as this
 * one, is one way that the coming weeks may go. Only those that led to a wave are kept, and only
 * after months that were far quieter: an epidemic whose waves follow each other keeps no season. */
#include "fit/bands/recurrence.h"

#include "fit/tuning.h"

/* A wave must rise above the last so many weeks, within as many. */
enum { WAVE_WEEKS = 8 };
enum { HALF_YEAR = BC_YEAR_WEEKS / 2, THIS_WEEK = BC_EARLIER_WEEKS - 1 };

/* NAN if none of them is known. */
static double highest(const double *weeks, int count)
{
    double most = NAN;
    for (int i = 0; i < count; i++)
        most = fmax(most, weeks[i]);
    return most;
}

bc_earlier_waves bc_earlier_waves_find(const bc_history *history, double stay_days)
{
    bc_earlier_waves waves = {0};
    double census[BC_EARLIER_WEEKS];
    for (int week = 0; week <= THIS_WEEK; week++)
        census[week] = bc_series_week_mean(history->series[history->lead], history->days,
                                           history->days - (BC_EARLIER_WEEKS - week) * BC_WEEK);
    for (int week = 1; week < THIS_WEEK; week++) {
        double rise_per_day = (census[week + 1] - census[week - 1]) / (2 * BC_WEEK);
        waves.admissions[week] = (float)fmax(census[week] / stay_days + rise_per_day, 0);
    }

    double lately = highest(census + BC_EARLIER_WEEKS - WAVE_WEEKS, WAVE_WEEKS) + 1;
    double off_season = highest(census + BC_EARLIER_WEEKS - HALF_YEAR, HALF_YEAR - WAVE_WEEKS);
    double least_wave = fmax(TURN_FACTOR * lately, SEASONAL_FACTOR * off_season) + CENSUS_OFFSET;
    int analogues = 0;
    for (int year = 1; year <= BC_EARLIER_YEARS; year++)
        for (int shift = -BC_SHIFT_WEEKS; shift <= BC_SHIFT_WEEKS; shift++) {
            int week = THIS_WEEK - year * BC_YEAR_WEEKS + shift;
            if (!(census[week] <= TURN_FACTOR * lately))
                continue;
            analogues++;
            if (highest(census + week, WAVE_WEEKS + 1) >= least_wave)
                waves.starts[waves.count++] = week;
        }
    /* As if half of one more year's analogues had led to none. */
    waves.chance = waves.count / (analogues + BC_SHIFT_WEEKS + 0.5);
    return waves;
}
