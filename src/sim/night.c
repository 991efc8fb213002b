#include "sim/night.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Chances below this are added up, and taken into the shares when they come to it. */
static const float SMALL_CHANCE = 0.05F;
static const float NEGLIGIBLE = 1e-5F;

enum { TERMS = 5 }; /* of an addition's law; the last stands for all beyond */

static float share_at(const bc_unit_night *night, int excess)
{
    int i = excess - night->least;
    return i >= 0 && i < night->size ? night->shares[i] : 0;
}

/* The chance of more than `excess` as simulated, with each whole number spread over half a bed
 * either side. */
static double share_above(const bc_unit_night *night, double excess)
{
    double at = excess + 0.5 - night->least;
    if (!(at > 0) || at >= night->size)
        return !(at > 0);
    int i = (int)at;
    return night->tails[i] - (at - i) * night->shares[i];
}

bc_unit_night bc_unit_night_new(const bc_histogram *demand, int staffed)
{
    enum { WIDEST = 4096 };
    int most = BC_MIN(demand->most, staffed + WIDEST);
    int least = BC_MIN(BC_MAX(demand->least, most - 2 * WIDEST), most);
    bc_unit_night night = {.least = least - staffed, .size = most - least + 1};
    night.shares = bc_alloc((size_t)(night.room = night.size), sizeof *night.shares);
    bc_histogram_shares(demand, least, most, night.shares);
    for (int i = 0; i < night.size; i++)
        night.mean += (double)night.shares[i] * (night.least + i);
    for (int i = 0; i < night.size; i++)
        night.variance +=
            night.shares[i] * (night.least + i - night.mean) * (night.least + i - night.mean);
    night.tails = bc_alloc((size_t)night.size + 1, sizeof *night.tails);
    for (int i = night.size - 1; i >= 0; i--)
        night.tails[i] = night.tails[i + 1] + night.shares[i];
    night.demand = night.mean + staffed;
    night.risk = share_above(&night, 0.5);
    return night;
}

void bc_unit_night_free(bc_unit_night *night)
{
    free(night->shares);
    free(night->tails);
}

/* The law keeps its shape, and loses their mean and their variance; but no greater a share of its
 * variance than of its mean. This is the excess as simulated that stands for one after that. */
static double before_moves(const bc_unit_night *night, double excess)
{
    const double least_kept = 0.1;
    double lost =
        fmin(night->unsettled / (night->variance + 1e-9), night->moved / (night->demand + 1e-9));
    return night->mean + (excess - night->mean + night->moved) / sqrt(fmax(1 - lost, least_kept));
}

void bc_unit_night_remove(bc_unit_night *night, int patients, double chance)
{
    night->moved += patients * chance;
    night->unsettled += patients * chance * (1 - chance);
    night->risk = share_above(night, before_moves(night, 0.5));
}

void bc_unit_night_settle(bc_unit_night *night)
{
    if (night->moved == 0)
        return;
    int least = night->least - (int)night->moved - 1, size = night->size + 2;
    float *shares = bc_alloc((size_t)size, sizeof *shares);
    double above = 1;
    for (int i = 0; i < size; i++) {
        double next = share_above(night, before_moves(night, least + i + 0.5));
        shares[i] = (float)fmax(above - next, 0);
        above = next;
    }
    bc_unit_night_free(night);
    *night = (bc_unit_night){shares, least, size, size, .risk = night->risk};
}

static void law_of(const bc_unit_night *night, bc_addition more, float law[TERMS])
{
    float mean = more.others + night->pending, poisson = mean > 0 ? expf(-mean) : 1, before = 0;
    law[TERMS - 1] = 1;
    for (int i = 0; i < TERMS - 1; i++) {
        law[TERMS - 1] -= law[i] = poisson * (1 - more.chance) + before * more.chance;
        before = poisson;
        poisson *= mean / (float)(i + 1);
    }
    law[TERMS - 1] = fmaxf(law[TERMS - 1], 0);
}

static double risk_after(const bc_unit_night *night, const float law[TERMS])
{
    double risk = night->risk, reaching = 0;
    for (int i = TERMS - 1; i > 0; i--)
        risk += (reaching += law[i]) * share_at(night, 1 - i);
    return risk;
}

double bc_unit_night_risk_with(const bc_unit_night *night, bc_addition more)
{
    float law[TERMS];
    if (night->least + night->size + TERMS <= 1) /* far from full */
        return night->risk;
    law_of(night, more, law);
    return risk_after(night, law);
}

/* The ends of the law are cut off where they are too thin to matter, and kept in the next. */
static void keep_shares(bc_unit_night *night, float *shares, int size)
{
    int first = 0;
    for (; size > 1 && shares[size - 1] < NEGLIGIBLE; size--)
        shares[size - 2] += shares[size - 1];
    for (; first + 1 < size && shares[first] < NEGLIGIBLE; first++)
        shares[first + 1] += shares[first];
    night->least += first;
    night->size = size - first;
    memcpy(night->shares, shares + first, (size_t)night->size * sizeof *shares);
}

void bc_unit_night_add(bc_unit_night *night, bc_addition more)
{
    if (more.chance < SMALL_CHANCE) {
        night->pending += more.chance + more.others;
        more = (bc_addition){0};
        if (night->pending < SMALL_CHANCE)
            return;
    }
    float law[TERMS];
    law_of(night, more, law);
    night->risk = risk_after(night, law);
    night->pending = 0;

    int size = night->size + TERMS - 1;
    if (2 * size > night->room)
        night->shares = bc_resize(night->shares, (size_t)(night->room = 3 * size), sizeof(float));
    float *sums = night->shares + size;
    const float *shares = night->shares;
    memset(sums, 0, (size_t)size * sizeof *sums);
    for (int term = 0, count = night->size; term < TERMS && (term < 2 || law[term] > NEGLIGIBLE);
         term++)
#pragma omp simd
        for (int i = 0; i < count; i++)
            sums[i + term] += law[term] * shares[i];
    keep_shares(night, sums, size);
}
