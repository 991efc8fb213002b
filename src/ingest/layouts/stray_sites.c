/* Sites' names are published. A cell that has slipped into their column may name a patient, and
 * shows itself by being new, and alone among sites that have many rows. */
#include "ingest/layouts/reader.h"

#include <stdlib.h>

enum { MANY_ROWS = 10 };

void bc_reader_tally_site(bc_reader *reader)
{
    while (reader->tally_count <= reader->site)
        *BC_APPEND(reader->tallies, reader->tally_count) = (bc_site_tally){0};
    bc_site_tally *tally = &reader->tallies[reader->site];
    tally->rows++;
    if (tally->varied)
        return;
    const char *subject = bc_reader_cell(reader, BC_COLUMN_PATIENT_ID);
    subject = *subject ? subject : bc_reader_cell(reader, BC_COLUMN_DATE);
    uint64_t hash = *subject ? bc_hash_text(0, subject) : (uint64_t)reader->row->line;
    tally->varied = tally->rows > 1 && hash != tally->subject;
    tally->subject = hash;
}

static bool is_among(const char *name, const bc_strings *names)
{
    for (int i = 0; i < names->count; i++)
        if (bc_text_same_name(name, names->items[i]))
            return true;
    return false;
}

void bc_reader_find_stray_sites(const bc_reader *reader, bc_strings *strays)
{
    const bc_export *export = reader->export;
    const bc_strings *known = reader->source->known_sites;
    int large = 0;
    for (int i = 0; i < reader->tally_count; i++)
        large += reader->tallies[i].varied && reader->tallies[i].rows >= MANY_ROWS;
    if (!known || bc_layout_looks_ahead(export->layout) || 2 * large < reader->tally_count)
        return;
    for (int i = 0; i < reader->tally_count; i++) {
        const bc_export_site *site = &export->sites[i];
        if (!reader->tallies[i].varied && !site->settings && !is_among(site->name, known))
            bc_strings_add(strays, "%s", reader->site_names.distinct[i]);
    }
}

bool bc_reader_set_aside_stray_site(bc_reader *reader)
{
    if (!reader->stray_sites->count)
        return false;
    const char *cell = bc_reader_cell(reader, BC_COLUMN_SITE);
    char *folded = bc_text_fold(cell);
    bool is_stray = bc_strings_find(reader->stray_sites, folded) >= 0;
    free(folded);
    if (is_stray)
        bc_reader_fault(reader, BC_FAULT_STRAY_SITE, BC_COLUMN_SITE,
                        "a cell like '%s' would be a new site of one patient or day, and its name "
                        "public (if it is a site, give it a section [site NAME])",
                        bc_cell_mask(cell).text);
    return is_stray;
}
