/* Reads PDDL from `domain` and `problem`. Then plans the file `task`, and prints the names of the labels. */

#include "check.h"

#include <ftsat.h>
#include <string.h>

int main(void) {
    ftsat_task *task;
    const char *name;
    CHECK(ftsat_task_read("missing", NULL, &task) == FTSAT_INVALID_INPUT && !task);
    CHECK(strstr(ftsat_last_error(), "cannot read missing"));
    CHECK(ftsat_task_read(NULL, NULL, &task) == FTSAT_INVALID_INPUT);

    CHECK(ftsat_task_read_pddl("problem", "domain", NULL, &task) == FTSAT_INVALID_PDDL && !task);
    CHECK(ftsat_task_read_pddl("domain", NULL, NULL, &task) == FTSAT_INVALID_INPUT);
    CHECK(ftsat_task_read_pddl("domain", "problem", NULL, &task) == FTSAT_OK);
    CHECK(ftsat_task_label_name(task, 0, &name) == FTSAT_OK && !strcmp(name, "go"));
    ftsat_task_free(task);

    ftsat_options *options = ftsat_options_new();
    CHECK(ftsat_options_set(options, "anytime", "true") == FTSAT_OK);
    CHECK(ftsat_task_read("task", options, &task) == FTSAT_OK);
    size_t labels, factors, length;
    CHECK(ftsat_task_label_count(task, &labels) == FTSAT_OK && labels == 2);
    CHECK(ftsat_task_factor_count(task, &factors) == FTSAT_OK && factors == 2);
    CHECK(ftsat_task_label_name(task, 2, &name) == FTSAT_INVALID_INPUT);

    ftsat_result *result;
    bool optimal;
    CHECK(ftsat_solve(task, options, &result) == FTSAT_OK);
    CHECK(ftsat_result_is_optimal(result, &optimal) == FTSAT_OK && optimal);
    CHECK(ftsat_result_length(result, &length) == FTSAT_OK);
    for (size_t position = 0; position < length; ++position) {
        uint32_t label;
        CHECK(ftsat_result_label(result, position, &label) == FTSAT_OK);
        CHECK(ftsat_task_label_name(task, label, &name) == FTSAT_OK);
        puts(name);
    }
    ftsat_result_free(result);
    ftsat_options_free(options);
    ftsat_task_free(task);
    return 0;
}
