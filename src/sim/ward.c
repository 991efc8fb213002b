/* A patient is a word: the length in the high half, and the time of day in the low half, in steps
 * of 1 / 1,024 of a day. In those units, time * ticks is the progress that the day has made. */
#include "sim/ward.h"

enum { TIME_STEP = BC_DAY_TICKS };

_Static_assert(BC_LANES *BC_QUANTILE_BITS <= 64, "one draw makes a patient for each lane");

void bc_ward_table_init(bc_ward_table *table, const bc_length lengths[BC_QUANTILES],
                        const uint16_t time_of_day[BC_QUANTILES], int horizon_days)
{
    const int golden_section = 2531; /* of BC_QUANTILES: its multiples pair the two evenly */
    for (int i = 0; i < BC_QUANTILES; i++) {
        unsigned time = time_of_day[i * golden_section % BC_QUANTILES];
        table->nights[i] = (uint16_t)BC_MIN(bc_time_day((bc_time)time + lengths[i]), horizon_days);
        /* What rounding takes off the time is added to the length. */
        bc_length length = lengths[i] + (bc_length)(time % TIME_STEP);
        length = BC_MIN(length, bc_length_outlasting(horizon_days));
        table->patients[i] = (uint64_t)length << 32 | time / TIME_STEP;
    }
}

static void book_day(const bc_ward_table *table, int day, int count, bool die, bc_random random,
                     bc_calendar *calendar)
{
    uint64_t bits = 0;
    for (int i = 0; i < count; i++) {
        if (i % BC_LANES == 0)
            bits = bc_random_bits(&random);
        uint64_t patient = table->patients[bc_quantile_take(&bits)];
        bc_time now = day * BC_DAY + (bc_time)(patient & UINT32_MAX) * TIME_STEP;
        bc_calendar_begin_arrival(calendar, now);
        now = bc_calendar_stay(calendar, BC_PLACE_WARD, now, (bc_length)(patient >> 32));
        bc_calendar_end(calendar, now, die);
    }
}

/* What the inner loop needs to know of one day. */
typedef struct {
    const uint16_t *day_of_tick; /* from the day's first tick */
    uint64_t pace; /* the high half of a patient times this is length + time * ticks */
} day_clock;

/* With no clock, the pace is 1 and the day is counted from that of admission. */
static inline size_t draw_last_day(const bc_ward_table *table, const day_clock *clock,
                                   uint64_t *bits)
{
    unsigned index = bc_quantile_take(bits);
    if (!clock)
        return table->nights[index];
    return clock->day_of_tick[table->patients[index] * clock->pace >> (32 + BC_TICK_BITS)];
}

/* `exits` points into the first lane. */
static inline void count_exits(const bc_ward_table *table, const day_clock *clock, int count,
                               bc_random random, unsigned *exits)
{
    for (;; count -= BC_LANES) {
        uint64_t bits = bc_random_bits(&random);
        if (count < BC_LANES) {
#pragma GCC unroll 4
            for (int lane = 0; lane < BC_LANES - 1; lane++)
                exits[lane * BC_LANE_DAYS + draw_last_day(table, clock, &bits)] += lane < count;
            return;
        }
#pragma GCC unroll 5
        for (int lane = 0; lane < BC_LANES; lane++)
            exits[lane * BC_LANE_DAYS + draw_last_day(table, clock, &bits)]++;
    }
}

/* Two copies of that loop, each compiled on its own so that it has the registers to itself. */
__attribute__((flatten, noinline)) static void count_steady(const bc_ward_table *table, int count,
                                                            bc_random random, unsigned *exits)
{
    count_exits(table, NULL, count, random, exits);
}

__attribute__((flatten, noinline)) static void count_paced(const bc_ward_table *table,
                                                           day_clock clock, int count,
                                                           bc_random random, unsigned *exits)
{
    count_exits(table, &clock, count, random, exits);
}

/* The same patients as book_day, for a calendar that keeps no itineraries. */
static void count_day(const bc_ward_table *table, int day, int count, bool die, bc_random random,
                      bc_calendar *calendar)
{
    const bc_timeline *ward = &calendar->timelines[BC_WARD];
    calendar->admissions[day] += count;
    if (ward->steady) {
        count_steady(table, count, random, calendar->exits[die] + day);
        return;
    }
    day_clock clock = {ward->day_of_tick + (ward->days[day].start >> BC_TICK_BITS),
                       (uint64_t)ward->days[day].ticks << 32 | 1};
    count_paced(table, clock, count, random, calendar->exits[die]);
}

void bc_ward_table_book(const bc_ward_table *table, const int *counts, bool die, bc_random random,
                        bc_calendar *calendar)
{
    for (int day = 0; day < calendar->horizon_days; day++) {
        bc_random own = bc_random_fork(&random);
        if (calendar->keeps_itineraries)
            book_day(table, day, counts[day], die, own, calendar);
        else
            count_day(table, day, counts[day], die, own, calendar);
    }
}
