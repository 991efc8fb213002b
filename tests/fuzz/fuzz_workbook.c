/* Any bytes as a packed export. Checksums would stop nearly every change at the door, so unless the
 * bytes are a zip or gzip file already, they are parted at form feeds and zipped as the parts of a
 * workbook. */
#include "base/utf8.h"
#include "ingest/export.h"

#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char *const parts[] = {
    "xl/one.xml",
    "xl/strings.xml",
    "xl/styles.xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "_rels/.rels",
    "xl/two.xml",
};

static const char *const configs[] = {
    "",
    "input.max_bad_share = 1\ncolumns.ward = value",
    "input.max_bad_share = 1\ninput.sheet = two\ninput.no_date = 0\ninput.withheld = -1",
};

static bc_buffer contents_of(zip_source_t *source)
{
    bc_buffer bytes = {0};
    char block[4096];
    if (zip_source_open(source) != 0)
        abort();
    for (zip_int64_t length; (length = zip_source_read(source, block, sizeof block)) > 0;)
        bc_buffer_add(&bytes, block, (size_t)length);
    zip_source_close(source);
    return bytes;
}

static bc_buffer zip_parts(const uint8_t *data, const uint8_t *end)
{
    zip_source_t *source = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_source_keep(source);
    zip_t *archive = zip_open_from_source(source, ZIP_TRUNCATE, NULL);
    for (size_t i = 0; i < BC_COUNT(parts) && data < end; i++) {
        const uint8_t *stop = memchr(data, '\f', (size_t)(end - data));
        size_t length = (size_t)((stop ? stop : end) - data);
        zip_file_add(archive, parts[i], zip_source_buffer(archive, data, length, 0), 0);
        zip_set_file_compression(archive, i, ZIP_CM_STORE, 0);
        data += length + (stop != NULL);
    }
    if (zip_close(archive) != 0)
        abort();
    bc_buffer bytes = contents_of(source);
    zip_source_free(source);
    return bytes;
}

static void read_export(const bc_buffer *bytes, const bc_settings *settings)
{
    bc_error error = {0};
    bc_export export;
    bc_export_source source = {.path = "export.xlsx",
                               .stream = fmemopen(bytes->data, bytes->length, "r"),
                               .as_of = BC_NO_DAY};
    bool ok = bc_export_read(&export, &source, settings, &error);
    assert(ok || (error.kind == BC_BAD_DATA && bc_is_utf8(error.message)));
    for (int i = 0; i < export.warnings.count; i++)
        assert(bc_is_utf8(export.warnings.items[i]));
    for (int i = 0; i < export.site_count; i++)
        assert(bc_is_utf8(export.sites[i].name));
    bc_export_free(&export);
    fclose(source.stream);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    bc_error error = {0};
    bc_settings *settings = bc_settings_new();
    const char *config = configs[size % BC_COUNT(configs)];
    if (!bc_settings_read_text(settings, config, strlen(config), &error))
        abort();
    bc_buffer bytes = {0};
    if (*data == '<')
        bytes = zip_parts(data, data + size);
    else
        bc_buffer_add(&bytes, data, size);
    read_export(&bytes, settings);
    free(bytes.data);
    bc_settings_free(settings);
    return 0;
}
