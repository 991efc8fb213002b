/* Settings of resources and reports. */
#include "settings/keys.h"

#include "hospital/resources.h"

static bool check_resource(const char *key, const char *value, bc_error *error)
{
    bc_resource resource;
    bc_named_key unit = bc_key_split_named(key);
    return bc_resource_parse(unit.key ? unit.name + unit.name_length + 1 : key, value, &resource,
                             error);
}

const bc_key bc_keys_report[] = {
    {"resources.*", BC_KEY_TEXT, NULL,
     "Something that goes with the beds, as a ratio to ward, icu or total patients, or to another "
     "measure such as admissions: ward_nurses = 1 per 6 ward, or ventilators = 0.7 per icu. In a "
     "[unit NAME] section, to its own: 1 per 4 patients.",
     .flags = BC_KEY_RUN | BC_KEY_GROUP, .check = check_resource},
    {"report.title", BC_KEY_TEXT, "Bed forecast", .help = "The heading of the page."},
    {"report.sites_in_full", BC_KEY_INTEGER, "20",
     "How many sites, those most at risk, get charts and tables on the page and in the workbook. "
     "The others have their line in the overview.",
     .min = 1, .max = 200},
    {"report.withhold_below", BC_KEY_INTEGER, "0",
     "The page, the exports and the public copy withhold observed counts above 0 and below this, "
     "and those that would give them away. 0 withholds nothing.",
     .max = 100},
    {0},
};
