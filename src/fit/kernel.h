/* Weights by whole days since an event: delays, and the chance of still being in a bed. */
#pragma once

#include "stats/law.h"

enum { BC_KERNEL_DAYS = 150 };

typedef struct {
    int length; /* the weights from here on are zero */
    double at[BC_KERNEL_DAYS];
} bc_kernel;

/* The chance of still being there `nights` after the first, for a start at any hour. */
double bc_law_present(const bc_law *law, int nights);
/* That for each day. */
bc_kernel bc_kernel_survival(const bc_law *law);
/* The chance that it ends on each day. */
bc_kernel bc_kernel_ending(const bc_kernel *survival);
/* The share `at_once` on day 0, and the share `delayed` spread as `delay` is. */
bc_kernel bc_kernel_mix(double at_once, double delayed, const bc_kernel *delay);
/* One after the other. */
bc_kernel bc_kernel_chain(const bc_kernel *first, const bc_kernel *second);

/* The sum over j of at[j] * series[day - j], with `before` standing in ahead of the series. */
double bc_kernel_apply(const bc_kernel *kernel, const double *series, int day, double before);
/* The same with nothing ahead of the series. */
double bc_kernel_apply_from_rest(const bc_kernel *kernel, const double *series, int day);
/* What the series up to `day` adds to that sum `ahead` days later. */
double bc_kernel_left(const bc_kernel *kernel, const double *series, int day, int ahead,
                      double before);
/* bc_kernel_apply for each of `days` days, for the caller to free. */
double *bc_kernel_filter(const bc_kernel *kernel, const double *series, int days, double before);
