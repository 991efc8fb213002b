/* The parts of the page, in the order in which they are read. */
#pragma once

#include "report/briefing.h"

#include <stdio.h>

/* overview.c: with several sites, a sentence for each unit and a line for each site. */
void bc_page_overview(const bc_briefing *briefing, FILE *out);

/* outlook.c: for each unit its sentence, its key figures and its fan chart. */
void bc_page_outlook(const bc_run *run, FILE *out);

/* tables.c. The last two write nothing if there is nothing to show. */
void bc_page_days(const bc_run *run, FILE *out);
void bc_page_needs(const bc_run *run, FILE *out);
void bc_page_scenarios(const bc_site_briefing *site, FILE *out);

/* evidence.c: how earlier forecasts fared, and what was fitted. */
void bc_page_track_record(const bc_site_briefing *site, FILE *out);
/* A line for the top of the page, if the ranges have lately missed too often. */
void bc_page_record_caution(const bc_site_briefing *site, FILE *out);
void bc_page_fits(const bc_run *run, FILE *out);
