#include <ftsat.h>
#include <stdio.h>
#include <stdlib.h>

static void check(ftsat_status status) {
    if (status != FTSAT_OK) {
        fprintf(stderr, "%s\n", ftsat_last_error());
        exit(status);
    }
}

int main(void) {
    const char *names[] = {"unlock", "open"};
    const uint32_t open_door = 2;
    uint32_t door;

    /* A door is locked (0), closed (1) or open (2). Label i leads from state i to state i + 1. */
    ftsat_builder *builder = ftsat_builder_new();
    check(ftsat_builder_add_factor(builder, "door", 3, 0, &open_door, 1, &door));
    for (uint32_t i = 0; i < 2; ++i) {
        const ftsat_transition transition = {i, i + 1};
        uint32_t label;
        check(ftsat_builder_add_label(builder, names[i], 1, &label));
        check(ftsat_builder_add_group(builder, door, &label, 1, &transition, 1));
    }
    ftsat_task *task;
    check(ftsat_builder_build(builder, &task));
    ftsat_builder_free(builder);

    ftsat_options *options = ftsat_options_new();
    check(ftsat_options_set(options, "max_time", "60"));
    ftsat_result *result;
    check(ftsat_solve(task, options, &result));

    size_t length;
    check(ftsat_result_length(result, &length));
    for (size_t position = 0; position < length; ++position) {
        uint32_t label, state;
        check(ftsat_result_label(result, position, &label));
        check(ftsat_result_state(result, position + 1, door, &state));
        printf("%s leads to state %u\n", names[label], (unsigned)state);
    }

    ftsat_result_free(result);
    ftsat_options_free(options);
    ftsat_task_free(task);
    return 0;
}
