/* Prints the preferences that the best plan for the file `task` violates. */

#include "check.h"

#include <ftsat.h>

int main(void) {
    ftsat_options *options = ftsat_options_new();
    ftsat_result *result;
    CHECK(ftsat_options_set(options, "optimal", "true") == FTSAT_OK);
    CHECK(ftsat_solve_files(NULL, "task", options, &result) == FTSAT_OK);
    const char *name;
    uint64_t count;
    for (size_t position = 0;; ++position) {
        CHECK(ftsat_result_violation(result, position, &name, &count) == FTSAT_OK);
        if (name == NULL) {
            break;
        }
        printf("%s %d\n", name, (int)count);
    }
    CHECK(ftsat_result_violation(result, 0, &name, NULL) == FTSAT_OK);
    CHECK(ftsat_result_violation(result, 0, NULL, &count) == FTSAT_INVALID_INPUT);
    ftsat_result_free(result);
    ftsat_options_free(options);
    return 0;
}
