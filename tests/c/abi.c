#include "check.h"

#include <ftsat.h>
#include <pthread.h>
#include <string.h>

/* A coin that may land on either side, and a win that needs state 2. */
static ftsat_task *coin_task(void) {
    const uint32_t toss[] = {0}, win[] = {1}, goals[] = {3};
    const ftsat_transition tosses[] = {{0, 1}, {0, 2}}, wins[] = {{2, 3}};
    ftsat_builder *builder = ftsat_builder_new();
    ftsat_task *task;
    uint32_t index;
    OK(ftsat_builder_add_label(builder, "toss", 2, NULL));
    OK(ftsat_builder_add_label(builder, "win", 5, &index));
    CHECK(index == 1);
    OK(ftsat_builder_add_factor(builder, "coin", 4, 0, goals, 1, &index));
    OK(ftsat_builder_add_group(builder, index, toss, 1, tosses, 2));
    OK(ftsat_builder_add_group(builder, index, win, 1, wins, 1));
    OK(ftsat_builder_build(builder, &task));
    ftsat_builder_free(builder);
    return task;
}

struct heard {
    pthread_t thread;
    int lines, plans;
};

static void count_line(void *context, ftsat_log_level level, const char *line) {
    struct heard *heard = context;
    CHECK(pthread_equal(heard->thread, pthread_self()));
    heard->lines += level == FTSAT_LOG_NORMAL && strncmp(line, "Horizon: ", 9) == 0;
}

static void count_plan(void *context, const ftsat_result *result) {
    uint64_t cost;
    OK(ftsat_result_cost(result, &cost));
    ((struct heard *)context)->plans += cost == 7;
}

static bool always_stop(void *context) {
    (void)context;
    return true;
}

static void *gives_labels_and_states(void *task) {
    struct heard heard = {pthread_self(), 0, 0};
    ftsat_options *options = ftsat_options_new();
    ftsat_result *result;
    size_t length, horizon;
    uint32_t value;
    OK(ftsat_options_set(options, "preset", "paper"));
    OK(ftsat_options_set(options, "transform", "none"));
    OK(ftsat_options_set(options, "schedule", "one_by_one"));
    OK(ftsat_options_set_log_callback(options, count_line, &heard));
    OK(ftsat_options_set_plan_callback(options, count_plan, &heard));
    OK(ftsat_solve(task, options, &result));
    ftsat_options_free(options);
    CHECK(heard.lines == 1 && heard.plans == 1);
    OK(ftsat_result_length(result, &length));
    OK(ftsat_result_horizon(result, &horizon));
    CHECK(length == 2 && horizon == 2);
    OK(ftsat_result_label(result, 1, &value));
    CHECK(value == 1);
    OK(ftsat_result_state(result, 1, 0, &value));
    CHECK(value == 2);
    REFUSED(ftsat_result_label(result, 2, &value));
    REFUSED(ftsat_result_state(result, 3, 0, &value));
    REFUSED(ftsat_result_state(result, 0, 1, &value));
    REFUSED(ftsat_result_length(result, NULL));
    ftsat_result_free(result);
    return NULL;
}

static void ends_without_a_plan(const ftsat_task *task, const char *name, const char *value, ftsat_status status) {
    ftsat_options *options = ftsat_options_new();
    ftsat_result *result = (ftsat_result *)options;
    OK(name ? ftsat_options_set(options, name, value) : ftsat_options_set_stop_callback(options, always_stop, NULL));
    CHECK(ftsat_solve(task, options, &result) == status && result == NULL);
    ftsat_options_free(options);
}

