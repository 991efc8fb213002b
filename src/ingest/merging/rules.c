#include "ingest/merging/rules.h"

#include <stdarg.h>

static const char *const mode_names[] = {"auto", "full", "window", "incremental"};

const char *bc_merge_feed_name(const bc_merge *merge)
{
    const bc_export *export = merge->export;
    const bc_settings *settings = bc_export_settings(export, merge->site);
    const char *name = bc_settings_text(settings, "input.feed");
    if (!name && (export->layout == BC_EXPORT_TRANSFERS || export->layout == BC_EXPORT_EVENTS) &&
        !export->has_unit_column)
        name = bc_settings_text(settings, "input.unit");
    return name ? name : "";
}

bc_mode bc_merge_mode(const bc_merge *merge)
{
    for (bc_mode mode = BC_MODE_FULL; mode <= BC_MODE_INCREMENTAL; mode++)
        if (bc_settings_is(bc_export_settings(merge->export, merge->site), "input.mode",
                           mode_names[mode]))
            return mode;
    return merge->force ? BC_MODE_FULL : BC_MODE_AUTO;
}

void bc_merge_describe(const bc_merge *merge, bc_mode mode)
{
    bc_strings_add(&merge->export->description, "mode at %s: %s", merge->site->name,
                   mode_names[mode]);
}

int bc_merge_tolerance(const bc_merge *merge, int stored)
{
    const bc_settings *settings = bc_export_settings(merge->export, merge->site);
    double share = bc_settings_number(settings, "input.max_withdrawn_share");
    int slips = share > 0 ? BC_MIN(BC_SLIPS, stored / 2) : 0;
    return BC_MAX((int)(share * stored), slips);
}

void bc_merge_warn(const bc_merge *merge, const char *format, ...)
{
    char text[512];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    const char *site = merge->site->name;
    if (*site)
        bc_strings_add(&merge->export->warnings, "%s: site %s: %s", merge->export->name, site,
                       text);
    else
        bc_strings_add(&merge->export->warnings, "%s: %s", merge->export->name, text);
}

bool bc_merge_refuse(const bc_merge *merge, bc_error *error, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    vsnprintf(error->message, sizeof error->message, format, args);
    va_end(args);
    return bc_fail(error, BC_BAD_DATA,
                   "%s: site %s: %s. Nothing was changed. If the file is right, give --force; if "
                   "it is meant to hold only some rows, add `input.mode = incremental`",
                   merge->export->name, merge->site->name, error->message);
}
