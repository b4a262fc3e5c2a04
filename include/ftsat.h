/* ftsat: a SAT-based planner for factored transition systems. GPL-3.0-or-later.
 *
 * Every pointer is null or valid; a null pointer where a value is needed gives FTSAT_INVALID_INPUT. Text is UTF-8.
 * ftsat copies what it is given. Separate handles may be used from separate threads.
 *
 * Generated from src/ffi. To update it, run FTSAT_UPDATE=1 cargo test --release generated. */

#ifndef FTSAT_H
#define FTSAT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/**
 * How a call ended. The values below 100 are Fast Downward's exit codes.
 */
typedef enum ftsat_status {
  /**
   * Success; from `ftsat_solve`, a plan.
   */
  FTSAT_OK = 0,
  /**
   * The task is proved to have no plan.
   */
  FTSAT_UNSOLVABLE = 11,
  /**
   * There is no plan within `max_horizon` or `bound`.
   */
  FTSAT_NO_PLAN_WITHIN_BOUNDS = 12,
  /**
   * No formula fits in memory.
   */
  FTSAT_OUT_OF_MEMORY = 22,
  /**
   * `max_time` has passed.
   */
  FTSAT_OUT_OF_TIME = 23,
  /**
   * PDDL that is faulty, or beyond classical planning.
   */
  FTSAT_INVALID_PDDL = 31,
  /**
   * A fault in ftsat.
   */
  FTSAT_INTERNAL_ERROR = 32,
  /**
   * A bad task or option, a null pointer, an index out of range, a call out of order, or text that is not UTF-8.
   */
  FTSAT_INVALID_INPUT = 33,
  /**
   * An option is not for this task, such as `certificate` for one with time.
   */
  FTSAT_UNSUPPORTED = 34,
  /**
   * The stop callback ended the run.
   */
  FTSAT_STOPPED = 100,
  /**
   * The strategies that the option `strategies` names have nothing left to try. A plan may exist.
   */
  FTSAT_GAVE_UP = 101,
} ftsat_status;

/**
 * The type of an option's value. Any value is set as text. Later versions may add kinds.
 */
typedef enum ftsat_option_kind {
  /**
   * "true" or "false".
   */
  FTSAT_OPTION_BOOLEAN = 0,
  /**
   * A whole number; a limit also takes "infinity".
   */
  FTSAT_OPTION_INTEGER = 1,
  /**
   * A decimal number; a limit also takes "infinity".
   */
  FTSAT_OPTION_REAL = 2,
  /**
   * One of the words that `ftsat_option_choice` lists.
   */
  FTSAT_OPTION_CHOICE = 3,
  /**
   * The path of a file, whose case and spaces are kept; or "none".
   */
  FTSAT_OPTION_PATH = 4,
  /**
   * Text of a form that its help describes.
   */
  FTSAT_OPTION_TEXT = 5,
} ftsat_option_kind;

/**
 * How much a line of the log matters. Later versions may add levels; ignore those you do not know.
 */
typedef enum ftsat_log_level {
  /**
   * Phases and results.
   */
  FTSAT_LOG_NORMAL = 0,
  /**
   * Each formula.
   */
  FTSAT_LOG_VERBOSE = 1,
  /**
   * What the run is doing now, a few times a second; each such line replaces the one before.
   */
  FTSAT_LOG_STATUS = 2,
} ftsat_log_level;

/**
 * What the text of an `ftsat_change` is.
 */
typedef enum ftsat_change_kind {
  /**
   * As in `:init`. `(= (fuel van) 3)` takes the place of any earlier value.
   */
  FTSAT_ADD_FACT = 0,
  /**
   * It need not hold. `(fuel van)` leaves that function without a value.
   */
  FTSAT_REMOVE_FACT = 1,
  /**
   * One more member of the `and` in `:goal`.
   */
  FTSAT_ADD_GOAL = 2,
  /**
   * One of those members.
   */
  FTSAT_REMOVE_GOAL = 3,
  /**
   * As in `:objects`, such as `van - truck`.
   */
  FTSAT_ADD_OBJECT = 4,
  /**
   * By its name. The facts and goals that name it go too.
   */
  FTSAT_REMOVE_OBJECT = 5,
} ftsat_change_kind;

