#include "hospital/outlook.h"

bool bc_outlook_parse_hours(const char *text, double shares[BC_HOURS])
{
    bc_strings words = bc_strings_split(text, ',');
    bool ok = words.count == BC_HOURS;
    double sum = 0;
    for (int hour = 0; ok && hour < BC_HOURS; hour++) {
        ok = bc_text_number(words.items[hour], &shares[hour]) && shares[hour] >= 0;
        sum += shares[hour];
    }
    for (int hour = 0; ok && hour < BC_HOURS; hour++)
        shares[hour] /= sum;
    bc_strings_free(&words);
    return ok && sum > 0 && isfinite(sum);
}
