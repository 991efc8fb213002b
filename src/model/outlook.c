#include "model/outlook.h"

#include <string.h>

void bc_outlook_draw(const bc_outlook *outlook, bc_surprises *surprises, bc_world *world)
{
    (void)surprises;
    size_t bytes = (size_t)outlook->horizon_days * sizeof(double);
    memcpy(world->admissions, outlook->central.admissions, bytes);
    for (int unit = 0; unit < BC_UNITS; unit++)
        memcpy(world->pace[unit], outlook->central.pace[unit], bytes);
    world->branches = outlook->central.branches;
}