/**
 * Builds a task from labels, factors and label groups. A call that fails changes nothing.
 */
typedef struct ftsat_builder ftsat_builder;

/**
 * The options and callbacks of a run.
 */
typedef struct ftsat_options ftsat_options;

/**
 * What `soft_goals` gives where it has no plan for all goals.
 */
typedef struct ftsat_partial_plan ftsat_partial_plan;

/**
 * Keeps a PDDL task and its last plan. Only one thread may use it at a time, and no callback.
 */
typedef struct ftsat_planner ftsat_planner;

/**
 * A plan: its labels, and the states along it.
 */
typedef struct ftsat_result ftsat_result;

/**
 * Builds a task from a SAS+ task: each variable becomes a factor and each operator a label, with the same number.
 * It needs no table of variables times operators. A call that fails changes nothing.
 */
typedef struct ftsat_sas_builder ftsat_sas_builder;

/**
 * A checked task. It never changes, so any number of threads may solve it at once.
 */
typedef struct ftsat_task ftsat_task;

/**
 * A transition between two states of a factor.
 */
typedef struct ftsat_transition {
  uint32_t source;
  uint32_t target;
} ftsat_transition;

/**
 * Gets the process's peak memory in KiB after an allocation has failed inside ftsat, and returns the exit code with
 * which the process then ends. It may come on any thread, and must not allocate.
 */
typedef int (*ftsat_out_of_memory_callback)(uint64_t peak_memory_kib);

/**
 * A change to the problem of a planner.
 */
typedef struct ftsat_change {
  /**
   * An `ftsat_change_kind`.
   */
  uint32_t kind;
  /**
   * PDDL.
   */
  const char *text;
} ftsat_change;

/**
 * A variable with one of its values.
 */
typedef struct ftsat_fact {
  uint32_t variable;
  uint32_t value;
} ftsat_fact;

/**
 * Gets a line of the log, without its newline. The line is valid during the call.
 */
typedef void (*ftsat_log_callback)(void *context, enum ftsat_log_level level, const char *line);

/**
 * Asked every few milliseconds; true ends the run.
 */
typedef bool (*ftsat_stop_callback)(void *context);

/**
 * Gets each plan that is cheaper than any before it, or with `plans` each of those. The result is valid during the call, and is not to be freed.
 */
typedef void (*ftsat_plan_callback)(void *context, const struct ftsat_result *result);

/**
 * Gets each partial plan of `soft_goals` that loses less than any before it. The last one may come again, cheaper and proved
 * best. It is valid during the call, and is not to be freed.
 */
typedef void (*ftsat_partial_plan_callback)(void *context, const struct ftsat_partial_plan *partial);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * An empty builder. Free it with `ftsat_builder_free`.
 */
struct ftsat_builder *ftsat_builder_new(void);

/**
 * Adds a label. Labels are numbered from 0; the number goes to `label` unless that is null.
 */
enum ftsat_status ftsat_builder_add_label(struct ftsat_builder *builder,
                                          const char *name,
                                          uint32_t cost,
                                          uint32_t *label);

/**
 * Adds a factor with the states 0 to `state_count` - 1. Factors are numbered from 0; the number goes to `factor`
 * unless that is null.
 */
enum ftsat_status ftsat_builder_add_factor(struct ftsat_builder *builder,
                                           const char *name,
                                           uint32_t state_count,
                                           uint32_t init,
                                           const uint32_t *goals,
                                           size_t goal_count,
                                           uint32_t *factor);

/**
 * Names all states of `factor`, for messages such as the one that says which goals cannot hold together.
 */
enum ftsat_status ftsat_builder_name_states(struct ftsat_builder *builder,
                                            uint32_t factor,
                                            const char *const *names,
                                            size_t name_count);

/**
 * Gives `labels` these transitions in `factor`. A label is in at most one group of a factor. In no group it loops
 * in every state; in a group without transitions it can never be applied.
 */
enum ftsat_status ftsat_builder_add_group(struct ftsat_builder *builder,
                                          uint32_t factor,
                                          const uint32_t *labels,
                                          size_t label_count,
                                          const struct ftsat_transition *transitions,
                                          size_t transition_count);