static void gives_answers_as_data(const ftsat_task *task) {
    ftsat_options *options = ftsat_options_new();
    ftsat_result *result;
    const char *name;
    uint64_t number;
    size_t steps;
    OK(ftsat_options_set(options, "transform", "none"));
    OK(ftsat_options_set(options, "strategies", "horizons_sequential"));
    OK(ftsat_options_set(options, "anytime", "true"));
    OK(ftsat_solve(task, options, &result));
    OK(ftsat_result_found_by(result, &name));
    CHECK(strcmp(name, "horizons") == 0);
    OK(ftsat_result_proved_by(result, &name));
    CHECK(strcmp(name, "lower_bound") == 0);
    OK(ftsat_result_lower_bound(result, &number));
    CHECK(number == 7);
    OK(ftsat_result_work(result, &number));
    CHECK(number > 0);
    ftsat_result_free(result);

    OK(ftsat_options_set(options, "max_horizon", "1"));
    CHECK(ftsat_solve(task, options, &result) == FTSAT_NO_PLAN_WITHIN_BOUNDS);
    CHECK(strcmp(ftsat_last_proved_by(), "horizons") == 0 && !ftsat_last_clashing_goal(0));
    CHECK(ftsat_last_refuted_horizon(&steps) && steps == 1 && !ftsat_last_refuted_bound(NULL));
    ftsat_options_free(options);

    ends_without_a_plan(task, "bound", "7", FTSAT_NO_PLAN_WITHIN_BOUNDS);
    CHECK(ftsat_last_refuted_bound(&number) && number == 7 && !ftsat_last_refuted_horizon(NULL));
    ends_without_a_plan(task, "max_time", "0", FTSAT_OUT_OF_TIME);
    CHECK(!ftsat_last_proved_by() && !ftsat_last_refuted_bound(NULL));
}

static void refuses_misuse(const ftsat_task *task) {
    const uint32_t zero[] = {0}, nine[] = {9};
    const ftsat_transition outside[] = {{0, 9}};
    ftsat_builder *builder = ftsat_builder_new();
    ftsat_options *options = ftsat_options_new();
    ftsat_task *built;
    ftsat_result *result;
    ftsat_option_kind kind;
    size_t length;
    REFUSED(ftsat_builder_add_label(NULL, "a", 1, NULL));
    REFUSED(ftsat_builder_add_label(builder, NULL, 1, NULL));
    REFUSED(ftsat_builder_add_label(builder, "\xff", 1, NULL));
    REFUSED(ftsat_builder_add_factor(builder, "f", 0, 0, NULL, 0, NULL));
    REFUSED(ftsat_builder_add_factor(builder, "f", 2, 2, zero, 1, NULL));
    REFUSED(ftsat_builder_add_factor(builder, "f", 2, 0, NULL, 1, NULL));
    REFUSED(ftsat_builder_add_factor(builder, "f", 2, 0, zero, (size_t)-1, NULL));
    REFUSED(ftsat_builder_add_group(builder, 0, NULL, 0, NULL, 0));
    OK(ftsat_builder_add_label(builder, "a", 1, NULL));
    OK(ftsat_builder_add_factor(builder, "f", 2, 0, zero, 1, NULL));
    REFUSED(ftsat_builder_add_group(builder, 0, nine, 1, NULL, 0));
    REFUSED(ftsat_builder_add_group(builder, 0, zero, 1, outside, 1));
    OK(ftsat_builder_add_group(builder, 0, zero, 1, NULL, 0));
    REFUSED(ftsat_builder_add_group(builder, 0, zero, 1, NULL, 0));
    REFUSED(ftsat_builder_build(builder, NULL));
    OK(ftsat_builder_build(builder, &built));
    ftsat_task_free(built);
    REFUSED(ftsat_builder_build(builder, &built));
    REFUSED(ftsat_builder_add_label(builder, "late", 1, NULL));
    REFUSED(ftsat_options_set(options, "no_such", "1"));
    REFUSED(ftsat_options_set(options, "threads", NULL));
    REFUSED(ftsat_options_set_log_callback(NULL, NULL, NULL));
    REFUSED(ftsat_option_get_kind(ftsat_option_count(), &kind));
    REFUSED(ftsat_solve(NULL, options, &result));
    REFUSED(ftsat_solve(task, NULL, &result));
    REFUSED(ftsat_solve(task, options, NULL));
    REFUSED(ftsat_result_length(NULL, &length));
    OK(ftsat_options_set(options, "parallelism", "chains"));
    OK(ftsat_options_set(options, "self_loops", "false"));
    REFUSED(ftsat_options_check(options));
    CHECK(!ftsat_option_name(ftsat_option_count()) && !ftsat_option_help(999) && !ftsat_option_choice(0, 999));
    ftsat_builder_free(builder);
    ftsat_options_free(options);
    ftsat_builder_free(NULL);
    ftsat_sas_builder_free(NULL);
    ftsat_task_free(NULL);
    ftsat_options_free(NULL);
    ftsat_result_free(NULL);
}

