#include "ftsat.hpp"

#include <exception>

namespace ftsat {
namespace {
// Calls a function whose last parameter takes its result.
template<class Value, class Function, class ... Arguments>
Value fetch(Function function, Arguments... arguments) {
    Value value{};
    check(function(arguments ..., &value));
    return value;
}

// No exception may pass through Rust, so the first one waits here.
struct Run {
    Planner &planner;
    const std::function<void(const Result &)> &draft_found;
    const std::function<void(const PartialPlan &)> &partial_plan_found;
    std::exception_ptr failure;

    template<class Call>
    static Run &guarded(void *context, Call call) {
        Run &run = *static_cast<Run *>(context);
        try {
            if (!run.failure)
                call(run.planner);
        } catch (...) {
            run.failure = std::current_exception();
        }
        return run;
    }
};

void on_log(void *context, ftsat_log_level level, const char *line) {
    Run::guarded(context, [&](Planner &planner) {
        if (planner.log)
            planner.log(level, line);
    });
}

bool on_stop(void *context) {
    bool stop = false;
    const Run &run = Run::guarded(context, [&](Planner &planner) {stop = planner.should_stop && planner.should_stop();});
    return stop || run.failure;
}

Result borrowed(const ftsat_result *result) {
    return Result({result, [](const ftsat_result *) {}});
}

void pass_on(const ftsat_result *result, const std::function<void(const Result &)> &callback) {
    if (callback)
        callback(borrowed(result));
}

void on_plan(void *context, const ftsat_result *result) {
    Run::guarded(context, [&](Planner &planner) {pass_on(result, planner.plan_found);});
}

void on_draft(void *context, const ftsat_result *result) {
    Run::guarded(context, [&](Planner &) {pass_on(result, static_cast<Run *>(context)->draft_found);});
}

void on_partial_plan(void *context, const ftsat_partial_plan *partial) {
    const auto &callback = static_cast<Run *>(context)->partial_plan_found;
    if (callback)
        Run::guarded(context, [&](Planner &) {callback(PartialPlan(partial));});
}
}

void check(ftsat_status status) {
    if (status != FTSAT_OK)
        throw Error(status, ftsat_last_error());
}

Task read_task(const std::string &file) {
    return Task(fetch<ftsat_task *>(ftsat_task_read, file.c_str(), nullptr), ftsat_task_free);
}

Task read_pddl(const std::string &domain, const std::string &problem) {
    return Task(fetch<ftsat_task *>(ftsat_task_read_pddl, domain.c_str(), problem.c_str(), nullptr), ftsat_task_free);
}

std::string label_name(const Task &task, uint32_t label) {
    return fetch<const char *>(ftsat_task_label_name, task.get(), label);
}

Builder::Builder() : handle(ftsat_builder_new(), ftsat_builder_free) {
}

uint32_t Builder::add_label(const std::string &name, uint32_t cost) {
    return fetch<uint32_t>(ftsat_builder_add_label, handle.get(), name.c_str(), cost);
}

Task Builder::build() {
    return Task(fetch<ftsat_task *>(ftsat_builder_build, handle.get()), ftsat_task_free);
}

SasBuilder::SasBuilder() : handle(ftsat_sas_builder_new(), ftsat_sas_builder_free) {
}

uint32_t SasBuilder::add_variable(const std::string &name, uint32_t values, uint32_t init) {
    return fetch<uint32_t>(ftsat_sas_builder_add_variable, handle.get(), name.c_str(), values, init);
}

uint32_t SasBuilder::add_derived_variable(const std::string &name, uint32_t values, uint32_t default_value, uint32_t layer) {
    return fetch<uint32_t>(ftsat_sas_builder_add_derived_variable, handle.get(), name.c_str(), values, default_value, layer);
}

void SasBuilder::add_goal(ftsat_fact goal) {
    check(ftsat_sas_builder_add_goal(handle.get(), goal));
}

uint32_t SasBuilder::add_operator(const std::string &name, uint32_t cost) {
    return fetch<uint32_t>(ftsat_sas_builder_add_operator, handle.get(), name.c_str(), cost);
}

void SasBuilder::add_precondition(ftsat_fact precondition) {
    check(ftsat_sas_builder_add_precondition(handle.get(), precondition));
}

Task SasBuilder::build() {
    return Task(fetch<ftsat_task *>(ftsat_sas_builder_build, handle.get()), ftsat_task_free);
}

size_t Result::length() const {
    return fetch<size_t>(ftsat_result_length, handle.get());
}

double Result::value() const {
    return fetch<double>(ftsat_result_value, handle.get());
}

uint64_t Result::cost() const {
    return fetch<uint64_t>(ftsat_result_cost, handle.get());
}

size_t Result::horizon() const {
    return fetch<size_t>(ftsat_result_horizon, handle.get());
}

bool Result::is_optimal() const {
    return fetch<bool>(ftsat_result_is_optimal, handle.get());
}

std::string Result::found_by() const {
    return fetch<const char *>(ftsat_result_found_by, handle.get());
}

std::string Result::proved_by() const {
    const char *name = fetch<const char *>(ftsat_result_proved_by, handle.get());
    return name ? name : "";
}

uint64_t Result::lower_bound() const {
    return fetch<uint64_t>(ftsat_result_lower_bound, handle.get());
}

uint64_t Result::work() const {
    return fetch<uint64_t>(ftsat_result_work, handle.get());
}

bool Result::no_more_plans() const {
    return fetch<bool>(ftsat_result_no_more_plans, handle.get());
}

uint32_t Result::label(size_t position) const {
    return fetch<uint32_t>(ftsat_result_label, handle.get(), position);
}

uint32_t Result::state(size_t applied, uint32_t factor) const {
    return fetch<uint32_t>(ftsat_result_state, handle.get(), applied, factor);
}

Result PartialPlan::result() const {
    return borrowed(fetch<const ftsat_result *>(ftsat_partial_plan_result, handle));
}

const char *PartialPlan::unreached_goal(size_t position) const {
    return fetch<const char *>(ftsat_partial_plan_unreached_goal, handle, position);
}

uint64_t PartialPlan::lost_weight() const {
    return fetch<uint64_t>(ftsat_partial_plan_lost_weight, handle);
}

bool PartialPlan::is_best() const {
    return fetch<bool>(ftsat_partial_plan_is_best, handle);
}

std::string PartialPlan::header() const {
    return fetch<const char *>(ftsat_partial_plan_header, handle);
}

Planner::Planner() : options(ftsat_options_new(), ftsat_options_free) {
}

void Planner::set(const std::string &name, const std::string &value) {
    check(ftsat_options_set(options.get(), name.c_str(), value.c_str()));
}

void Planner::check_options() const {
    check(ftsat_options_check(options.get()));
}

Result Planner::solve(const Task &task) {
    return solve(task, nullptr);
}

Result Planner::solve(const Task &task, const std::function<void(const Result &)> &draft_found) {
    return solve(task, draft_found, nullptr);
}

Result Planner::solve(
    const Task &task, const std::function<void(const Result &)> &draft_found,
    const std::function<void(const PartialPlan &)> &partial_plan_found) {
    Run run{*this, draft_found, partial_plan_found, nullptr};
    check(ftsat_options_set_partial_plan_callback(options.get(), on_partial_plan, &run));
    check(ftsat_options_set_draft_callback(options.get(), on_draft, &run));
    check(ftsat_options_set_log_callback(options.get(), on_log, &run));
    check(ftsat_options_set_stop_callback(options.get(), on_stop, &run));
    check(ftsat_options_set_plan_callback(options.get(), on_plan, &run));
    ftsat_result *found = nullptr;
    const ftsat_status status = ftsat_solve(task.get(), options.get(), &found);
    Result result(std::shared_ptr<ftsat_result>(found, ftsat_result_free));
    if (run.failure)
        std::rethrow_exception(run.failure);
    check(status);
    return result;
}
}
