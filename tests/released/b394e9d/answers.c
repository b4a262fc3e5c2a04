/* For the PDDL files `d` and `p`, with two coats, two hooks and one more goal that nothing adds; and `fine`, without that goal. */

#include "check.h"

#include <ftsat.h>
#include <string.h>

static void take_partial_plan(void *is_best, const ftsat_partial_plan *partial) {
    const ftsat_result *result;
    const char *text;
    uint64_t lost;
    size_t length;
    OK(ftsat_partial_plan_is_best(partial, is_best));
    if (!*(bool *)is_best)
        return;
    OK(ftsat_partial_plan_result(partial, &result));
    CHECK(ftsat_result_length(result, &length) == FTSAT_OK && length == 2);
    CHECK(ftsat_partial_plan_lost_weight(partial, &lost) == FTSAT_OK && lost == 1);
    CHECK(ftsat_partial_plan_unreached_goal(partial, 0, &text) == FTSAT_OK && !strcmp(text, "wired()"));
    CHECK(ftsat_partial_plan_unreached_goal(partial, 1, &text) == FTSAT_OK && !text);
    CHECK(ftsat_partial_plan_header(partial, &text) == FTSAT_OK && strstr(text, "; Unreached goal: wired()\n"));
}

static void count_plan(void *count, const ftsat_result *result) {
    *(int *)count += result != NULL;
}

static void explain_and_reach_the_rest(void) {
    ftsat_options *options = ftsat_options_new();
    ftsat_task *task;
    ftsat_result *result;
    const char *needed_by, *condition;
    OK(ftsat_task_read_pddl("d", "p", options, &task));
    CHECK(ftsat_solve(task, options, &result) == FTSAT_UNSOLVABLE && !strcmp(ftsat_last_minimality(), "smallest"));
    CHECK(ftsat_last_chain_link(0, &needed_by, NULL, &condition) && !ftsat_last_chain_link(1, NULL, NULL, NULL));
    CHECK(!strcmp(needed_by, "the goal") && !strcmp(condition, "(wired)") && strstr(ftsat_last_chain_cause(), "no action adds"));
    CHECK(!strcmp(ftsat_last_chain_suspect(0), "(wired)") && !ftsat_last_chain_suspect(1));

    bool is_best = false;
    OK(ftsat_options_set(options, "soft_goals", "true"));
    OK(ftsat_options_set_partial_plan_callback(options, take_partial_plan, &is_best));
    REFUSED(ftsat_solve(task, options, &result));
    ftsat_task_free(task);
    OK(ftsat_task_read_pddl("d", "p", options, &task));
    CHECK(ftsat_solve(task, options, &result) == FTSAT_UNSOLVABLE && !result && is_best);
    ftsat_task_free(task);
    ftsat_options_free(options);
}

static void repair_and_vary(void) {
    ftsat_options *options = ftsat_options_new();
    ftsat_task *task;
    ftsat_result *result;
    int count = 0;
    bool no_more;
    size_t kept, added, dropped;
    OK(ftsat_task_read_pddl("d", "fine", options, &task));
    OK(ftsat_options_set(options, "plans", "5"));
    OK(ftsat_options_set(options, "from_plan", "half"));
    OK(ftsat_options_set_plan_callback(options, count_plan, &count));
    OK(ftsat_solve(task, options, &result));
    CHECK(ftsat_result_no_more_plans(result, &no_more) == FTSAT_OK && no_more && count == 2);
    CHECK(ftsat_result_changes(result, &kept, &added, &dropped) == FTSAT_OK && kept == 1 && added == 1 && dropped == 0);
    ftsat_result_free(result);
    ftsat_task_free(task);
    ftsat_options_free(options);
}

int main(void) {
    char *json;
    explain_and_reach_the_rest();
    repair_and_vary();
    REFUSED(ftsat_trace("d", "p", "missing", NULL, &json));
    OK(ftsat_trace("d", "p", "half", NULL, &json));
    puts(json);
    ftsat_text_free(json);
    return 0;
}
