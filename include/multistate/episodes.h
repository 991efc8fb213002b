/* Patient rows as the multistate model sees them: where each patient was at the end of each day.
 * A visit without a night is therefore passed over. */
#pragma once

#include "multistate/paths.h"

/* The places of bc_place, then the one state that nobody leaves. */
typedef enum {
    BC_STATE_WARD,
    BC_STATE_ICU,
    BC_STATE_HOME,
    BC_STATE_DEAD,
    BC_STATE_UNSEEN, /* follow-up ended first */
} bc_state;
enum { BC_PLACES = BC_STATE_DEAD };

/* What lay behind a patient on entering a state. */
typedef struct {
    int hospital_days;
    bool icu_before, readmitted;
} bc_prior_care;

/* An unbroken time in one place. */
typedef struct {
    bc_day start, end; /* the end is the day of the move, or the last of follow-up */
    bc_state state, next;
    bc_prior_care history;
} bc_spell;

/* A first admission and all that followed, readmissions included. */
typedef struct {
    const bc_stay *stay; /* the first */
    bc_day admitted;
    int first_spell, spell_count; /* none if the first stay had no night */
} bc_episode;

typedef struct {
    const bc_snapshot *snapshot;
    int readmission_days;
    bc_episode *episodes; /* in order of admission */
    int count;
    bc_spell *spells; /* each episode's together, in order */
    int spell_count;
    int patient_count;                    /* above every bc_stay.patient */
    int known_outcomes, unknown_outcomes; /* of finished stays; the latter count as discharges */
} bc_episodes;

/* A stay that starts within `readmission_days` of a discharge continues that episode. The result
 * refers to the snapshot. */
bc_episodes bc_episodes_new(const bc_snapshot *snapshot, int readmission_days);
void bc_episodes_free(bc_episodes *episodes);

static inline const bc_spell *bc_episode_spells(const bc_episodes *all, const bc_episode *episode)
{
    return all->spells + episode->first_spell;
}

/* The spell that goes on at the end of `day`, or NULL: not yet admitted, dead, or home for good. */
const bc_spell *bc_episode_spell_on(const bc_episodes *all, const bc_episode *episode, bc_day day);

/* The model's clock on a day of a spell: days since the first admission, or at home since the
 * discharge. */
static inline int bc_spell_clock(const bc_episode *episode, const bc_spell *spell, bc_day day)
{
    return day - (spell->state == BC_STATE_HOME ? spell->start : episode->admitted);
}

/* What lies behind a patient after `days` more in a state. */
static inline bc_prior_care bc_prior_care_after(bc_prior_care history, bc_state state, int days)
{
    history.hospital_days += state == BC_STATE_HOME ? 0 : days;
    history.icu_before |= state == BC_STATE_ICU;
    history.readmitted |= state == BC_STATE_HOME;
    return history;
}
