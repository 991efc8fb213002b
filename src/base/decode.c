#include "base/decode.h"

#include "base/utf8.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 1 << 16 };

struct bc_decoder {
    FILE *file;
    const char *encoding; /* NULL for UTF-8, with `converter` for stray Windows-1252 bytes */
    iconv_t converter;
    bool guessed, begun, after_return;
    size_t length;
    char raw[BLOCK_BYTES];
    char decoded[4 * BLOCK_BYTES];
};

typedef struct {
    size_t offset, length;
    const char *bytes, *meaning;
} signature;

#define AT(offset, bytes, meaning)                \
    {                                             \
        offset, sizeof(bytes) - 1, bytes, meaning \
    }
#define SAVE "; save the sheet as CSV, or as .xlsx with no password"
#define UNPACK "; unpack it first"
#define EXPORT "; export the table as CSV"

static const signature binary_files[] = {
    AT(0, "PK\3\4", "a zip archive or an Excel workbook (.xlsx)"),
    AT(0, "PK\5\6", "an empty zip archive"),
    AT(0, "\xd0\xcf\x11\xe0", "an Excel workbook (.xls, or one with a password)" SAVE),
    AT(0, "\x1f\x8b", "a gzip archive" UNPACK ", with gunzip"),
    AT(4, "1AY&SY", "a bzip2 archive" UNPACK ", with bunzip2"),
    AT(0, "\xfd\x37zXZ", "an xz archive" UNPACK ", with unxz"),
    AT(0, "\x28\xb5\x2f\xfd", "a zstd archive" UNPACK ", with unzstd"),
    AT(0, "7z\xbc\xaf", "a 7-Zip archive" UNPACK),
    AT(0, "Rar!\x1a", "a RAR archive" UNPACK),
    AT(257, "ustar\0", "a tar archive" UNPACK),
    AT(257, "ustar  \0", "a tar archive" UNPACK),
    AT(0, "%PDF-", "a PDF document" EXPORT),
    AT(0, "SQLite format 3\0", "a SQLite database" EXPORT),
    AT(0, "PAR1\x15", "a Parquet file" EXPORT),
    AT(0, "$FL2", "an SPSS file" EXPORT),
    AT(0, "\x89PNG", "a PNG picture" EXPORT),
    AT(0, "\xff\xd8\xff", "a JPEG picture" EXPORT),
    AT(0, "\177ELF", "a program"),
};

/* UTF-32LE's mark begins with UTF-16LE's, so it comes first. */
static const signature marks[] = {
    AT(0, "\xff\xfe\0\0", "UTF-32LE"), AT(0, "\0\0\xfe\xff", "UTF-32BE"),
    AT(0, "\xff\xfe", "UTF-16LE"),     AT(0, "\xfe\xff", "UTF-16BE"),
    AT(0, "\xef\xbb\xbf", "UTF-8"),
};

static const char *recognise(const bc_decoder *decoder, const signature *table, size_t count)
{
    for (const signature *s = table; s < table + count; s++)
        if (decoder->length >= s->offset + s->length &&
            memcmp(decoder->raw + s->offset, s->bytes, s->length) == 0)
            return s->meaning;
    return NULL;
}

/* Digits and separators in UTF-16 have a zero for every other byte. */
static const char *unmarked_utf16(const bc_decoder *decoder)
{
    size_t zeros[2] = {0};
    for (size_t i = 0; i < decoder->length; i++)
        zeros[i % 2] += decoder->raw[i] == 0;
    for (int side = 0; side < 2; side++)
        if (zeros[side] > decoder->length / 4 && zeros[!side] <= zeros[side] / 20)
            return side ? "UTF-16LE" : "UTF-16BE";
    return NULL;
}

static bool fill(bc_decoder *decoder, bc_error *error)
{
    decoder->length +=
        fread(decoder->raw + decoder->length, 1, BLOCK_BYTES - decoder->length, decoder->file);
    ungetc(getc(decoder->file), decoder->file); /* so that the last block is known to be the last */
    return !ferror(decoder->file) ||
           bc_fail(error, BC_FAILED, "cannot read it: %s", strerror(errno));
}

static bool is_open(iconv_t converter)
{
    return (intptr_t)converter != -1;
}

bool bc_encoding_is_known(const char *encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    return is_open(converter) && iconv_close(converter) == 0;
}

static bool choose_encoding(bc_decoder *decoder, const char *encoding, bc_error *error)
{
    const char *binary = recognise(decoder, binary_files, BC_COUNT(binary_files));
    if (binary)
        return bc_fail(error, BC_BAD_DATA, "this is not text but %s", binary);
    const char *marked = recognise(decoder, marks, BC_COUNT(marks));
    if (marked)
        encoding = strcmp(marked, "UTF-8") == 0 ? NULL : marked;
    else if (!encoding)
        encoding = unmarked_utf16(decoder);
    decoder->encoding = encoding;
    encoding = encoding ? encoding : "WINDOWS-1252";
    decoder->converter = iconv_open("UTF-8", encoding);
    return is_open(decoder->converter) ||
           bc_fail(error, BC_FAILED, "cannot convert from %s: %s", encoding, strerror(errno));
}

