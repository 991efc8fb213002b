#include "daemon/activity.h"

#include "base/clock.h"

#include <math.h>
#include <pthread.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static void copy(bc_activity *to, const bc_activity *from)
{
    pthread_mutex_lock(&lock);
    *to = *from;
    pthread_mutex_unlock(&lock);
}

void bc_activity_begin(bc_activity *activity, const char *what, double max_seconds)
{
    copy(activity, &(bc_activity){what, max_seconds, bc_clock_elapsed_seconds(), bc_clock_now()});
}

void bc_activity_end(bc_activity *activity)
{
    copy(activity, &(bc_activity){0});
}

const char *bc_activity_what(const bc_activity *activity)
{
    bc_activity now;
    copy(&now, activity);
    return now.what;
}

bool bc_activity_check(const bc_activity *activity, bc_error *error)
{
    bc_activity now;
    copy(&now, activity);
    double seconds = bc_clock_elapsed_seconds() - now.since_elapsed;
    /* The first test keeps a step of the wall clock from condemning work that has just begun. */
    if (!now.what || seconds < BC_FOLDER_SECONDS ||
        fmax(seconds, difftime(bc_clock_now(), now.since)) < now.max_seconds)
        return true;
    return bc_fail(error, BC_FAILED, "%s has made no progress since %s; is a share or a disk hung?",
                   now.what, bc_clock_format(now.since).text);
}
