/* Plans for `fine` by way of partial tasks, and prints the plan. Then lets a limit end the run for `p`. */

#include "check.h"

#include <ftsat.h>
#include <string.h>

int main(void) {
    ftsat_options *options = ftsat_options_new();
    ftsat_result *result;
    CHECK(ftsat_solve_files(NULL, "missing", options, &result) == FTSAT_INVALID_INPUT && !result);
    CHECK(ftsat_solve_files("d", NULL, options, &result) == FTSAT_INVALID_INPUT);

    CHECK(ftsat_options_set(options, "tune", "whole_actions:0+partial_actions:1") == FTSAT_OK);
    CHECK(ftsat_solve_files("d", "fine", options, &result) == FTSAT_OK);
    size_t length;
    const char *name;
    CHECK(ftsat_result_length(result, &length) == FTSAT_OK);
    for (size_t position = 0; position < length; ++position) {
        CHECK(ftsat_result_action(result, position, &name) == FTSAT_OK);
        printf("(%s)\n", name);
    }
    CHECK(ftsat_result_action(result, length, &name) == FTSAT_INVALID_INPUT && !ftsat_last_open_goal(0));
    ftsat_result_free(result);

    CHECK(ftsat_options_set(options, "tune", "none") == FTSAT_OK);
    CHECK(ftsat_options_set(options, "provers", "none") == FTSAT_OK);
    CHECK(ftsat_options_set(options, "max_time", "1") == FTSAT_OK);
    CHECK(ftsat_solve_files("d", "p", options, &result) == FTSAT_OUT_OF_TIME);
    CHECK(!strcmp(ftsat_last_open_goal(0), "done()") && !ftsat_last_open_goal(1));
    ftsat_options_free(options);
    return 0;
}
