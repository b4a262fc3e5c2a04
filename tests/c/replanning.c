/* Plans for the file `task`, takes a step, moves a drone and plans again. Prints the problem that this leaves. */

#include "check.h"

#include <ftsat.h>
#include <string.h>

static size_t length_of_a_plan(ftsat_planner *planner, const ftsat_options *options) {
    ftsat_result *result;
    size_t length;
    CHECK(ftsat_planner_solve(planner, options, &result) == FTSAT_OK);
    CHECK(ftsat_result_length(result, &length) == FTSAT_OK);
    ftsat_result_free(result);
    return length;
}

int main(void) {
    ftsat_options *options = ftsat_options_new();
    ftsat_planner *planner;
    CHECK(ftsat_planner_new(NULL, "missing", NULL, &planner) == FTSAT_INVALID_INPUT && planner == NULL);
    CHECK(ftsat_planner_new(NULL, "task", NULL, &planner) == FTSAT_OK);
    size_t first = length_of_a_plan(planner, options);
    CHECK(ftsat_planner_advance(planner, "(lift wasp books depot)") == FTSAT_OK);
    CHECK(ftsat_planner_advance(planner, "(lift wasp books depot)") == FTSAT_INVALID_INPUT);
    CHECK(length_of_a_plan(planner, options) == first - 1);
    ftsat_change typo[] = {{FTSAT_REMOVE_FACT, "(above moth clinic)"}, {FTSAT_ADD_FACT, "(above moth shcool)"}};
    CHECK(ftsat_planner_change(planner, typo, 2) == FTSAT_INVALID_INPUT);
    CHECK(strstr(ftsat_last_error(), "did you mean 'school'?") != NULL);
    ftsat_change unknown = {6, "(above moth school)"};
    CHECK(ftsat_planner_change(planner, &unknown, 1) == FTSAT_INVALID_INPUT);
    CHECK(length_of_a_plan(planner, options) == first - 1);
    ftsat_change move[] = {typo[0], {FTSAT_ADD_FACT, "(above moth school)"}};
    CHECK(ftsat_planner_change(planner, move, 2) == FTSAT_OK);
    CHECK(length_of_a_plan(planner, options) > first - 1);
    const char *problem;
    CHECK(ftsat_planner_problem(planner, &problem) == FTSAT_OK);
    puts(problem);
    ftsat_planner_free(planner);
    ftsat_planner_free(NULL);
    ftsat_options_free(options);
    return 0;
}
