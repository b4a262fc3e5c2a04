/* Prints the best schedule for the file `task` as a plan file. */

#include "check.h"

#include <ftsat.h>
#include <math.h>

int main(void) {
    ftsat_options *options = ftsat_options_new();
    ftsat_result *result;
    CHECK(ftsat_options_set(options, "optimal", "true") == FTSAT_OK);
    CHECK(ftsat_solve_files(NULL, "task", options, &result) == FTSAT_OK);
    size_t length;
    const char *name;
    double start, duration, makespan;
    CHECK(ftsat_result_length(result, &length) == FTSAT_OK);
    for (size_t position = 0; position < length; ++position) {
        CHECK(ftsat_result_action(result, position, &name) == FTSAT_OK);
        CHECK(ftsat_result_times(result, position, &start, &duration) == FTSAT_OK);
        printf("%f: (%s)", start, name);
        isnan(duration) ? printf("\n") : printf(" [%f]\n", duration);
    }
    CHECK(ftsat_result_times(result, length, &start, NULL) == FTSAT_INVALID_INPUT);
    CHECK(ftsat_result_makespan(result, &makespan) == FTSAT_OK && makespan == 36.506);
    ftsat_result_free(result);
    ftsat_options_free(options);
    return 0;
}
