#include "generate/row.h"

#include "base/memory.h"

#include <csv.h>
#include <string.h>

void bc_row_text(bc_row *row, const char *text)
{
    char *end = row->text + row->length;
    while (*text)
        *end++ = *text++;
    *end++ = ',';
    row->length = (size_t)(end - row->text);
}

void bc_row_count(bc_row *row, long count)
{
    char digits[24] = "", *first = digits + sizeof digits - 1;
    do
        *--first = (char)('0' + count % 10);
    while (count /= 10);
    bc_row_text(row, first);
}

void bc_row_patient_id(bc_row *row, long number)
{
    bc_row_text(row, "synthetic");
    row->text[row->length - 1] = '-';
    bc_row_count(row, number);
}

void bc_row_day(bc_row *row, bc_day day)
{
    size_t slot = (uint32_t)day % BC_COUNT(row->recent);
    if (day <= row->as_of && (row->recent[slot].day != day || !row->recent[slot].date.text[0])) {
        row->recent[slot].day = day;
        row->recent[slot].date = bc_date_format(day);
    }
    bc_row_text(row, day <= row->as_of ? row->recent[slot].date.text : "");
}

void bc_row_time(bc_row *row, bc_day day, int minute)
{
    bc_row_day(row, day);
    if (day > row->as_of)
        return;
    row->text[row->length - 1] = ' ';
    bc_row_text(row, (char[]){(char)('0' + minute / 600), (char)('0' + minute / 60 % 10), ':',
                              (char)('0' + minute % 60 / 10), (char)('0' + minute % 10), '\0'});
}

void bc_row_end(bc_row *row)
{
    const char *site = row->site;
    fwrite(row->text, 1, row->length - (site ? 0 : 1), row->out);
    if (site && strpbrk(site, ",;|\"\t\r\n"))
        csv_fwrite(row->out, site, strlen(site));
    else if (site)
        fputs(site, row->out);
    putc('\n', row->out);
    row->length = 0;
}