/**
 * Builds the task, which the caller frees with `ftsat_task_free`. After that the builder can only be freed.
 */
enum ftsat_status ftsat_builder_build(struct ftsat_builder *builder, struct ftsat_task **task);

/**
 * Frees a builder. Null is allowed.
 */
void ftsat_builder_free(struct ftsat_builder *builder);

/**
 * Frees a task. Null is allowed. Its results stay valid.
 */
void ftsat_task_free(struct ftsat_task *task);

/**
 * Sets that callback for the whole process. With null, as at the start, ftsat writes a line to standard error and
 * exits with 22.
 */
void ftsat_set_out_of_memory_callback(ftsat_out_of_memory_callback callback);

/**
 * The message of the last call on this thread that did not return `FTSAT_OK`, or "".
 * It is valid until the next such call.
 */
const char *ftsat_last_error(void);

/**
 * After `FTSAT_UNSOLVABLE` or `FTSAT_NO_PLAN_WITHIN_BOUNDS`, how that was proved: "pruning", "mutexes", "relaxation",
 * "horizons", "enumeration", "counting", "parity", "pdr" or "lower_bound". Later versions may add words. After any other
 * failure, null. The text is static.
 */
const char *ftsat_last_proved_by(void);

/**
 * After `FTSAT_UNSOLVABLE`, the name of one of some goals that no reachable state has together; null past the last.
 * There may be none. The text is valid as long as that of `ftsat_last_error`.
 */
const char *ftsat_last_clashing_goal(size_t position);

/**
 * After a solve that a limit has ended, the name of a goal that was left on the path that reached the most; null past the last. There
 * may be none. The text is valid as long as that of `ftsat_last_error`.
 */
const char *ftsat_last_open_goal(size_t position);

/**
 * After `FTSAT_UNSOLVABLE`, what is proved about the number of those goals: "smallest" if no fewer clash, "irreducible" if
 * none of them is spare, or "unknown". After a failure without a proof, null. The text is static.
 */
const char *ftsat_last_minimality(void);

/**
 * After `FTSAT_UNSOLVABLE` for PDDL with a goal that is out of reach, a link of the chain from that goal to the likely cause:
 * what needs a condition, where that is written, and the condition. Returns false past the last. Each output may be null.
 * The texts are valid as long as that of `ftsat_last_error`.
 */
bool ftsat_last_chain_link(size_t position,
                           const char **needed_by,
                           const char **place,
                           const char **condition);

/**
 * Why the last condition of that chain never holds, in words that follow "which"; null if there is no chain.
 */
const char *ftsat_last_chain_cause(void);

/**
 * With that chain, one of a few conditions that the start may lack; null past the last. A `?` stands for some object.
 */
const char *ftsat_last_chain_suspect(size_t position);

/**
 * After `FTSAT_NO_PLAN_WITHIN_BOUNDS`, whether the proof is only about plans below a cost. If so, `bound` gets that
 * cost, unless it is null.
 */
bool ftsat_last_refuted_bound(uint64_t *bound);

/**
 * After `FTSAT_NO_PLAN_WITHIN_BOUNDS`, whether the proof is only about plans of at most some steps. If so, `horizon`
 * gets their number, unless it is null.
 */
bool ftsat_last_refuted_horizon(size_t *horizon);

/**
 * The number of options. Later versions may add some, at any position.
 */
size_t ftsat_option_count(void);

/**
 * An option's name, or null past the last option. The text is static.
 */
const char *ftsat_option_name(size_t option);

/**
 * An option's help with its defaults, or null past the last option. The text is static.
 */
const char *ftsat_option_help(size_t option);

/**
 * One of the words that an option takes, or null past the last. The text is static.
 */
const char *ftsat_option_choice(size_t option, size_t choice);

/**
 * An option's type.
 */
enum ftsat_status ftsat_option_get_kind(size_t option, enum ftsat_option_kind *kind);

/**
 * The defaults, and no callbacks. Free them with `ftsat_options_free`.
 */
struct ftsat_options *ftsat_options_new(void);

