#include "fit/choice.h"

#include "multistate/multistate.h"

bool bc_stays_are_set(const bc_stays_options *options)
{
    const bc_branches *set = &options->branches;
    bool any = !isnan(set->p_icu) || !isnan(set->p_direct) || !isnan(set->p_step_down);
    for (int stage = 0; stage < BC_STAGES; stage++)
        any = any || options->laws[stage].fixed != BC_LAW_OPEN;
    return any;
}

bool bc_fit_paths(const bc_fit_input *input, bc_fit *fit, bc_error *error)
{
    const bc_fit_options *options = input->options;
    bc_stay_model wanted = options->stays.model;
    bool for_mix = bc_casemix_changed(&options->multistate.casemix);
    bool needed = for_mix || wanted == BC_STAY_MODEL_MULTISTATE;
    if (needed && (fit->level != 'A' || wanted == BC_STAY_MODEL_PARAMETRIC))
        return bc_fail(error, BC_USAGE, "%s needs patient rows (level A)%s",
                       for_mix ? "a change of case mix" : "stays.model=multistate",
                       for_mix ? " and the multistate model" : "");
    if (!needed && (wanted || fit->level != 'A' || bc_stays_are_set(&options->stays) ||
                    !bc_multistate_suits(input->site)))
        return true;

    const bc_snapshot *expected =
        input->expected && input->expected->stay_count ? input->expected : NULL;

    bc_paths *paths =
        bc_paths_fit(input->site, expected, &options->multistate, &fit->findings, error);
    if (!paths && (needed || error->kind != BC_BAD_DATA))
        return false;
    if (!paths)
        bc_strings_add(&fit->findings.warnings, "the parametric model is used: %s", error->message);
    fit->model.paths = paths;
    return true;
}
