/* Each unit test file defines bc_add_tests; the main() that runs them is shared. */
#pragma once

#include <check.h>

void bc_add_tests(TCase *tests);
