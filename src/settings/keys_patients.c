/* Settings of the multistate model, and its case-mix scenarios. */
#include "settings/keys.h"

const bc_key bc_keys_patients[] = {
    {"multistate.penalty", BC_KEY_NUMBER, "1",
     "How strongly hazard ratios are drawn towards 1, which steadies those of rare moves. 0 is "
     "the plain Cox model.",
     .flags = BC_KEY_RUN, .max = 1e6},
    {"multistate.readmission_days", BC_KEY_INTEGER, "30",
     "A patient who is back within this many days of a discharge is readmitted; a later stay "
     "starts afresh.",
     .flags = BC_KEY_RUN, .max = 366},
    {"multistate.half_life_days", BC_KEY_NUMBER, "28",
     "Predictions scale each hazard to fit recent days, whose weight halves in this time. 0 "
     "weighs the whole history alike.",
     .flags = BC_KEY_RUN, .max = 3660},
    {"casemix.recent_days", BC_KEY_INTEGER, "auto",
     "Future arrivals are like those of this many past days, or of more if they were under 200. "
     "auto goes back for as long as the case mix has not changed.",
     .flags = BC_KEY_RUN | BC_KEY_AUTO, .min = 1, .max = 3660},
    {"casemix.younger", BC_KEY_SWITCH, "off",
     "For scenarios: arrivals of 60 and over are replaced by ones in their 40s and 50s.",
     .flags = BC_KEY_RUN},
    {"casemix.milder", BC_KEY_SWITCH, "off",
     "For scenarios: nobody arrives critical, or goes straight to the ICU.", .flags = BC_KEY_RUN},
    {"casemix.outbreak", BC_KEY_SWITCH, "off",
     "For scenarios: a nursing-home outbreak multiplies the arrivals of 70 and over for a time.",
     .flags = BC_KEY_RUN},
    {"casemix.outbreak_from", BC_KEY_TEXT, NULL, "The outbreak's first date; unset is tomorrow.",
     .flags = BC_KEY_RUN, .check = bc_key_check_date},
    {"casemix.outbreak_days", BC_KEY_INTEGER, "7", "How long the outbreak lasts.",
     .flags = BC_KEY_RUN, .min = 1, .max = 366},
    {"casemix.outbreak_factor", BC_KEY_NUMBER, "4", "What the outbreak multiplies them by.",
     .flags = BC_KEY_RUN, .min = 1, .max = 100},
    {0},
};
