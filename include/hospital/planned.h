/* What the booking list says of the coming days. Days count from the one after the as-of day. */
#pragma once

enum { BC_ANY_UNIT = -1 };

/* Those booked for one day and unit. */
typedef struct {
    int day;
    int unit; /* or BC_ANY_UNIT */
    int patients;
    double p_comes; /* that each is neither cancelled nor fails to come */
} bc_booked;

/* A zeroed one stands for no list. */
typedef struct {
    bc_booked *booked;
    int booked_count;
    /* Those who will come but are not on the list, as a share of the admissions that would be
     * expected without one: [unit * horizon_days + day]. Without a network, all are in unit 0. */
    double *unlisted;
    double *pickup; /* by day: how many more of them each one on the list foretells; may be NULL */
} bc_planned;
