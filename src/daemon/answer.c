#include "daemon/answer.h"

#include <stdlib.h>
#include <string.h>

void bc_answer_open(bc_answer *answer, const json_t *params)
{
    *answer = (bc_answer){0};
    answer->as_text = bc_rpc_wants_text(params, &answer->format);
    answer->out = bc_or_die(open_memstream(&answer->printed, &answer->length));
}

json_t *bc_answer_take_lines(bc_strings *lines)
{
    json_t *array = json_array();
    for (int i = 0; i < lines->count; i++)
        json_array_append_new(array, bc_json_text(lines->items[i]));
    bc_strings_free(lines);
    return array;
}

/* The printed object on one line, with the failures as a further member if there are any. */
static char *as_result(char *printed, json_t *failures)
{
    for (char *c = printed; (c = strchr(c, '\n'));) /* in JSON, never within a string */
        *c = ' ';
    if (json_array_size(failures) == 0)
        return bc_strdup(bc_text_trim(printed));
    char *list = bc_json_take_text(json_incref(failures));
    char *result = bc_format("{\"failures\":%s%s%s", list, *printed ? "," : "}",
                             bc_text_trim(printed + (*printed != '\0')));
    free(list);
    return result;
}

char *bc_answer_close(bc_answer *answer)
{
    fclose(answer->out);
    json_t *warnings = bc_answer_take_lines(&answer->warnings),
           *failures = bc_answer_take_lines(&answer->failures);
    char *result = NULL;
    if (answer->length == 0 && json_array_size(failures) == 0)
        result = NULL;
    else if (answer->as_text)
        result =
            bc_json_take_text(json_pack("{s:o, s:O, s:O}", "output", bc_json_text(answer->printed),
                                        "warnings", warnings, "failures", failures));
    else
        result = as_result(answer->printed, failures);
    json_decref(failures);
    json_decref(warnings);
    free(answer->printed);
    return result;
}
