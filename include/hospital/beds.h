/* The staffed beds of the coming days, and what happens when they are full: the beds.* settings. */
#pragma once

#include "base/error.h"
#include "hospital/outlook.h"

enum { BC_MAX_BEDS = 1000000 };

typedef struct {
    bool known[BC_TOTAL + 1];                      /* the total is known if both units are */
    int staffed[BC_TOTAL + 1][BC_MAX_HORIZON + 1]; /* from day 0, the as-of day */
    bool limited;
    bool diverts[BC_CLASSES]; /* those who find the unit full; otherwise they wait */
} bc_beds;

/* Fills days 0 to BC_MAX_HORIZON from the beds before any change and `changes`, a list of
 * "DATE: BEDS" that may be NULL. Fails with BC_USAGE. */
bool bc_beds_schedule(int beds, const char *changes, bc_day as_of, int *staffed, bc_error *error);

/* Works out the total from the ward's and the ICU's. */
void bc_beds_add_up(bc_beds *beds);

/* Gives each unit of a group that has no beds of its own the sum of its members', if all of them
 * are known. */
void bc_beds_sum(bc_beds *group, const bc_beds *members, int count);

/* Whether `text` will do for beds.ward_changes or beds.icu_changes. */
bool bc_beds_check_changes(const char *text, bc_error *error);
