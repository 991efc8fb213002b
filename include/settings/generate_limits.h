/* Bounds that the table of keys shares with the generator, which checks its lists against them. */
#pragma once

#define BC_MIN_ODDS 0.001
#define BC_MAX_ODDS 1000

enum { BC_MAX_SYNTHETIC_PATIENTS = 20000000 };