/**
 * Sets an option, such as "parallelism" to "chains". It beats the preset, whichever was set first.
 */
enum ftsat_status ftsat_options_set(struct ftsat_options *options, const char *name, const char *value);

/**
 * Fails on a combination that cannot work, as `ftsat_solve` would.
 */
enum ftsat_status ftsat_options_check(const struct ftsat_options *options);

/**
 * Frees options. Null is allowed.
 */
void ftsat_options_free(struct ftsat_options *options);

/**
 * Its labels and states, as a plan for the goals that it reaches. That is optimal if none that loses as little is cheaper. The result is valid as long as `partial`, and is not to be freed.
 */
enum ftsat_status ftsat_partial_plan_result(const struct ftsat_partial_plan *partial,
                                            const struct ftsat_result **result);

/**
 * The name of a goal that it misses; null past the last. The text is valid as long as `partial`.
 */
enum ftsat_status ftsat_partial_plan_unreached_goal(const struct ftsat_partial_plan *partial,
                                                    size_t position,
                                                    const char **name);

/**
 * The sum of the weights of those goals. Without `goal_weights` each weighs 1.
 */
enum ftsat_status ftsat_partial_plan_lost_weight(const struct ftsat_partial_plan *partial, uint64_t *weight);

/**
 * The same without rounding, for weights that have decimals.
 */
enum ftsat_status ftsat_partial_plan_lost_value(const struct ftsat_partial_plan *partial, double *weight);

/**
 * Whether it is proved that no plan below `bound` loses less.
 */
enum ftsat_status ftsat_partial_plan_is_best(const struct ftsat_partial_plan *partial, bool *is_best);

/**
 * The comments that its plan file starts with, each on a line. The text is valid as long as `partial`.
 */
enum ftsat_status ftsat_partial_plan_header(const struct ftsat_partial_plan *partial, const char **header);

/**
 * For the hosts' adapters only. Says that the caller writes the plan file `name` if `writes_unnumbered`, and unless
 * `first_number` is 0 the numbered ones from that on. `ftsat_solve` then refuses a clash of files before it starts.
 * With any `task_files` it also removes old plans other than those, once the input is accepted.
 */
enum ftsat_status ftsat_host_set_plan_files(struct ftsat_options *options,
                                            const char *name,
                                            bool writes_unnumbered,
                                            size_t first_number,
                                            const char *const *task_files,
                                            size_t task_file_count);

/**
 * For the hosts' adapters only. Whether the plan file is a device or pipe, which takes all plans in turn and none back.
 */
bool ftsat_host_plan_file_is_stream(const struct ftsat_options *options);

/**
 * For the hosts' adapters only. Writes `length` bytes to the plan file with this `number`, whole or not at all. The file
 * without a number has 0.
 */
enum ftsat_status ftsat_host_write_plan(const struct ftsat_options *options,
                                        size_t number,
                                        const char *text,
                                        size_t length);

/**
 * Reads a .sas or FTS JSON file, or a PDDL problem whose domain lies beside it. The caller frees the task with
 * `ftsat_task_free`. `options` may be null; otherwise its limits and callbacks hold for this call.
 */
enum ftsat_status ftsat_task_read(const char *file, const struct ftsat_options *options, struct ftsat_task **task);

/**
 * The same for the files of a PDDL domain and problem.
 */
enum ftsat_status ftsat_task_read_pddl(const char *domain,
                                       const char *problem,
                                       const struct ftsat_options *options,
                                       struct ftsat_task **task);

/**
 * The number of labels.
 */
enum ftsat_status ftsat_task_label_count(const struct ftsat_task *task, size_t *count);

/**
 * The number of factors.
 */
enum ftsat_status ftsat_task_factor_count(const struct ftsat_task *task, size_t *count);

/**
 * The name of a label. The text is valid as long as the task.
 */
enum ftsat_status ftsat_task_label_name(const struct ftsat_task *task, uint32_t label, const char **name);

/**
 * Reads a task. `domain` may be null if it lies in or beside the `problem`. `options` may be null; otherwise its log callback gets the
 * warnings. The caller frees the planner with `ftsat_planner_free`.
 */
