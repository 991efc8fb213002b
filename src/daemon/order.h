/* A client's `forecast` request: what it may change, and what it would cost. No I/O. */
#pragma once

#include "settings/settings.h"
#include "store/status.h"

/* The scenario of a request that has overrides and names none. */
#define BC_UNNAMED_SCENARIO "adhoc"

typedef struct {
    const char *site, *scenario; /* NULL for every site, and for the baseline */
    bc_day as_of;
    bc_settings *settings; /* the daemon's, with the overrides; free it in any case */
} bc_order;

/* `params` are as bc_rpc_parse checked them, and must outlast the order. Fails with BC_USAGE. */
bool bc_order_read(bc_order *order, json_t *params, const bc_settings *settings, bc_error *error);

/* Fails with BC_USAGE if it would take too long, or its answer would be too large. */
bool bc_order_check_cost(const bc_order *order, const bc_site_sizes *sizes, bc_error *error);
