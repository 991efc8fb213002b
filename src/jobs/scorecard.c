#include "jobs/scorecard.h"

#include "hospital/outlook.h"
#include "stats/score.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    int count, covered, above, sites;
    double wis, error, absolute_error, beds;
    double log_ratio; /* summed over sites, of their score to that of "same as today" */
} tally;

struct bc_scorecard {
    tally tallies[BC_TOTAL + 1][BC_MAX_HORIZON + 1];
};

bc_scorecard *bc_scorecard_new(void)
{
    return bc_alloc(1, sizeof(bc_scorecard));
}

void bc_scorecard_free(bc_scorecard *card)
{
    free(card);
}

static bool is_shown(int ahead)
{
    return ahead == 1 || ahead == 3 || ahead % 7 == 0;
}

static void add_runs(tally *sum, const bc_run *runs, int count, const bc_snapshot *truth, int unit,
                     int ahead)
{
    const double *census = truth->series[unit];
    double ours = 0, naive = 0;
    for (const bc_run *run = runs; run < runs + count; run++) {
        int today = run->as_of - truth->first_day;
        if (ahead > run->result.horizon_days || today + ahead >= truth->days ||
            isnan(census[today + ahead]))
            continue;
        const bc_band *band = &run->result.bands[unit][ahead];
        double outcome = census[today + ahead];
        double wis = bc_score_interval((bc_quantiles){band->p5, band->p50, band->p95}, outcome);
        bc_quantiles same = bc_score_naive(census, today, ahead);
        if (!isnan(same.p50)) {
            ours += wis;
            naive += bc_score_interval(same, outcome);
        }
        sum->count++;
        sum->covered += band->p5 <= outcome && outcome <= band->p95;
        sum->above += outcome > band->p95;
        sum->wis += wis;
        sum->error += band->p50 - outcome;
        sum->absolute_error += fabs(band->p50 - outcome);
        sum->beds += outcome;
    }
    if (ours > 0 && naive > 0) {
        sum->log_ratio += log(ours / naive);
        sum->sites++;
    }
}

void bc_scorecard_add_site(bc_scorecard *card, const bc_run *runs, int count,
                           const bc_snapshot *truth)
{
    for (int unit = 0; unit <= BC_TOTAL; unit++)
        for (int ahead = 1; ahead <= BC_MAX_HORIZON; ahead++)
            if (is_shown(ahead))
                add_runs(&card->tallies[unit][ahead], runs, count, truth, unit, ahead);
}

bc_table *bc_scorecard_table(const bc_scorecard *card)
{
    bc_table *table =
        bc_table_new("unit,days_ahead,forecasts,wis,naive_ratio,coverage,above_p95,bias,mae,wape");
    for (int unit = 0; unit <= BC_TOTAL; unit++)
        for (int ahead = 1; ahead <= BC_MAX_HORIZON; ahead++) {
            const tally *sum = &card->tallies[unit][ahead];
            if (sum->count == 0)
                continue;
            bc_table_text(table, bc_class_names[unit]);
            bc_table_number(table, ahead, 0);
            bc_table_number(table, sum->count, 0);
            bc_table_number(table, sum->wis / sum->count, 2);
            bc_table_number(table, exp(sum->log_ratio / sum->sites), 3);
            bc_table_number(table, (double)sum->covered / sum->count, 3);
            bc_table_number(table, (double)sum->above / sum->count, 3);
            bc_table_number(table, sum->error / sum->count, 2);
            bc_table_number(table, sum->absolute_error / sum->count, 2);
            bc_table_number(table, sum->absolute_error / sum->beds, 3);
        }
    return table;
}