enum ftsat_status ftsat_planner_new(const char *domain,
                                    const char *problem,
                                    const struct ftsat_options *options,
                                    struct ftsat_planner **planner);

/**
 * Null is fine.
 */
void ftsat_planner_free(struct ftsat_planner *planner);

/**
 * Makes `count` changes in their order. If the result would be faulty or get a warning, it makes none, and gives `FTSAT_INVALID_INPUT`.
 */
enum ftsat_status ftsat_planner_change(struct ftsat_planner *planner,
                                       const struct ftsat_change *changes,
                                       size_t count);

/**
 * Makes the state after some `steps` the initial one. They are the text of a plan file. If one cannot be taken, nothing is changed.
 */
enum ftsat_status ftsat_planner_advance(struct ftsat_planner *planner,
                                        const char *steps);

/**
 * As `ftsat_solve_files`, but it starts from the last plan.
 */
enum ftsat_status ftsat_planner_solve(struct ftsat_planner *planner,
                                      const struct ftsat_options *options,
                                      struct ftsat_result **result);

/**
 * The problem as it is now, as PDDL. The text is valid until this is called again, or the planner is freed.
 */
enum ftsat_status ftsat_planner_problem(struct ftsat_planner *planner, const char **problem);

/**
 * The number of actions.
 */
enum ftsat_status ftsat_result_length(const struct ftsat_result *result, size_t *length);

/**
 * When the last action of a timed plan ends. It is NaN for a task without time.
 */
enum ftsat_status ftsat_result_makespan(const struct ftsat_result *result, double *makespan);

/**
 * When the action at `position` of a timed plan starts, and how long it takes. The duration of an action that is not durative is
 * NaN. Each output may be null. For a task without time it fails.
 */
enum ftsat_status ftsat_result_times(const struct ftsat_result *result,
                                     size_t position,
                                     double *start,
                                     double *duration);

/**
 * What the plan comes to by the task's metric, which in PDDL may have decimals, be negative or be maximised.
 */
enum ftsat_status ftsat_result_value(const struct ftsat_result *result, double *value);

/**
 * No plan has a better value. It is NaN if no such value is known.
 */
enum ftsat_status ftsat_result_best_possible(const struct ftsat_result *result, double *value);

/**
 * The sum of the labels' costs. It is `ftsat_result_value`, rounded to a whole number from 0.
 */
enum ftsat_status ftsat_result_cost(const struct ftsat_result *result, uint64_t *cost);

/**
 * The steps of the formula that gave the plan; their sum, where several did.
 */
enum ftsat_status ftsat_result_horizon(const struct ftsat_result *result, size_t *horizon);

/**
 * Whether it is proved that no plan is cheaper. The plan callback gets a plan before any such proof.
 */
enum ftsat_status ftsat_result_is_optimal(const struct ftsat_result *result, bool *optimal);

/**
 * What found the plan, before it was improved: "horizons", "agenda", "frontier", "width", "errands", "flows", "macros",
 * "transformations", "enumeration", "given" or "repair". Later versions may add words. The text is static.
 */
enum ftsat_status ftsat_result_found_by(const struct ftsat_result *result, const char **name);

/**
 * How the plan was proved optimal, in the words of `ftsat_last_proved_by`; null if it was not. The text is static.
 */
enum ftsat_status ftsat_result_proved_by(const struct ftsat_result *result, const char **name);

/**
 * No plan costs less. Unless the plan is optimal, only `anytime` and `bound` raise this above 0. It is
 * `ftsat_result_best_possible` rounded down to a whole number from 0, and 0 for a metric that is maximised.
 */
enum ftsat_status ftsat_result_lower_bound(const struct ftsat_result *result, uint64_t *cost);

/**
 * The effort of the search so far. It is counted and not timed, so on one thread it is the same in every run.
 */
enum ftsat_status ftsat_result_work(const struct ftsat_result *result, uint64_t *work);

/**
 * With `from_plan`, how many actions of the given plan this one has kept and dropped, and how many it has added. Each output may
 * be null. Without that option it fails.
 */
enum ftsat_status ftsat_result_changes(const struct ftsat_result *result,
                                       size_t *kept,
                                       size_t *added,
                                       size_t *dropped);

