#include "generate/line.h"

#include "base/memory.h"

#include <csv.h>
#include <string.h>

void bc_line_text(bc_line *line, const char *text)
{
    char *end = line->text + line->length;
    while (*text)
        *end++ = *text++;
    *end++ = ',';
    line->length = (size_t)(end - line->text);
}

void bc_line_count(bc_line *line, long count)
{
    char digits[24] = "", *first = digits + sizeof digits - 1;
    do
        *--first = (char)('0' + count % 10);
    while (count /= 10);
    bc_line_text(line, first);
}

void bc_line_patient_id(bc_line *line, long number)
{
    bc_line_text(line, "synthetic");
    line->text[line->length - 1] = '-';
    bc_line_count(line, number);
}

void bc_line_day(bc_line *line, bc_day day)
{
    size_t slot = (uint32_t)day % BC_COUNT(line->recent);
    if (day <= line->as_of && (line->recent[slot].day != day || !line->recent[slot].date.text[0])) {
        line->recent[slot].day = day;
        line->recent[slot].date = bc_date_format(day);
    }
    bc_line_text(line, day <= line->as_of ? line->recent[slot].date.text : "");
}

void bc_line_time(bc_line *line, bc_day day, int minute)
{
    bc_line_day(line, day);
    if (day > line->as_of)
        return;
    line->text[line->length - 1] = ' ';
    bc_line_text(line, (char[]){(char)('0' + minute / 600), (char)('0' + minute / 60 % 10), ':',
                                (char)('0' + minute % 60 / 10), (char)('0' + minute % 10), '\0'});
}

void bc_line_end(bc_line *line)
{
    const char *site = line->site;
    fwrite(line->text, 1, line->length - (site ? 0 : 1), line->out);
    if (site && strpbrk(site, ",;|\"\t\r\n"))
        csv_fwrite(line->out, site, strlen(site));
    else if (site)
        fputs(site, line->out);
    putc('\n', line->out);
    line->length = 0;
}
