/* What forecasts of the same data can share: the sites' histories, and their fits. A baseline and
 * its scenarios always do. A caller that forecasts again and again keeps a memo from job to job,
 * which holds the last few sites for as long as the data stays the same. No result depends on it.
 */
#pragma once

typedef struct bc_memo bc_memo;

bc_memo *bc_memo_new(void);
void bc_memo_free(bc_memo *memo);