/**
 * With `plans`, whether it is proved that every other plan below `bound` has all the actions of one that the plan callback got.
 */
enum ftsat_status ftsat_result_no_more_plans(const struct ftsat_result *result,
                                             bool *proved);

/**
 * The label at `position`, from 0 to the length - 1. The labels and states of a timed plan are those of a task that the caller does not
 * have; `ftsat_result_action` and `ftsat_result_times` give its steps.
 */
enum ftsat_status ftsat_result_label(const struct ftsat_result *result,
                                     size_t position,
                                     uint32_t *label);

/**
 * The name of the action at `position`, such as "drive a b". The text is valid as long as the result.
 */
enum ftsat_status ftsat_result_action(const struct ftsat_result *result, size_t position, const char **name);

/**
 * The name of the preference at `position` among those that the plan violates, from 0; or null after the last. The text is valid as long
 * as the result. `count` may be null, and gets the value of its `is-violated`.
 */
enum ftsat_status ftsat_result_violation(const struct ftsat_result *result,
                                         size_t position,
                                         const char **name,
                                         uint64_t *count);

/**
 * The state of `factor` after the first `applied` labels, from 0 to the length. For a derived variable it is the
 * value that its axioms give there.
 */
enum ftsat_status ftsat_result_state(const struct ftsat_result *result,
                                     size_t applied,
                                     uint32_t factor,
                                     uint32_t *state);

/**
 * Frees a result of `ftsat_solve` or `ftsat_solve_files`. Null is allowed.
 */
void ftsat_result_free(struct ftsat_result *result);

/**
 * An empty builder. Free it with `ftsat_sas_builder_free`.
 */
struct ftsat_sas_builder *ftsat_sas_builder_new(void);

/**
 * Adds a variable with the values 0 to `value_count` - 1. Its number goes to `variable` unless that is null.
 */
enum ftsat_status ftsat_sas_builder_add_variable(struct ftsat_sas_builder *builder,
                                                 const char *name,
                                                 uint32_t value_count,
                                                 uint32_t init,
                                                 uint32_t *variable);

/**
 * Names all values of `variable`, for messages such as the one that says which goals cannot hold together.
 */
enum ftsat_status ftsat_sas_builder_name_values(struct ftsat_sas_builder *builder,
                                                uint32_t variable,
                                                const char *const *names,
                                                size_t name_count);

/**
 * Adds a goal.
 */
enum ftsat_status ftsat_sas_builder_add_goal(struct ftsat_sas_builder *builder, struct ftsat_fact goal);

/**
 * Starts an operator; preconditions and effects go to the one started last. Its number goes to `label` unless
 * that is null.
 */
enum ftsat_status ftsat_sas_builder_add_operator(struct ftsat_sas_builder *builder,
                                                 const char *name,
                                                 uint32_t cost,
                                                 uint32_t *label);

/**
 * Adds a precondition.
 */
enum ftsat_status ftsat_sas_builder_add_precondition(struct ftsat_sas_builder *builder, struct ftsat_fact precondition);

/**
 * Adds an effect that fires where all `conditions` hold. Of several that fire on one variable the last wins.
 * Conditions are read in the state before the operator.
 */
enum ftsat_status ftsat_sas_builder_add_effect(struct ftsat_sas_builder *builder,
                                               struct ftsat_fact effect,
                                               const struct ftsat_fact *conditions,
                                               size_t condition_count);

/**
 * Adds a variable that axioms set and no operator does. In each state it starts from `default_value`, and then the
 * axioms of each `layer` in turn run to their least fixed point. Its number goes to `variable` unless that is null.
 */
enum ftsat_status ftsat_sas_builder_add_derived_variable(struct ftsat_sas_builder *builder,
                                                         const char *name,
                                                         uint32_t value_count,
                                                         uint32_t default_value,
                                                         uint32_t layer,
                                                         uint32_t *variable);

/**
 * Adds an axiom: `head`, of a derived variable with two values, holds where all `conditions` do. These may name derived
 * variables of lower layers, and of its own layer with the value that is not their default. An axiom that sets the
 * default is skipped.
 */
