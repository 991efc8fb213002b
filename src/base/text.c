#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *reserve(bc_buffer *buffer, size_t more)
{
    if (!buffer->data || buffer->length + more >= buffer->capacity) {
        buffer->capacity = 2 * buffer->length + more + 1;
        buffer->data = bc_resize(buffer->data, buffer->capacity, 1);
    }
    return buffer->data + buffer->length;
}

void bc_buffer_add(bc_buffer *buffer, const void *bytes, size_t length)
{
    char *end = reserve(buffer, length);
    if (length)
        memcpy(end, bytes, length);
    end[length] = '\0';
    buffer->length += length;
}

static void add_formatted(bc_buffer *buffer, const char *format, va_list args) BC_PRINTF(2, 0);
static void add_formatted(bc_buffer *buffer, const char *format, va_list args)
{
    va_list again;
    va_copy(again, args);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length >= 0) {
        vsnprintf(reserve(buffer, (size_t)length), (size_t)length + 1, format, args);
        buffer->length += (size_t)length;
    }
}

void bc_buffer_printf(bc_buffer *buffer, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    add_formatted(buffer, format, args);
    va_end(args);
}

char *bc_buffer_take(bc_buffer *buffer)
{
    char *text = buffer->data ? buffer->data : bc_strdup("");
    *buffer = (bc_buffer){0};
    return text;
}

void bc_strings_add(bc_strings *list, const char *format, ...)
{
    bc_buffer text = {0};
    va_list args;
    va_start(args, format);
    add_formatted(&text, format, args);
    va_end(args);
    *BC_APPEND(list->items, list->count) = bc_buffer_take(&text);
}

int bc_strings_find(const bc_strings *list, const char *text)
{
    for (int i = 0; i < list->count; i++)
        if (strcmp(list->items[i], text) == 0)
            return i;
    return -1;
}

bc_strings bc_strings_split(const char *text, char separator)
{
    bc_strings list = {0};
    char *copy = bc_strdup(text ? text : ""), *rest = copy;
    while (rest) {
        const char *piece = bc_text_trim(strsep(&rest, (char[]){separator, '\0'}));
        if (*piece)
            bc_strings_add(&list, "%s", piece);
    }
    free(copy);
    return list;
}

void bc_strings_free(bc_strings *list)
{
    for (int i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
    *list = (bc_strings){0};
}

char *bc_text_trim(char *text)
{
    while (isspace((unsigned char)*text))
        text++;
    char *end = text + strlen(text);
    while (end > text && isspace((unsigned char)end[-1]))
        end--;
    *end = '\0';
    return text;
}

bool bc_text_number(const char *text, double *number)
{
    char *end = NULL;
    *number = strtod(text, &end);
    return end != text && !*end && isfinite(*number) && !strpbrk(text, "xX");
}

int bc_text_distance(const char *a, const char *b)
{
    int length = (int)strlen(b);
    int *row = bc_alloc((size_t)length + 1, sizeof *row);
    for (int j = 0; j <= length; j++)
        row[j] = j;
    for (; *a; a++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            int swap = diagonal + (tolower((unsigned char)*a) != tolower((unsigned char)b[j - 1]));
            diagonal = row[j];
            row[j] = BC_MIN(swap, 1 + BC_MIN(row[j], row[j - 1]));
        }
    }
    int distance = row[length];
    free(row);
    return distance;
}
