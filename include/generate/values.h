/* Reading [generate] settings, with config/generator.ini standing behind the user's. */
#pragma once

#include "base/date.h"
#include "settings/settings.h"

/* A copy of `settings` in which each key that was not given has its built-in value. */
bc_settings *bc_generate_with_defaults(const bc_settings *settings);

typedef struct {
    double min, max;
    int count;        /* how many numbers there must be, */
    const char *each; /* and what each is for: "day of the week" */
    bool one_serves_all;
} bc_list_rule;

/* Reads the key's numbers, which commas separate. Errors are BC_USAGE, and name the key. */
bool bc_generate_list(const bc_settings *settings, const char *key, bc_list_rule rule,
                      double *numbers, bc_error *error);

/* YYYY-MM-DD, in a year in which a synthetic hospital may admit patients. */
bool bc_generate_parse_day(const char *text, bc_day *day);
/* The same from a key that has a value. Errors are BC_USAGE, and name the key. */
bool bc_generate_day(const bc_settings *settings, const char *key, bc_day *day, bc_error *error);

/* Whether the key was given a value other than its built-in one. */
bool bc_generate_is_changed(const bc_settings *settings, const char *key);
