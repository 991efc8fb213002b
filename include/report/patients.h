/* The multistate model's results, as `predict`, `validate` and `hazards` print them. */
#pragma once

#include "multistate/prediction.h"
#include "multistate/validation.h"
#include "report/table.h"

extern const char bc_prediction_notice[];

/* CSV is `measure,value,low,high`. JSON is one object, with the chances by day and the notice. */
void bc_report_prediction(const bc_prediction *prediction, const bc_question *question,
                          const bc_snapshot *snapshot, bc_output_format format, FILE *out);
/* `day,ward,icu,discharged,died` */
void bc_report_chances(const bc_prediction *prediction, bc_output_format format, FILE *out);

/* `measure,mean,sd` */
void bc_report_validation(const bc_validation *validation, bc_output_format format, FILE *out);

/* A row for each fitted term. CSV and JSON have the digits to compare with another program. */
void bc_report_hazard_ratios(const bc_hazards *hazards, const bc_terms *terms,
                             bc_output_format format, FILE *out);
/* CSV: `transition,start,stop,event`, then each term. One that a transition leaves out is 0. */
void bc_report_design(const bc_hazards *hazards, const bc_study *study, FILE *out);
/* CSV: `transition,day,cumulative_hazard`. Efron's estimate where every term is 0, on each day
 * with an event. */
void bc_report_baselines(const bc_hazards *hazards, const bc_study *study, FILE *out);
