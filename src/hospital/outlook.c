#include "hospital/outlook.h"

#include "stats/scalar.h"

static double surprise(bc_surprises *surprises)
{
    double own = bc_random_normal(&surprises->own), share = surprises->correlation;
    if (share <= 0)
        return own;
    return sqrt(share) * bc_random_normal(&surprises->shared) + sqrt(1 - share) * own;
}

/* For the days' many small steps, whose sums are normal anyway: four uniform draws in one. */
static inline double quick_normal(bc_random *random)
{
    uint64_t bits = bc_random_bits(random), halves = 0x0000ffff0000ffff;
    uint64_t pairs = (bits & halves) + (bits >> 16 & halves);
    return (double)((int)(pairs + (pairs >> 32)) - 2 * 0xffff) * (1.7320508075688772 / 0x10000);
}

/* The rate's random path is held against its central one. One day's luck is a site's own, and has a
 * mean of 1. */
static void draw_admissions(const bc_outlook *outlook, bc_surprises *surprises, double *admissions)
{
    const bc_drift *drift = &outlook->spread.admissions;
    const bc_rate *step_sd = &drift->dynamics.step_sd;
    double alike = sqrt(fmax(surprises->correlation, 0)), apart = sqrt(1 - alike * alike);
    bc_rate central = drift->today, drawn = central;
    for (int i = 0; i < BC_RATE_PARTS; i++)
        bc_rate_add(&drawn, surprise(surprises), &drift->errors[i]);
    for (int day = 0; day < outlook->horizon_days; day++) {
        bc_rate_advance(&central, &drift->dynamics);
        bc_rate_advance(&drawn, &drift->dynamics);
        double steps[BC_RATE_PARTS];
        for (int i = 0; i < BC_RATE_PARTS; i++)
            steps[i] = apart * quick_normal(&surprises->own) +
                       (alike > 0 ? alike * quick_normal(&surprises->shared) : 0);
        drawn.level += step_sd->level * steps[0];
        drawn.slope += step_sd->slope * steps[1];
        drawn.excess += step_sd->excess * steps[2];
        double departure = bc_rate_skewed(bc_rate_log(&drawn) - bc_rate_log(&central));
        double luck = drift->day_sd * (quick_normal(&surprises->own) - drift->day_sd / 2);
        admissions[day] = outlook->central.admissions[day] * exp(departure + luck);
    }
}

/* A day's scatter in exits is mostly in their timing: those put off today go tomorrow. */
static void draw_paces(const bc_outlook *outlook, bc_class unit, double lasting, bc_random *random,
                       double *paces)
{
    double put_off = quick_normal(random);
    for (int day = 0; day < outlook->horizon_days; day++) {
        double owed = put_off;
        put_off = quick_normal(random);
        double scatter = 1 + (owed - put_off) * M_SQRT1_2 * outlook->spread.daily_pace[unit];
        paces[day] = bc_clamp(outlook->central.pace[unit][day] * lasting * scatter, BC_SLOWEST_PACE,
                              BC_FASTEST_PACE);
    }
}

/* The patients who start are the same in every replication, so the error in their number goes to
 * the first admissions. */
static void draw_start(const bc_outlook *outlook, bc_random *random, double *admissions)
{
    double error = outlook->spread.start_beds * bc_random_normal(random);
    for (int day = 0; error != 0 && day < outlook->horizon_days; day++) {
        double change = fmax(error, -admissions[day]);
        admissions[day] += change;
        error -= change;
    }
}

static double draw_share(double centre, double sd, bc_surprises *surprises)
{
    double odds_ratio = exp(sd * surprise(surprises));
    return centre * odds_ratio / (centre * odds_ratio + (1 - centre));
}

void bc_outlook_draw(const bc_outlook *outlook, bc_surprises *surprises, bc_world *world)
{
    const bc_spread *spread = &outlook->spread;
    const bc_branches *centre = &outlook->central.branches, *sd = &spread->branches;
    world->branches.p_icu = draw_share(centre->p_icu, sd->p_icu, surprises);
    world->branches.p_direct = draw_share(centre->p_direct, sd->p_direct, surprises);
    world->branches.p_step_down = draw_share(centre->p_step_down, sd->p_step_down, surprises);

    double lasting[BC_CLASSES];
    for (int unit = 0; unit < BC_CLASSES; unit++)
        lasting[unit] = exp(spread->pace[unit] * surprise(surprises));
    draw_admissions(outlook, surprises, world->admissions);
    for (int unit = 0; unit < BC_CLASSES; unit++)
        draw_paces(outlook, (bc_class)unit, lasting[unit], &surprises->own, world->pace[unit]);
    draw_start(outlook, &surprises->own, world->admissions);
}

bool bc_outlook_parse_hours(const char *text, double shares[BC_HOURS])
{
    bc_strings words = bc_strings_split(text, ',');
    bool ok = words.count == BC_HOURS;
    double sum = 0;
    for (int hour = 0; ok && hour < BC_HOURS; hour++) {
        ok = bc_text_number(words.items[hour], &shares[hour]) && shares[hour] >= 0;
        sum += shares[hour];
    }
    for (int hour = 0; ok && hour < BC_HOURS; hour++)
        shares[hour] /= sum;
    bc_strings_free(&words);
    return ok && sum > 0 && isfinite(sum);
}
