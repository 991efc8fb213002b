#include "jobs/nights.h"

#include "store/revisions.h"

#include <stdlib.h>
#include <string.h>

struct bc_nights {
    bc_inputs *now;
    bc_site_revisions *sites, *bookings; /* one for each of now's; NULL until they are read */
    int64_t oldest;                      /* the first revision that was not pruned */
    /* The nights found so far. Subjects that saw the same data share one, and its region. */
    struct found {
        bc_inputs inputs;
        struct found *next;
    } * found;
};

bc_nights *bc_nights_new(bc_inputs *now)
{
    bc_nights *nights = bc_alloc(1, sizeof *nights);
    nights->now = now;
    return nights;
}

void bc_nights_free(bc_nights *nights)
{
    for (struct found *next; nights->found; nights->found = next) {
        next = nights->found->next;
        bc_inputs_close(&nights->found->inputs);
        free(nights->found);
    }
    for (int i = 0; nights->sites && i < nights->now->sites.count; i++) {
        free(nights->sites[i].items);
        free(nights->bookings[i].items);
    }
    free(nights->bookings);
    free(nights->sites);
    free(nights);
}

static bool read_revisions(bc_nights *nights, bc_error *error)
{
    const bc_inputs *now = nights->now;
    nights->sites = bc_alloc((size_t)now->sites.count, sizeof *nights->sites);
    nights->bookings = bc_alloc((size_t)now->sites.count, sizeof *nights->bookings);
    bool ok = bc_store_oldest_revision(now->store, &nights->oldest, error);
    for (int i = 0; ok && i < now->sites.count; i++)
        ok = bc_store_site_revisions(now->store, now->sites.items[i], now->revision, BC_NO_DAY,
                                     &nights->sites[i], error) &&
             bc_store_booking_revisions(now->store, now->sites.items[i], now->revision,
                                        &nights->bookings[i], error);
    return ok;
}

/* The site's last change up to a revision, or NULL. */
static const bc_site_revision *standing_at(const bc_site_revisions *site, int64_t revision)
{
    int i = site->count;
    while (i > 0 && site->items[i - 1].revision > revision)
        i--;
    return i ? &site->items[i - 1] : NULL;
}

/* A revision in which the site can be read as that change left it; 0 if there is none. */
static int64_t readable(const bc_nights *nights, const bc_site_revisions *site,
                        const bc_site_revision *change)
{
    if (!change || change->revision >= nights->oldest)
        return change ? change->revision : 0;
    return standing_at(site, nights->oldest) == change ? nights->oldest : 0;
}

static int64_t first_word_on(const bc_nights *nights, const bc_site_revisions *site, bc_day day)
{
    for (int i = 0; i < site->count; i++)
        if (site->items[i].is_first_word && site->items[i].last_day == day)
            return readable(nights, site, &site->items[i]);
    return 0;
}

/* The last list of bookings that is dated by the day, or NULL. */
static const bc_site_revision *listed_by(const bc_site_revisions *lists, bc_day day)
{
    int i = lists->count;
    while (i > 0 && lists->items[i - 1].last_day > day)
        i--;
    return i ? &lists->items[i - 1] : NULL;
}

static int member_index(const bc_subject *subject, int member)
{
    return bc_strings_find(&subject->inputs->sites, subject->members[member].history->site);
}

/* Each site as it stood at a revision; or, `as_first_told`, as it first told of the day if it did.
 */
static bc_night night_at(const bc_nights *nights, bc_day day, int64_t revision, bool as_first_told)
{
    int count = nights->now->sites.count;
    bc_night night = {day, bc_alloc((size_t)count, sizeof *night.revisions)};
    for (int i = 0; i < count; i++) {
        const bc_site_revisions *site = &nights->sites[i];
        int64_t told = as_first_told ? first_word_on(nights, site, day) : 0;
        const bc_site_revision *list = as_first_told ? listed_by(&nights->bookings[i], day) : NULL;
        list = list ? list : standing_at(&nights->bookings[i], revision);
        /* Where a list was pruned, the next still tells when each booking was made. */
        night.revisions[i] =
            (bc_site_state){told ? told : readable(nights, site, standing_at(site, revision)),
                            list ? BC_MAX(list->revision, nights->oldest) : 0};
    }
    return night;
}

