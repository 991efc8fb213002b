/* The library streams each sheet's rows to a temporary file, writes each part to another on
 * closing, and checks none of those writes. So we see to the room first, and read the result back.
 */
#include "report/workbook/close.h"

#include "base/libzip.h"

#include <errno.h>
#include <expat.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    off_t *bytes; /* of each sheet's rows */
    int count;
} sheet_sizes;

/* Returns an errno, or 0. */
static int check_scratch_space(lxw_workbook *file, sheet_sizes *sizes)
{
    enum { SLACK_BYTES = 1 << 20 }; /* for all that surrounds the rows, and for other parts */
    off_t largest = 0;
    lxw_worksheet *each = NULL;
    LXW_FOREACH_WORKSHEET(each, file)
    {
        if (fflush(each->optimize_tmpfile) != 0)
            return errno;
        if (ferror(each->optimize_tmpfile))
            return ENOSPC;
        off_t bytes = ftello(each->optimize_tmpfile);
        *BC_APPEND(sizes->bytes, sizes->count) = bytes;
        largest = BC_MAX(largest, bytes);
    }
    FILE *trial = lxw_tmpfile(NULL);
    if (!trial)
        return errno;
    int cause = posix_fallocate(fileno(trial), 0, largest + SLACK_BYTES);
    fclose(trial);
    return cause;
}

static bool is_well_formed(zip_t *archive, zip_uint64_t index)
{
    zip_file_t *part = zip_fopen_index(archive, index, 0);
    if (!part)
        return false;
    XML_Parser parser = bc_or_die(XML_ParserCreate(NULL));
    char block[1 << 16];
    bool ok = true;
    for (zip_int64_t length = 1; ok && length > 0;)
        ok = (length = zip_fread(part, block, sizeof block)) >= 0 &&
             XML_Parse(parser, block, (int)length, length == 0) == XML_STATUS_OK;
    XML_ParserFree(parser);
    zip_fclose(part);
    return ok;
}

/* A gap among rows can leave well-formed XML, so their length is checked too. */
static bool is_whole(const char *path, const sheet_sizes *sizes)
{
    zip_t *archive = zip_open(path, ZIP_RDONLY, NULL);
    if (!archive)
        return false;
    bool ok = true;
    for (zip_int64_t i = 0; ok && i < zip_get_num_entries(archive, 0); i++)
        ok = is_well_formed(archive, (zip_uint64_t)i);
    for (int i = 0; ok && i < sizes->count; i++) {
        char *name = bc_format("xl/worksheets/sheet%d.xml", i + 1);
        zip_stat_t part;
        ok = zip_stat(archive, name, 0, &part) == 0 && (off_t)part.size > sizes->bytes[i];
        free(name);
    }
    zip_discard(archive);
    return ok;
}

bool bc_book_close(bc_book *book, const char *path, bc_error *error)
{
    sheet_sizes sizes = {0};
    int cause = check_scratch_space(book->file, &sizes);
    bc_book_check(book, workbook_close(book->file));
    bool whole = !cause && !book->failure && is_whole(path, &sizes);
    free(sizes.bytes);
    if (cause)
        return bc_fail(error, BC_FAILED, "no room for its temporary files in /tmp: %s",
                       strerror(cause));
    if (book->failure)
        return bc_fail(error, BC_FAILED, "%s", lxw_strerror(book->failure));
    return whole || bc_fail(error, BC_FAILED, "a write to its temporary files in /tmp failed");
}
