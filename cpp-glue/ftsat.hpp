// ftsat for C++11 and later: handles that free themselves, and exceptions for errors. It knows no host.
//
// What is compiled into the library takes no standard container, so a host may be built with _GLIBCXX_DEBUG.

#ifndef FTSAT_HPP
#define FTSAT_HPP

#include "ftsat.h"

#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace ftsat {
// Any ending but FTSAT_OK, from bad input to a proof that there is no plan.
class Error : public std::runtime_error {
    ftsat_status code;
public:
    Error(ftsat_status status, const std::string &message) : std::runtime_error(message), code(status) {}
    ftsat_status status() const {return code;}
};

// Throws the last error unless `status` is FTSAT_OK.
void check(ftsat_status status);

using Task = std::unique_ptr<ftsat_task, void (*)(ftsat_task *)>;

// See ftsat_task_read.
Task read_task(const std::string &file);
Task read_pddl(const std::string &domain, const std::string &problem);
std::string label_name(const Task &task, uint32_t label);

// Valid as long as `texts` are.
inline std::vector<const char *> pointers_to(const std::vector<std::string> &texts) {
    std::vector<const char *> pointers;
    for (const std::string &text : texts)
        pointers.push_back(text.c_str());
    return pointers;
}

// See ftsat_builder.
class Builder {
    std::unique_ptr<ftsat_builder, void (*)(ftsat_builder *)> handle;
public:
    Builder();
    uint32_t add_label(const std::string &name, uint32_t cost);
    uint32_t add_factor(const std::string &name, uint32_t states, uint32_t init, const std::vector<uint32_t> &goals) {
        uint32_t factor = 0;
        check(ftsat_builder_add_factor(handle.get(), name.c_str(), states, init, goals.data(), goals.size(), &factor));
        return factor;
    }
    void name_states(uint32_t factor, const std::vector<std::string> &names) {
        check(ftsat_builder_name_states(handle.get(), factor, pointers_to(names).data(), names.size()));
    }
    void add_group(
        uint32_t factor, const std::vector<uint32_t> &labels, const std::vector<ftsat_transition> &transitions) {
        check(ftsat_builder_add_group(
                  handle.get(), factor, labels.data(), labels.size(), transitions.data(), transitions.size()));
    }
    Task build();
};

// See ftsat_sas_builder.
class SasBuilder {
    std::unique_ptr<ftsat_sas_builder, void (*)(ftsat_sas_builder *)> handle;
public:
    SasBuilder();
    uint32_t add_variable(const std::string &name, uint32_t values, uint32_t init);
    uint32_t add_derived_variable(const std::string &name, uint32_t values, uint32_t default_value, uint32_t layer);
    void name_values(uint32_t variable, const std::vector<std::string> &names) {
        check(ftsat_sas_builder_name_values(handle.get(), variable, pointers_to(names).data(), names.size()));
    }
    void add_axiom(ftsat_fact head, const std::vector<ftsat_fact> &conditions) {
        check(ftsat_sas_builder_add_axiom(handle.get(), head, conditions.data(), conditions.size()));
    }
    void add_mutex_group(const std::vector<ftsat_fact> &members) {
        check(ftsat_sas_builder_add_mutex_group(handle.get(), members.data(), members.size()));
    }
    void add_goal(ftsat_fact goal);
    uint32_t add_operator(const std::string &name, uint32_t cost);
    void add_precondition(ftsat_fact precondition);
    void add_effect(ftsat_fact effect, const std::vector<ftsat_fact> &conditions = {}) {
        check(ftsat_sas_builder_add_effect(handle.get(), effect, conditions.data(), conditions.size()));
    }
    Task build();
};

// A plan. One that a callback gets is valid during the call only.
class Result {
    std::shared_ptr<const ftsat_result> handle;
public:
    explicit Result(std::shared_ptr<const ftsat_result> result) : handle(std::move(result)) {}
    size_t length() const;
    uint64_t cost() const;
    double value() const;
    size_t horizon() const;
    bool is_optimal() const;
    std::string found_by() const;
    // Empty unless the plan is optimal.
    std::string proved_by() const;
    uint64_t lower_bound() const;
    uint64_t work() const;
    bool no_more_plans() const;
    uint32_t label(size_t position) const;
    uint32_t state(size_t applied, uint32_t factor) const;
};

// See ftsat_partial_plan. It is valid during the callback only.
class PartialPlan {
    const ftsat_partial_plan *handle;
public:
    explicit PartialPlan(const ftsat_partial_plan *partial) : handle(partial) {}
    Result result() const;
    // Null past the last.
    const char *unreached_goal(size_t position) const;
    uint64_t lost_weight() const;
    bool is_best() const;
    std::string header() const;
};

// Options and callbacks. An exception from a callback stops the run, and comes out of solve().
class Planner {
    std::unique_ptr<ftsat_options, void (*)(ftsat_options *)> options;
public:
    std::function<void(ftsat_log_level, const char *)> log;
    std::function<bool()> should_stop;
    std::function<void(const Result &)> plan_found;

    Planner();
    void set(const std::string &name, const std::string &value);
    // For the functions of the C interface. It is valid as long as the planner is.
    ftsat_options *handle() {return options.get();}
    // Throws on a combination that cannot work.
    void check_options() const;
    Result solve(const Task &task);
    // See ftsat_options_set_draft_callback.
    Result solve(const Task &task, const std::function<void(const Result &)> &draft_found);
    // See ftsat_options_set_partial_plan_callback.
    Result solve(
        const Task &task, const std::function<void(const Result &)> &draft_found,
        const std::function<void(const PartialPlan &)> &partial_plan_found);
};

// A row of the table of options.
struct OptionInfo {
    std::string name;
    std::string help;
    ftsat_option_kind kind;
    std::vector<std::string> choices;
};

inline std::vector<OptionInfo> option_table() {
    std::vector<OptionInfo> table;
    for (size_t option = 0; option < ftsat_option_count(); ++option) {
        OptionInfo info = {ftsat_option_name(option), ftsat_option_help(option), FTSAT_OPTION_CHOICE, {}};
        check(ftsat_option_get_kind(option, &info.kind));
        while (const char *choice = ftsat_option_choice(option, info.choices.size()))
            info.choices.emplace_back(choice);
        table.push_back(info);
    }
    return table;
}
}

#endif
