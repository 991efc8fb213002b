/* The law of the beds that one unit will need on one night, as patients are added or moved. */
#pragma once

#include "sim/histogram.h"

#include <stdbool.h>

typedef struct {
    float *shares; /* of each excess over the staffed beds, from `least` on; NULL if not watched */
    int least, size, room;
    double risk;             /* the chance of an excess above 0 */
    double mean, variance;   /* of the excess, as it was simulated */
    double *tails;           /* the shares from each on, summed; likewise */
    double demand;           /* the mean beds needed, likewise */
    double moved, unsettled; /* the mean and the variance of those who were taken away */
    float pending;           /* the mean of rare patients who are not yet in the shares */
} bc_unit_night;

/* One more booking: a patient who is there with a chance, and a Poisson number of others. */
typedef struct {
    float chance, others;
} bc_addition;

bc_unit_night bc_unit_night_new(const bc_histogram *demand, int staffed);
void bc_unit_night_free(bc_unit_night *night);

/* Takes away patients who would each be there with this chance. Only the risk follows at once: call
 * bc_unit_night_settle after the last, before any is added. */
void bc_unit_night_remove(bc_unit_night *night, int patients, double chance);
void bc_unit_night_settle(bc_unit_night *night);

double bc_unit_night_risk_with(const bc_unit_night *night, bc_addition more);
void bc_unit_night_add(bc_unit_night *night, bc_addition more);
