#include "multistate/recent.h"

#include "multistate/terms.h"

/* The latest patients are those of a week, so that each weekday counts, or else this many. */
enum { LATEST_DAYS = 7, FEWEST_PATIENTS = 200 };
enum { ENOUGH_PATIENTS = 5000, MOST_PATIENTS = 20000 };
static const double CHANGE_Z = 2; /* standard errors */

enum { AGE, SEVERE, IN_ICU, FEATURES };

typedef struct {
    double count, sum, squares;
} moments;

static int start_of_day(const bc_episodes *all, int index)
{
    while (index > 0 && all->episodes[index - 1].admitted == all->episodes[index].admitted)
        index--;
    return index;
}

static int first_within(const bc_episodes *all, int days)
{
    int first = BC_MAX(all->count - FEWEST_PATIENTS, 0);
    while (first > 0 && all->count - first < MOST_PATIENTS &&
           all->episodes[first - 1].admitted > all->snapshot->as_of - days)
        first--;
    return start_of_day(all, first);
}

bc_day bc_recent_mean_day(const bc_episodes *all)
{
    int first = first_within(all, BC_RECENT_DAYS);
    double sum = 0;
    for (int i = first; i < all->count; i++)
        sum += all->episodes[i].admitted;
    return (bc_day)lround(sum / (all->count - first));
}

static moments measure(const bc_episodes *all, int first, int end, int feature)
{
    moments m = {0};
    for (int i = first; i < end; i++) {
        bc_traits traits = bc_episode_traits(all, &all->episodes[i]);
        double values[FEATURES] = {traits.age, traits.severity >= BC_SEVERE,
                                   traits.first_night == BC_STATE_ICU};
        double x = values[feature];
        if (!isnan(x))
            m = (moments){m.count + 1, m.sum + x, m.squares + x * x};
    }
    return m;
}

/* Whether the episodes from `split` on differ from those between `first` and there. */
static bool mix_changed(const bc_episodes *all, int first, int split)
{
    for (int feature = 0; feature < FEATURES; feature++) {
        moments a = measure(all, first, split, feature),
                b = measure(all, split, all->count, feature);
        if (a.count == 0 || b.count == 0)
            continue;
        double count = a.count + b.count, mean = (a.sum + b.sum) / count;
        double variance = fmax((a.squares + b.squares) / count - mean * mean, 1e-9);
        if (fabs(a.sum / a.count - b.sum / b.count) >
            CHANGE_Z * sqrt(variance / a.count + variance / b.count))
            return true;
    }
    return false;
}

bc_day bc_recent_since(const bc_episodes *all, int days)
{
    int first = first_within(all, days ? days : LATEST_DAYS);
    while (!days && first > 0 && all->count - first < ENOUGH_PATIENTS) {
        int doubled = start_of_day(all, BC_MAX(first - (all->count - first), 0));
        if (mix_changed(all, doubled, first))
            break;
        first = doubled;
    }
    return all->episodes[first].admitted;
}
