#include "sim/row.h"

#include <stdlib.h>
#include <string.h>

static int reserve(bc_row_layout *layout, bool wanted)
{
    if (!wanted)
        return BC_ABSENT;
    layout->size += layout->stride;
    return layout->size - layout->stride;
}

bc_row_layout bc_row_layout_new(int horizon_days, bool outcomes, bool limited, int unit_count,
                                int stream_count)
{
    bc_row_layout layout = {.horizon_days = horizon_days,
                            .stride = bc_series_stride(horizon_days),
                            .beds =
                                bc_alloc((size_t)BC_FIRST_UNIT + unit_count, sizeof(bc_bed_series)),
                            .unit_count = unit_count,
                            .streams = bc_alloc((size_t)stream_count, sizeof(bc_stream_series)),
                            .stream_count = stream_count};
    for (int measure = 0; measure < BC_MEASURES; measure++)
        layout.measures[measure] =
            reserve(&layout, measure <= BC_MEASURE_ADMISSIONS ||
                                 (measure <= BC_MEASURE_DEATHS ? outcomes : limited));
    for (int i = 0; i < BC_FIRST_UNIT + unit_count; i++) {
        bc_bed_series *beds = &layout.beds[i];
        beds->taken = i < BC_FIRST_UNIT ? layout.measures[i] : reserve(&layout, true);
        beds->demand = limited ? reserve(&layout, true) : beds->taken;
        beds->admissions = reserve(&layout, true);
        beds->discharges = reserve(&layout, true);
        beds->outliers = reserve(&layout, limited && unit_count && i >= BC_TOTAL);
    }
    for (int i = 0; i < stream_count; i++) {
        for (int c = 0; c <= BC_TOTAL; c++)
            layout.streams[i].taken[c] = reserve(&layout, true);
        layout.streams[i].admissions = reserve(&layout, true);
        layout.streams[i].discharges = reserve(&layout, true);
    }
    return layout;
}

void bc_row_layout_free(bc_row_layout *layout)
{
    free(layout->beds);
    free(layout->streams);
}

void bc_row_finish(const bc_row_layout *layout, int *row)
{
    static const bc_measure running[] = {BC_MEASURE_ADMISSIONS, BC_MEASURE_DISCHARGES,
                                         BC_MEASURE_DEATHS, BC_MEASURE_DIVERTED_WARD,
                                         BC_MEASURE_DIVERTED_ICU};
    int horizon = layout->horizon_days;
    memcpy(row + layout->measures[BC_MEASURE_ADMISSIONS], row + layout->beds[BC_TOTAL].admissions,
           ((size_t)horizon + 1) * sizeof *row);
    for (size_t i = 0; i < BC_COUNT(running); i++) {
        if (layout->measures[running[i]] == BC_ABSENT)
            continue;
        int *series = row + layout->measures[running[i]];
        for (int day = 1, sum = 0; day <= horizon; day++)
            series[day] = sum += series[day];
    }
}
