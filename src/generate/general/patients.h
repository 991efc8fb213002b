/* Drawing the patients of a general hospital, a day at a time. */
#pragma once

#include "generate/general.h"
#include "generate/general/specialties.h"

enum { BC_GENERAL_MAX_VISITS = 8, BC_GENERAL_MAX_NOTICE_DAYS = 120 };

typedef struct {
    bc_day day;
    int minute; /* since midnight */
} bc_general_time;

typedef struct {
    bc_admission_route route;
    int age_years;
    bool male, dies;
    bc_day booked_on;    /* BC_NO_DAY unless elective */
    bc_day cancelled_on; /* BC_NO_DAY unless the booking is cancelled */
    int visits;          /* 0 for a booking that is cancelled, or a patient who does not come */
    int units[BC_GENERAL_MAX_VISITS];                 /* the first is also that of a booking */
    bc_general_time moves[BC_GENERAL_MAX_VISITS + 1]; /* into each unit, then out of hospital */
} bc_general_patient;

/* Runs through everyone who is admitted on, or booked for, a day from the hospital's first up to
 * `last_day`. Set those two fields, and call next until it returns NULL. */
typedef struct {
    const bc_general_hospital *hospital;
    bc_day last_day;
    bc_day day;                   /* of the patient last returned */
    long number;                  /* and theirs, from 1, which is the same whatever `last_day` */
    int days_drawn;               /* so far */
    bc_general_patient *patients; /* those of `day` */
    int count, next;              /* how many they are, and how many have been returned */
} bc_general_cursor;

const bc_general_patient *bc_general_next(bc_general_cursor *cursor);

/* The specialty itself if it has a unit, or else the one that houses it. */
bc_specialty_id bc_general_housed_in(const bc_general_hospital *hospital,
                                     bc_specialty_id specialty);

typedef struct {
    int census;     /* at the end of the day */
    int admissions; /* from outside the hospital */
    int entries;    /* those, and the moves from other units */
    int exits;      /* to anywhere */
} bc_general_count;

/* Counts by [day - first_day][unit], up to `last_day`, for the caller to free. */
bc_general_count *bc_general_count_days(const bc_general_hospital *hospital, bc_day last_day);