static void builds_from_operators(void) {
    const ftsat_fact off = {0, 0}, on = {0, 1}, other = {1, 0}, outside = {0, 2};
    ftsat_sas_builder *builder = ftsat_sas_builder_new();
    ftsat_task *task;
    OK(ftsat_sas_builder_add_variable(builder, "lamp", 2, 0, NULL));
    OK(ftsat_sas_builder_add_variable(builder, "other", 2, 0, NULL));
    OK(ftsat_sas_builder_add_goal(builder, on));
    REFUSED(ftsat_sas_builder_add_goal(builder, outside));
    REFUSED(ftsat_sas_builder_add_precondition(builder, off));
    OK(ftsat_sas_builder_add_operator(builder, "switch off", 1, NULL));
    OK(ftsat_sas_builder_add_effect(builder, off, &on, 1));
    OK(ftsat_sas_builder_add_effect(builder, off, &other, 1));
    const ftsat_fact derived = {2, 1}, underived = {2, 0};
    OK(ftsat_sas_builder_add_derived_variable(builder, "derived", 2, 0, 0, NULL));
    OK(ftsat_sas_builder_add_axiom(builder, derived, &on, 1));
    REFUSED(ftsat_sas_builder_add_axiom(builder, derived, &underived, 1));
    REFUSED(ftsat_sas_builder_add_axiom(builder, on, &derived, 1));
    REFUSED(ftsat_sas_builder_add_axiom(builder, derived, NULL, 1));
    const ftsat_fact false_group[] = {on, derived}, unknown = {7, 0};
    OK(ftsat_sas_builder_add_mutex_group(builder, false_group, 2));
    REFUSED(ftsat_sas_builder_add_mutex_group(builder, &unknown, 1));
    REFUSED(ftsat_sas_builder_add_mutex_group(builder, NULL, 1));
    REFUSED(ftsat_sas_builder_add_effect(builder, derived, NULL, 0));
    CHECK(strstr(ftsat_last_error(), "switch off"));
    OK(ftsat_sas_builder_build(builder, &task));
    REFUSED(ftsat_sas_builder_add_goal(builder, on));
    ends_without_a_plan(task, "preset", "auto", FTSAT_UNSOLVABLE);
    CHECK(strcmp(ftsat_last_clashing_goal(0), "lamp = 1") == 0 && !ftsat_last_clashing_goal(1));
    ftsat_sas_builder_free(builder);
    ftsat_task_free(task);
}

int main(void) {
    ftsat_task *task = coin_task();
    pthread_t threads[8];
    CHECK(strchr(ftsat_version(), '.'));
    for (int index = 0; index < 8; ++index)
        CHECK(pthread_create(&threads[index], NULL, gives_labels_and_states, task) == 0);
    for (int index = 0; index < 8; ++index)
        CHECK(pthread_join(threads[index], NULL) == 0);
    gives_answers_as_data(task);
    ends_without_a_plan(task, "max_memory", "1", FTSAT_OUT_OF_MEMORY);
    ends_without_a_plan(task, NULL, NULL, FTSAT_STOPPED);
    refuses_misuse(task);
    builds_from_operators();
    ftsat_task_free(task);
    puts("all checks passed");
    return 0;
}
