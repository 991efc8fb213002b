/* Numbers with either decimal mark, and with thousands separators. */
#pragma once

#include <stdbool.h>

/* Reads the whole text as a number whose decimal mark is `mark`, '.' or ','. */
bool bc_number_parse(const char *text, char mark, double *number);

/* What a file's numbers say of its decimal mark. A zeroed one is empty and valid. */
typedef struct {
    int point, comma; /* numbers that can be read with only that mark */
    /* Counts such as 1,234 or 1.234, which can be read with either. */
    int doubtful_points, doubtful_commas, doubtful_line;
    bool grouped; /* a count shows that three decimals are not this file's way */
} bc_number_evidence;

/* `is_count` if the number has to be whole. */
void bc_number_evidence_add(bc_number_evidence *evidence, const char *text, bool is_count,
                            int line);
/* The decimal mark, or 0 if it stays ambiguous. */
char bc_number_evidence_decide(const bc_number_evidence *evidence);
