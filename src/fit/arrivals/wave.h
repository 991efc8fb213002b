/* The Gompertz curve of the current wave alone, fitted to daily counts by their likelihood. */
#pragma once

#include "fit/arrivals/signal.h"

/* The curve's daily rate grows by (growth + decay) e^(-decay t) - decay, t days from today. */
typedef struct {
    int first;    /* the day on which the wave began */
    double floor; /* the rate that it rose from, and stands on */
    double rate, growth_per_day, decay_per_day;
} bc_wave;

/* Finds the wave that day `today` is in, and fits it. False if no wave can be made out. */
bool bc_wave_fit(const bc_signal *signal, int today, bc_wave *wave);

/* The rates of the next `days` days, weekdays apart. */
void bc_wave_project(const bc_wave *wave, int days, double *rates);
