#include "suite.h"

#include <gsl/gsl_errno.h>
#include <libgen.h>

int main(int argc, char **argv)
{
    (void)argc;
    gsl_set_error_handler_off();
    Suite *suite = suite_create(basename(argv[0]));
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, 120);
    bc_add_tests(tests);
    suite_add_tcase(suite, tests);

    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed != 0;
}
