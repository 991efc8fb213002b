#include "hospital/network.h"

#include <stdlib.h>

bc_network *bc_network_new(int unit_count, int horizon_days)
{
    bc_network *network = bc_alloc(1, sizeof *network);
    network->units = bc_alloc((size_t)unit_count, sizeof *network->units);
    network->unit_count = unit_count;
    for (bc_network_unit *unit = network->units; unit < network->units + unit_count; unit++) {
        unit->admitted = bc_alloc((size_t)horizon_days, sizeof *unit->admitted);
        for (int entry = 0; entry < BC_ENTRIES; entry++)
            unit->nodes[entry].destinations = bc_alloc((size_t)unit_count, sizeof(double));
        for (int weekday = 0; weekday < BC_WEEKDAYS; weekday++)
            unit->takes_moves[weekday] = 1;
    }
    return network;
}

void bc_network_free(bc_network *network)
{
    if (!network)
        return;
    for (int i = 0; i < network->unit_count; i++) {
        free(network->units[i].admitted);
        for (int entry = 0; entry < BC_ENTRIES; entry++)
            free(network->units[i].nodes[entry].destinations);
    }
    free(network->units);
    free(network->occupants);
    free(network);
}
