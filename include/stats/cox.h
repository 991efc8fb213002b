/* Cox's proportional hazards on whole days, with late entry, case weights, Efron's rule for ties
 * and a ridge penalty. The work grows in proportion to the rows. */
#pragma once

#include <stdbool.h>

/* Row i is at risk on the days t with start[i] < t <= stop[i], where 0 <= start[i] < stop[i]. */
typedef struct {
    int rows, columns;
    int last_day; /* no stop is later */
    const int *start, *stop;
    const bool *event;    /* at the stop; otherwise the row is censored there */
    const double *weight; /* above 0 */
    const float *x;       /* rows of `columns` values */
} bc_cox_data;

typedef enum {
    BC_COX_FITTED,
    BC_COX_REDUNDANT, /* among those at risk it is constant, or follows from earlier columns */
    BC_COX_UNBOUNDED, /* the likelihood keeps rising as the coefficient grows */
} bc_cox_status;

typedef struct {
    bc_cox_status status;
    double coefficient, standard_error; /* 0 and NAN unless it was fitted */
} bc_cox_term;

/* Maximises the log partial likelihood less the sum of penalties[j] * coefficient[j]^2 / 2, and
 * fills a term for each column. Columns that have no estimate are left out, so it cannot fail. */
void bc_cox_fit(const bc_cox_data *data, const double *penalties, bc_cox_term *terms);

/* exp(x . coefficients), kept finite and above 0. */
double bc_cox_risk(const bc_cox_term *terms, const float *x, int columns);

/* Fills days 0 to last_day with the weight of events and the risk exposed to them, whose ratio is
 * the hazard where every column is 0. Rows marked in `leaves` drop out in the course of their last
 * day. With data->event for `leaves`, this is Efron's estimate. */
void bc_cox_baseline(const bc_cox_data *data, const bc_cox_term *terms, const bool *leaves,
                     double *events, double *exposure);
