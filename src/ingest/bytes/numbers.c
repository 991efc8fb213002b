#include "ingest/bytes/numbers.h"

#include "ingest/bytes/words.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { MAX_BYTES = 48 };

/* The bytes of the thousands separator at `text`, or 0. */
static size_t separator_length(const char *text, char mark)
{
    const char *const separators[] = {
        mark == '.' ? "," : ".", " ", "'", "\u00a0", "\u2009", "\u202f", "\u2019"};
    for (size_t i = 0; i < BC_COUNT(separators); i++)
        if (strncmp(text, separators[i], strlen(separators[i])) == 0)
            return strlen(separators[i]);
    return 0;
}

static size_t count_digits(const char *text)
{
    size_t count = 0;
    while (isdigit((unsigned char)text[count]))
        count++;
    return count;
}

bool bc_number_parse(const char *text, char mark, double *number)
{
    char plain[MAX_BYTES + 1], *out = plain, narrow[MAX_BYTES + 1];
    text = bc_text_narrow(text, narrow, sizeof narrow);
    if (strlen(text) > MAX_BYTES)
        return false;
    if (*text && !text[count_digits(text)]) { /* a short cut for the commonest form */
        for (*number = 0; *text; text++)
            *number = 10 * *number + (*text - '0');
        return true;
    }
    text += *text == '\''; /* how spreadsheets keep a number as text */
    if (*text == '-' || strncmp(text, "\u2212", 3) == 0) {
        text += *text == '-' ? 1 : 3;
        *out++ = '-';
    }
    size_t digits = count_digits(text), gap = 0;
    bool may_group = digits >= 1 && digits <= 3 && *text != '0';
    out = mempcpy(out, text, digits);
    for (text += digits; may_group && *text && (gap = separator_length(text, mark));) {
        if (count_digits(text + gap) != 3 || strpbrk(text, "eE")) /* 1.040E+03 has no thousands */
            return false;
        out = mempcpy(out, text + gap, 3);
        text += gap + 3;
    }
    for (; *text; text++) {
        if (*text != mark && !strchr("0123456789eE+-", *text))
            return false;
        *out++ = *text == mark ? '.' : *text;
    }
    *out = '\0';
    if (!bc_text_number(plain, number))
        return false;
    *number += 0.0; /* -0 is 0 */
    return true;
}

void bc_number_evidence_add(bc_number_evidence *evidence, const char *text, bool is_count, int line)
{
    if (!strpbrk(text, ".,")) {
        evidence->grouped |= is_count;
        return;
    }
    double with_point = 0, with_comma = 0;
    bool point = bc_number_parse(text, '.', &with_point);
    bool comma = bc_number_parse(text, ',', &with_comma);
    if (point != comma) {
        evidence->point += point;
        evidence->comma += comma;
    } else if (point && is_count) {
        bool has_point = strchr(text, '.') != NULL;
        double as_decimal = has_point ? with_point : with_comma;
        ++*(has_point ? &evidence->doubtful_points : &evidence->doubtful_commas);
        evidence->grouped |= as_decimal != floor(as_decimal);
        evidence->doubtful_line = evidence->doubtful_line ? evidence->doubtful_line : line;
    }
}

char bc_number_evidence_decide(const bc_number_evidence *evidence)
{
    if (evidence->point || evidence->comma)
        return evidence->comma > evidence->point ? ',' : '.';
    if (!evidence->doubtful_line)
        return '.';
    if (!evidence->grouped || (evidence->doubtful_points && evidence->doubtful_commas))
        return 0;
    return evidence->doubtful_points ? ',' : '.';
}