enum ftsat_status ftsat_sas_builder_add_axiom(struct ftsat_sas_builder *builder,
                                              struct ftsat_fact head,
                                              const struct ftsat_fact *conditions,
                                              size_t condition_count);

/**
 * Says that no reachable state has two of the `members`. That speeds up the search in a large task. ftsat uses the
 * group only if it can prove it, so a wrong one does no harm.
 */
enum ftsat_status ftsat_sas_builder_add_mutex_group(struct ftsat_sas_builder *builder,
                                                    const struct ftsat_fact *members,
                                                    size_t member_count);

/**
 * Builds the task, which the caller frees with `ftsat_task_free`. After that, even if the task was too large,
 * the builder can only be freed.
 */
enum ftsat_status ftsat_sas_builder_build(struct ftsat_sas_builder *builder, struct ftsat_task **task);

/**
 * Frees a builder. Null is allowed.
 */
void ftsat_sas_builder_free(struct ftsat_sas_builder *builder);

/**
 * Sets the log callback; null turns it off. Without one ftsat prints nothing.
 */
enum ftsat_status ftsat_options_set_log_callback(struct ftsat_options *options,
                                                 ftsat_log_callback callback,
                                                 void *context);

/**
 * Sets the stop callback; null turns it off.
 */
enum ftsat_status ftsat_options_set_stop_callback(struct ftsat_options *options,
                                                  ftsat_stop_callback callback,
                                                  void *context);

/**
 * Sets the plan callback, which is how the plans of `anytime` and `plans` arrive; null turns it off.
 */
enum ftsat_status ftsat_options_set_plan_callback(struct ftsat_options *options,
                                                  ftsat_plan_callback callback,
                                                  void *context);

/**
 * Sets the draft callback; null turns it off. It gets a checked plan that is still being improved, to be saved in case
 * the process is killed. However the run ends, the plan callback follows, with this plan or one that takes its place.
 */
enum ftsat_status ftsat_options_set_draft_callback(struct ftsat_options *options,
                                                   ftsat_plan_callback callback,
                                                   void *context);

/**
 * Sets the callback for the partial plans of `soft_goals`, which come in no other way; null turns it off.
 */
enum ftsat_status ftsat_options_set_partial_plan_callback(struct ftsat_options *options,
                                                          ftsat_partial_plan_callback callback,
                                                          void *context);

/**
 * Plans. On `FTSAT_OK`, `result` holds a plan that was checked against the task, and the caller frees it with
 * `ftsat_result_free`; otherwise it holds null. With `anytime` or `plans` it is the cheapest plan found, however the run ended.
 * With `optimal` it is proved cheapest, and at a limit there is none. If only its `certificate` is missing, the plan callback has had it.
 * Callbacks come on the calling thread, and must neither throw nor jump.
 */
enum ftsat_status ftsat_solve(const struct ftsat_task *task,
                              const struct ftsat_options *options,
                              struct ftsat_result **result);

/**
 * Reads a task and plans, as `ftsat_solve` does. `domain` is null unless the task is a PDDL problem, and then too if its domain lies in
 * or beside it. Of a large PDDL task it grounds only as much as a plan takes. So the labels and states of a result are those of a task
 * that the caller does not have; `ftsat_result_action` gives the names.
 */
enum ftsat_status ftsat_solve_files(const char *domain,
                                    const char *task,
                                    const struct ftsat_options *options,
                                    struct ftsat_result **result);

/**
 * The library's version, such as "0.1.0". The text is static.
 */
const char *ftsat_version(void);

/**
 * Checks the file `plan` against the file `task`, and gives its trace as JSON (docs/formats.md). An invalid plan has one
 * too, whose `valid` is false. `domain` is null unless `task` is a PDDL problem whose domain is not beside it. `options`
 * may be null; otherwise its limits and callbacks hold for this call. The caller frees the text with `ftsat_text_free`.
 */
enum ftsat_status ftsat_trace(const char *domain,
                              const char *task,
                              const char *plan,
                              const struct ftsat_options *options,
                              char **json);

/**
 * Frees a text of `ftsat_trace`. Null is allowed.
 */
void ftsat_text_free(char *text);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* FTSAT_H */