/* Whether the subject's data ended on the night's day. */
static bool is_its_night(const bc_nights *nights, const bc_subject *subject, const bc_night *night)
{
    bc_day last_day = BC_NO_DAY;
    for (int i = 0; i < subject->member_count; i++) {
        int site = member_index(subject, i);
        const bc_site_revision *change =
            standing_at(&nights->sites[site], night->revisions[site].counts);
        last_day = BC_MIN(last_day, change ? change->last_day : INT32_MIN);
    }
    return last_day == night->day;
}

static bool agree_on(const bc_subject *subject, const bc_night *a, const bc_night *b)
{
    for (int i = 0; i < subject->member_count; i++)
        if (a->revisions[member_index(subject, i)].counts !=
            b->revisions[member_index(subject, i)].counts)
            return false;
    return true;
}

/* The daemon forecasts as each file comes, and again at night. So of the runs made once the day was
 * `told`, this takes the last before the subject's own data changed again. */
static bool find_stored(const bc_nights *nights, const bc_subject *subject, int64_t told,
                        bc_night *night, bc_error *error)
{
    int64_t *run = NULL;
    int count = 0;
    bool ok =
        bc_store_revisions_run(nights->now->store, subject->name, night->day, &run, &count, error);
    for (int i = 0; i < count; i++) {
        bc_night seen = night_at(nights, night->day, run[i], false);
        if (run[i] >= told && is_its_night(nights, subject, &seen) &&
            (!night->revisions || agree_on(subject, night, &seen))) {
            free(night->revisions);
            *night = seen;
        } else {
            free(seen.revisions);
        }
    }
    free(run);
    return ok;
}

static bool are_same(const bc_nights *nights, const bc_night *a, const bc_night *b)
{
    size_t size = (size_t)nights->now->sites.count * sizeof *a->revisions;
    return a->day == b->day && memcmp(a->revisions, b->revisions, size) == 0;
}

/* Takes over the night. */
static bc_inputs *inputs_of(bc_nights *nights, bc_night night)
{
    bc_night newest = night_at(nights, night.day, nights->now->revision, false);
    bc_inputs *inputs = are_same(nights, &night, &newest) ? nights->now : NULL;
    free(newest.revisions);
    for (struct found *at = nights->found; at && !inputs; at = at->next)
        inputs = are_same(nights, &night, &at->inputs.night) ? &at->inputs : NULL;
    if (inputs) {
        free(night.revisions);
        return inputs;
    }
    struct found *added = bc_alloc(1, sizeof *added);
    *added = (struct found){bc_inputs_of_night(nights->now, night), nights->found};
    nights->found = added;
    return &added->inputs;
}

bool bc_nights_find(bc_nights *nights, const bc_subject *subject, bc_day day, bc_inputs **inputs,
                    bc_error *error)
{
    *inputs = NULL;
    if (!nights->sites && !read_revisions(nights, error))
        return false;
    int64_t told = 0;
    for (int i = 0; i < subject->member_count; i++) {
        int64_t own = first_word_on(nights, &nights->sites[member_index(subject, i)], day);
        told = BC_MAX(told, own);
    }
    if (!told)
        return true;
    bc_night night = {day, NULL};
    bool ok = find_stored(nights, subject, told, &night, error);
    if (!night.revisions)
        night = night_at(nights, day, told, true);
    if (ok && is_its_night(nights, subject, &night))
        *inputs = inputs_of(nights, night);
    else
        free(night.revisions);
    return ok;
}
