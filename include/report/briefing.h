/* The stored runs that a page, a workbook or a comparison shows, arranged by site. */
#pragma once

#include "hospital/run.h"

/* How far back the page looks at earlier forecasts. */
enum { BC_TRACK_RECORD_DAYS = 56 };

/* One site on one day. */
typedef struct {
    const bc_run *run;       /* the baseline, or else the first that was chosen */
    const bc_run *scenarios; /* the others */
    int scenario_count;
    bc_past_forecast *past; /* filled for the page only */
    int past_count;
} bc_site_briefing;

typedef struct {
    bc_run *runs;
    int run_count;
    bc_site_briefing *sites;     /* the most at risk first */
    int site_count, group_count; /* the first includes the second */
    bc_day newest_day;           /* of their as-of days */
    int sites_in_full;           /* so many of those get charts and tables */
    int withheld_below;          /* 0 if the runs are whole */
    const char *title;
    time_t now;
} bc_briefing;

/* Whether two runs are of one site and day. */
bool bc_runs_are_alternatives(const bc_run *a, const bc_run *b);

/* Fills `sites` from `runs`, in which alternatives are next to each other. */
void bc_briefing_arrange(bc_briefing *briefing);
void bc_briefing_free(bc_briefing *briefing);
