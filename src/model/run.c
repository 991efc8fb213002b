#include "model/run.h"

#include <stdlib.h>

void bc_run_free(bc_run *run)
{
    free(run->site);
    free(run->scenario);
    free(run->version);
    free(run->settings);
    bc_findings_free(&run->findings);
    bc_result_free(&run->result);
    *run = (bc_run){0};
}
