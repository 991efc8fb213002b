#include "report/page/html.h"

#include <assert.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>

static void print_escaped(FILE *out, const char *text)
{
    for (; *text; text++)
        if (strchr("<>&\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc((unsigned char)*text < ' ' && *text != '\n' ? ' ' : *text, out);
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
    bc_html(out, "<td class=\"band%s%s\"><b>%.0f</b> <span>%s</span></td>", *classes ? " " : "",
            classes, band.p50, bc_words_range(band).text);
}

enum { UNSET, LOW, WATCH, HIGH, OVER };

static const bc_alert alerts[] = {
    [UNSET] = {"unset", "", "Beds not set", false}, [LOW] = {"low", "○", "Low risk", false},
    [WATCH] = {"watch", "◆", "Watch", false},       [HIGH] = {"high", "▲", "High risk", true},
    [OVER] = {"high", "■", "Over now", true},
};

/* By the percentage as it is shown, so that two cells that read alike look alike. */
static const bc_alert *alert_at(double chance)
{
    double percent = round(bc_chance_millionths(chance) / 1e4);
    return &alerts[isnan(chance) ? UNSET : percent >= 50 ? HIGH : percent >= 10 ? WATCH : LOW];
}

const bc_alert *bc_alert_of(const bc_run *run, bc_class unit)
{
    return bc_unit_is_over(run, unit) ? &alerts[OVER] : alert_at(bc_unit_risk(run, unit));
}

void bc_html_risk_cell(FILE *out, const bc_run *run, bc_class unit)
{
    const bc_alert *alert = bc_alert_of(run, unit);
    if (alert == &alerts[UNSET])
        bc_html(out, "<td>–</td>");
    else
        bc_html(out, "<td class=\"%s\">%s <i aria-hidden=\"true\">%s</i></td>", alert->class_name,
                bc_words_risk(run, unit).text, alert->mark);
}

void bc_html_chance_cell(FILE *out, const char *classes, const bc_run *run, double chance)
{
    bc_html(out, "<td class=\"%s %s\">%s</td>", alert_at(chance)->class_name, classes,
            bc_words_chance(run, chance).text);
}
