#include "jobs/memo.h"

#include "jobs/memo_use.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum {
    FITS_A_SITE = 3,
    MAX_SITES = 16,
    MAX_STAYS = 500000, /* in all, unless one site alone has more */
};

typedef struct {
    char *key; /* NULL in a free place */
    bc_site_fit fit;
    int64_t last_used;
} kept_fit;

typedef struct {
    int number; /* among the inputs' sites */
    bc_snapshot *history;
    bc_past_exports past;
    kept_fit fits[FITS_A_SITE];
    int64_t last_used;
} kept_site;

struct bc_memo {
    bc_inputs inputs;
    kept_site *sites;
    int count;
    _Atomic int64_t uses; /* counts up, to tell what was used last */
};

bc_memo *bc_memo_new(void)
{
    return bc_alloc(1, sizeof(bc_memo));
}

void bc_memo_free(bc_memo *memo)
{
    if (!memo)
        return;
    bc_memo_trim(memo, false);
    bc_inputs_close(&memo->inputs);
    free(memo->sites);
    free(memo);
}

/* A site that is forgotten makes no new revision. */
static bool are_same(const bc_inputs *a, const bc_inputs *b)
{
    bool same = a->revision == b->revision && a->sites.count == b->sites.count;
    for (int i = 0; same && i < a->sites.count; i++)
        same = strcmp(a->sites.items[i], b->sites.items[i]) == 0;
    return same;
}

bc_inputs *bc_memo_inputs(bc_memo *memo, bc_store *store, bc_error *error)
{
    bc_inputs newest;
    bool ok = bc_inputs_open(&newest, store, 0, error);
    if (are_same(&newest, &memo->inputs)) {
        bc_inputs_close(&newest);
    } else {
        bc_memo_trim(memo, false);
        bc_inputs_close(&memo->inputs);
        memo->inputs = newest;
    }
    memo->inputs.store = store;
    memo->inputs.memo = memo;
    return ok ? &memo->inputs : NULL;
}

static kept_site *find_site(bc_memo *memo, const char *name)
{
    for (kept_site *site = memo->sites; site < memo->sites + memo->count; site++)
        if (strcmp(memo->inputs.sites.items[site->number], name) == 0)
            return site;
    return NULL;
}

bc_snapshot *bc_memo_history(bc_memo *memo, const char *site, bc_past_exports *past,
                             bc_error *error)
{
    kept_site *kept = find_site(memo, site);
    if (!kept) {
        kept_site fresh = {.number = bc_strings_find(&memo->inputs.sites, site)};
        if (!(fresh.history = bc_inputs_history(&memo->inputs, site, &fresh.past, error))) {
            bc_past_exports_free(&fresh.past);
            return NULL;
        }
        memo->sites = bc_resize(memo->sites, (size_t)memo->count + 1, sizeof fresh);
        kept = &memo->sites[memo->count++];
        *kept = fresh;
    }
    kept->last_used = ++memo->uses;
    *past = kept->past;
    return kept->history;
}

const bc_site_fit *bc_memo_find_fit(bc_memo *memo, const char *site, const char *key)
{
    kept_site *kept = find_site(memo, site);
    for (int i = 0; kept && i < FITS_A_SITE; i++)
        if (kept->fits[i].key && strcmp(kept->fits[i].key, key) == 0) {
            kept->fits[i].last_used = ++memo->uses;
            return &kept->fits[i].fit;
        }
    return NULL;
}

static void free_fit(kept_fit *kept)
{
    if (kept->key)
        bc_site_fit_free(&kept->fit);
    free(kept->key);
}

void bc_memo_keep_fit(bc_memo *memo, const char *site, const char *key, const bc_site_fit *fit)
{
    kept_site *kept = find_site(memo, site);
    assert(kept); /* its history was needed for the fit */
    kept_fit *oldest = kept->fits;
    for (int i = 1; i < FITS_A_SITE; i++)
        if (kept->fits[i].last_used < oldest->last_used)
            oldest = &kept->fits[i];
    free_fit(oldest);
    *oldest = (kept_fit){bc_strdup(key), *fit, ++memo->uses};
}

static int newest_first(const void *a, const void *b)
{
    return ((const kept_site *)a)->last_used > ((const kept_site *)b)->last_used ? -1 : 1;
}

void bc_memo_trim(bc_memo *memo, bool keep_some)
{
    if (memo->count == 0)
        return;
    qsort(memo->sites, (size_t)memo->count, sizeof *memo->sites, newest_first);
    int keep = 0;
    for (int64_t stays = 0; keep_some && keep < BC_MIN(memo->count, MAX_SITES); keep++)
        if ((stays += memo->sites[keep].history->stay_count) > MAX_STAYS && keep > 0)
            break;
    while (memo->count > keep) {
        kept_site *site = &memo->sites[--memo->count];
        for (int i = 0; i < FITS_A_SITE; i++)
            free_fit(&site->fits[i]);
        bc_snapshot_free(site->history);
        bc_past_exports_free(&site->past);
    }
}
