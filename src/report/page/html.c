#include "report/page/html.h"

#include "base/utf8.h"

#include <assert.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static void print_escaped(FILE *out, const char *text)
{
    char *valid = bc_utf8_for_markup(text);
    for (const char *next = valid; *next; next++)
        if (strchr("<>&\"'", *next))
            fprintf(out, "&#%d;", *next);
        else
            fputc(*next, out);
    free(valid);
}

void bc_html(FILE *out, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    for (; *format; format++) {
        if (*format != '%' || *++format == '%') {
            fputc(*format, out);
        } else if (*format == 's') {
            print_escaped(out, va_arg(args, const char *));
        } else if (*format == 'd') {
            fprintf(out, "%d", va_arg(args, int));
        } else {
            assert(format[0] == '.' && format[2] == 'f');
            fprintf(out, "%.*f", format[1] - '0', va_arg(args, double));
            format += 2;
        }
    }
    va_end(args);
}

void bc_html_band_cell(FILE *out, const char *classes, bc_band band)
{
    bc_html(out, "<td class=\"band%s%s\"><b>%s</b> <span>%s</span></td>", *classes ? " " : "",
            classes, bc_words_figure(band.p50).text, bc_words_range(band).text);
}

enum { UNSET, LOW, WATCH, HIGH, OVER };

static const bc_alert alerts[] = {
    [UNSET] = {"unset", "", "Beds not set", false}, [LOW] = {"low", "○", "Low risk", false},
    [WATCH] = {"watch", "◆", "Watch", false},       [HIGH] = {"high", "▲", "High risk", true},
    [OVER] = {"high", "■", "Over now", true},
};

/* By the percentage as it is shown, so that two cells that read alike look alike. */
const bc_alert *bc_alert_at(double chance)
{
    double percent = round(bc_chance_millionths(chance) / 1e4);
    return &alerts[isnan(chance) ? UNSET : percent >= 50 ? HIGH : percent >= 10 ? WATCH : LOW];
}

const bc_alert *bc_alert_of(const bc_area *area)
{
    return bc_area_is_over(area) ? &alerts[OVER] : bc_alert_at(bc_area_risk(area));
}

void bc_html_risk_cell(FILE *out, const bc_area *area)
{
    const bc_alert *alert = bc_alert_of(area);
    if (alert == &alerts[UNSET])
        bc_html(out, "<td>–</td>");
    else
        bc_html(out, "<td class=\"%s\">%s <i aria-hidden=\"true\">%s</i></td>", alert->class_name,
                bc_words_risk(area).text, alert->mark);
}

void bc_html_chance_cell(FILE *out, const char *classes, const bc_run *run, double chance)
{
    bc_html(out, "<td class=\"%s %s\">%s</td>", bc_alert_at(chance)->class_name, classes,
            bc_words_chance(run, chance).text);
}

bc_words bc_html_anchor(const bc_area *unit)
{
    return bc_words_format("unit-%.0f-%d", (double)unit->run->id, unit->number);
}
