/* What a fit has to tell people, in a form that is stored and printed without knowing the model. */
#pragma once

#include "base/text.h"

/* One fitted, fixed or assumed quantity. */
typedef struct {
    char *part;       /* "arrivals", "stays", "bands", ... */
    char *name;       /* "ward", "p_icu", "weight.trend", ... */
    double value;     /* NAN if it is only text */
    double low, high; /* a 95% interval, or NAN */
    double count;     /* the observations behind it, or NAN */
    char *source;     /* "fitted", "counts", "expert", "setting", ... */
    char *detail;     /* "weibull(1.03,15)", a date, or "" */
} bc_parameter;

/* How many days of the past a trace holds. A census older than that counts as unknown. */
enum { BC_TRACE_DAYS = 91 };

/* Observed against fitted values, for drawing. NAN where there is none.
 *
 *   "ward", "icu"       the census; x counts days from the as-of day, which is 0
 *   "admissions"        the same x, running on to the horizon; "cases" when those were fitted
 *   "stay.ward", ...    Kaplan–Meier and fitted share still there after x nights, from 0 */
typedef struct {
    char *name;
    int first_x, count;
    double *observed, *fitted;
} bc_trace;

typedef struct {
    bc_parameter *parameters;
    int parameter_count;
    bc_trace *traces;
    int trace_count;
    bc_strings warnings;
} bc_findings;

/* Adds a parameter with no interval, count or detail, for the caller to fill in further. The
 * pointer lasts until the next one is added. */
bc_parameter *bc_findings_add(bc_findings *findings, const char *part, const char *name,
                              double value, const char *source);
void bc_parameter_describe(bc_parameter *parameter, const char *format, ...) BC_PRINTF(2, 3);
/* Adds a trace that is all NAN. */
bc_trace *bc_findings_add_trace(bc_findings *findings, const char *name, int first_x, int count);
/* Adds the parameters, traces and warnings of `more`, and leaves it empty. */
void bc_findings_take(bc_findings *findings, bc_findings *more);
/* NULL if there is none. */
const bc_parameter *bc_findings_parameter(const bc_findings *findings, const char *part,
                                          const char *name);
const bc_trace *bc_findings_trace(const bc_findings *findings, const char *name);
bc_findings bc_findings_copy(const bc_findings *findings);
void bc_findings_free(bc_findings *findings);
