/* Resources that go with the beds: nurses a shift, ventilators, protective kits.
 *
 * Each rises with one measure, so a percentile of the measure gives that percentile of the
 * resource exactly. A sum over two measures would not, and is not offered. */
#pragma once

#include "base/error.h"
#include "hospital/areas.h"

enum { BC_RESOURCE_NAME_SIZE = 64 };

/* `amount` for every `per` of the measure. */
typedef struct {
    char name[BC_RESOURCE_NAME_SIZE];
    double amount, per;
    bc_measure measure;
} bc_resource;

/* Reads the key "resources.nurses" with a value such as "1 per 6 ward" or "0.7 per icu". */
bool bc_resource_parse(const char *key, const char *value, bc_resource *resource, bc_error *error);

/* Those in a run's settings whose measure it forecast. The caller frees them. */
bc_resource *bc_run_resources(const bc_run *run, int *count);

/* Those that go with a unit's own patients: the general ratios to its class and to the total, and
 * over them those of its own section. The caller frees them. */
bc_resource *bc_unit_resources(const bc_area *unit, int *count);

/* Adds a warning for each that the run cannot give, once the run has its settings and its result.
 */
void bc_run_warn_of_resources(bc_run *run);

/* Percentiles are rounded up to whole items; the mean is of the need before rounding. */
bc_band bc_resource_need(const bc_resource *resource, bc_band measure);