bc_decoder *bc_decoder_new(FILE *file, const char *encoding, bc_error *error)
{
    bc_decoder *decoder = bc_alloc(1, sizeof *decoder);
    decoder->file = file;
    if (fill(decoder, error) && choose_encoding(decoder, encoding, error))
        return decoder;
    free(decoder);
    return NULL;
}

void bc_decoder_free(bc_decoder *decoder)
{
    if (decoder)
        iconv_close(decoder->converter);
    free(decoder);
}

/* These two take characters from *in, leaving one that the block cuts short, and return the end
 * of what they wrote, or NULL. */
static char *from_utf8(bc_decoder *decoder, char **in, size_t *left)
{
    char *out = decoder->decoded;
    size_t reserve = feof(decoder->file) ? 0 : BC_UTF8_LONGEST;
    while (*left > reserve) {
        size_t run = 0, length = 0;
        while (run + reserve < *left && (length = bc_utf8_length(*in + run, *left - run)))
            run += length;
        out = mempcpy(out, *in, run);
        if (length == 0) {
            char *stray = *in + run++;
            if (iconv(decoder->converter, &stray, &(size_t){1}, &out, &(size_t){4}) == SIZE_MAX)
                out = stpcpy(out, "\ufffd");
            decoder->guessed = true;
        }
        *in += run;
        *left -= run;
    }
    return out;
}

static char *from_other(bc_decoder *decoder, char **in, size_t *left)
{
    char *out = decoder->decoded;
    size_t room = sizeof decoder->decoded;
    bool ok = iconv(decoder->converter, in, left, &out, &room) != SIZE_MAX || errno == E2BIG ||
              (errno == EINVAL && !feof(decoder->file));
    /* Some encodings hold a letter back, in case an accent follows. */
    if (ok && !*left && feof(decoder->file))
        ok = iconv(decoder->converter, NULL, NULL, &out, &room) != SIZE_MAX;
    return ok ? out : NULL;
}

/* Rewrites line ends in place, and drops the byte-order mark and the end-of-file mark of DOS. */
static void add_lines(bc_decoder *decoder, const char *end, bc_buffer *text)
{
    char *out = decoder->decoded;
    const char *in = out;
    while (!decoder->begun && end - in >= 3 && memcmp(in, "\ufeff", 3) == 0)
        in += 3;
    decoder->begun = true;
    size_t length = (size_t)(end - in);
    if (!decoder->after_return && !memchr(in, '\r', length) && !memchr(in, '\x1a', length)) {
        bc_buffer_add(text, in, length);
        return;
    }
    for (; in < end; in++) {
        char c = *in;
        if (c != '\x1a' && (c != '\n' || !decoder->after_return))
            *out++ = c == '\r' ? '\n' : c;
        decoder->after_return = c == '\r';
    }
    bc_buffer_add(text, decoder->decoded, (size_t)(out - decoder->decoded));
}

bool bc_decoder_read(bc_decoder *decoder, bc_buffer *text, bc_error *error)
{
    for (size_t before = text->length; text->length == before && decoder->length;) {
        char *in = decoder->raw;
        char *end = (decoder->encoding ? from_other : from_utf8)(decoder, &in, &decoder->length);
        if (!end)
            return bc_fail(error, BC_BAD_DATA, "this is not valid %s text, or it was cut short",
                           decoder->encoding);
        if (memchr(decoder->decoded, '\0', (size_t)(end - decoder->decoded)))
            return bc_fail(error, BC_BAD_DATA,
                           "this is a binary or damaged file, not text: it holds NUL bytes");
        add_lines(decoder, end, text);
        memmove(decoder->raw, in, decoder->length);
        if (!fill(decoder, error))
            return false;
    }
    return true;
}

const char *bc_decoder_encoding(const bc_decoder *decoder)
{
    if (decoder->encoding)
        return decoder->encoding;
    return decoder->guessed ? "Windows-1252" : "UTF-8";
}

bool bc_decoder_guessed(const bc_decoder *decoder)
{
    return decoder->guessed;
}

bool bc_decode(const char *bytes, size_t length, bc_buffer *text, bc_error *error)
{
    bc_buffer_add(text, "", 0);
    if (length == 0)
        return true;
    FILE *file = fmemopen((void *)bytes, length, "r");
    if (!file)
        return bc_fail(error, BC_FAILED, "cannot read it: %s", strerror(errno));
    bc_decoder *decoder = bc_decoder_new(file, NULL, error);
    bool ok = decoder != NULL;
    while (ok && decoder->length)
        ok = bc_decoder_read(decoder, text, error);
    bc_decoder_free(decoder);
    fclose(file);
    return ok;
}
