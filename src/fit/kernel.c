#include "fit/kernel.h"

#include <math.h>

static const double NEGLIGIBLE = 1e-4;

double bc_law_present(const bc_law *law, int nights)
{
    /* Survival bends too little after the first days for the hour to matter. */
    int hours = nights < 2 ? 12 : 1;
    double sum = 0;
    for (int i = 0; i < hours; i++)
        sum += bc_law_survival(law, nights + (i + 0.5) / hours);
    return sum / hours;
}

bc_kernel bc_kernel_survival(const bc_law *law)
{
    bc_kernel kernel = {0};
    do
        kernel.at[kernel.length] = fmax(bc_law_present(law, kernel.length), 1e-9);
    while (kernel.at[kernel.length++] > NEGLIGIBLE && kernel.length < BC_KERNEL_DAYS);
    return kernel;
}

bc_kernel bc_kernel_ending(const bc_kernel *survival)
{
    bc_kernel ending = {.length = survival->length};
    for (int j = 0; j < ending.length; j++)
        ending.at[j] = (j ? survival->at[j - 1] : 1) - survival->at[j];
    return ending;
}

bc_kernel bc_kernel_mix(double at_once, double delayed, const bc_kernel *delay)
{
    bc_kernel mix = {.length = delayed > 0 ? delay->length : 1};
    for (int j = 0; j < mix.length; j++)
        mix.at[j] = delayed * delay->at[j];
    mix.at[0] += at_once;
    return mix;
}

bc_kernel bc_kernel_chain(const bc_kernel *first, const bc_kernel *second)
{
    bc_kernel chain = {.length = BC_MIN(first->length + second->length - 1, BC_KERNEL_DAYS)};
    for (int j = 0; j < chain.length; j++)
        chain.at[j] = bc_kernel_apply_from_rest(first, second->at, j);
    return chain;
}

double bc_kernel_left(const bc_kernel *kernel, const double *series, int day, int ahead,
                      double before)
{
    double even = 0, odd = 0; /* two sums, so that neither waits for the other */
    int j = ahead, recorded = BC_MIN(kernel->length, day + ahead + 1);
    for (; j + 1 < recorded; j += 2) {
        even += kernel->at[j] * series[day + ahead - j];
        odd += kernel->at[j + 1] * series[day + ahead - j - 1];
    }
    for (; j < kernel->length; j++)
        even += kernel->at[j] * (j < recorded ? series[day + ahead - j] : before);
    return even + odd;
}

double bc_kernel_apply(const bc_kernel *kernel, const double *series, int day, double before)
{
    return bc_kernel_left(kernel, series, day, 0, before);
}

double bc_kernel_apply_from_rest(const bc_kernel *kernel, const double *series, int day)
{
    double sum = 0;
    for (int j = 0; j < BC_MIN(kernel->length, day + 1); j++)
        sum += kernel->at[j] * series[day - j];
    return sum;
}

double *bc_kernel_filter(const bc_kernel *kernel, const double *series, int days, double before)
{
    double *filtered = bc_alloc((size_t)days, sizeof *filtered);
    for (int t = 0; t < days; t++)
        filtered[t] = bc_kernel_apply(kernel, series, t, before);
    return filtered;
}
