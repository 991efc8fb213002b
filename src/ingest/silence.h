/* Telling a quiet hospital from an export that has stopped: days without an event are no accident
 * where many were to be expected. */
#pragma once

#include "model/records.h"

/* The day of a row's latest event. */
bc_day bc_record_last_event(const bc_record *row);

/* Whether, at the pace of these rows in the fortnight up to `last`, so many days after it could
 * hardly pass without an admission or a discharge. False if none of them is still in a bed. */
bool bc_silence_is_telling(const bc_record *rows, int count, bc_day last, int days);
