// fts_sat in any Fast Downward. An adapter includes its host's search algorithm before this.

#ifndef FTSAT_HOSTS_DOWNWARD_HPP
#define FTSAT_HOSTS_DOWNWARD_HPP

#include "ending.hpp"
#include "engine.hpp"
#include "mutex_groups.hpp"
#include "plan_manager.hpp"

#include "../task_proxy.h"
#include "../utils/countdown_timer.h"
#include "../utils/logging.h"
#include "../utils/system.h"

#include <algorithm>

namespace ftsat {
namespace hosts {
constexpr const char *FACTORY_LIMIT = "max_factory_size";
constexpr const char *FACTORY_LIMIT_DEFAULT = "1000000";
constexpr const char *FACTORY_LIMIT_HELP =
    "The host's merge-and-shrink code builds the factored transition system, unless variables times operators "
    "exceeds this. Then ftsat builds the same one from the operators, in less time and memory.";

inline ftsat_fact fact_of(const FactProxy &fact) {
    return {static_cast<uint32_t>(fact.get_variable().get_id()), static_cast<uint32_t>(fact.get_value())};
}

inline std::vector<ftsat_fact> conditions_of(const EffectProxy &effect) {
    std::vector<ftsat_fact> conditions;
    for (FactProxy condition : effect.get_conditions())
        conditions.push_back(fact_of(condition));
    return conditions;
}

inline std::vector<std::string> value_names(const VariableProxy &variable) {
    std::vector<std::string> names;
    for (int value = 0; value < variable.get_domain_size(); ++value)
        names.push_back(ascii(variable.get_fact(value).get_name()));
    return names;
}

// The host's factory ignores axioms, and over-approximates a condition on another variable. It also takes each effect
// by itself: with two on one variable, it adds a loop wherever either does not fire.
inline bool factory_is_exact(const TaskProxy &task) {
    for (VariableProxy variable : task.get_variables())
        if (variable.is_derived())
            return false;
    std::vector<int> last_operator(task.get_variables().size(), -1);
    for (OperatorProxy op : task.get_operators()) {
        for (EffectProxy effect : op.get_effects()) {
            const uint32_t variable = fact_of(effect.get_fact()).variable;
            const std::vector<ftsat_fact> conditions = conditions_of(effect);
            const bool reads_only_itself = conditions.empty() || (conditions.size() == 1 && conditions[0].variable == variable);
            if (last_operator[variable] == op.get_id() || !reads_only_itself)
                return false;
            last_operator[variable] = op.get_id();
        }
    }
    return task.get_axioms().empty();
}

template<class CostOf>
Task task_from_operators(const TaskProxy &task, CostOf cost_of) {
    SasBuilder builder;
    for (FactProxy fact : task.get_initial_state()) {
        const VariableProxy variable = fact.get_variable();
        const std::string name = ascii(variable.get_name());
        if (variable.is_derived())
            builder.add_derived_variable(
                name, variable.get_domain_size(), variable.get_default_axiom_value(), variable.get_axiom_layer());
        else
            builder.add_variable(name, variable.get_domain_size(), fact.get_value());
        builder.name_values(variable.get_id(), value_names(variable));
    }
    auto add_mutex_group = [&](const std::vector<FactProxy> &group) {
        std::vector<ftsat_fact> members(group.size());
        std::transform(group.begin(), group.end(), members.begin(), fact_of);
        builder.add_mutex_group(members);
    };
    MutexGroupFinder().find(task, add_mutex_group);
    for (OperatorProxy axiom : task.get_axioms())
        builder.add_axiom(fact_of(axiom.get_effects()[0].get_fact()), conditions_of(axiom.get_effects()[0]));
    for (FactProxy goal : task.get_goals())
        builder.add_goal(fact_of(goal));
    for (OperatorProxy op : task.get_operators()) {
        builder.add_operator(ascii(op.get_name()), cost_of(op));
        for (FactProxy precondition : op.get_preconditions())
            builder.add_precondition(fact_of(precondition));
        for (EffectProxy effect : op.get_effects())
            builder.add_effect(fact_of(effect.get_fact()), conditions_of(effect));
    }
    return builder.build();
}

// `Base` is the host's base class of search algorithms, and takes the constructor's remaining arguments.
template<class Base>
class DownwardEngine : public Base {
    const Given given;
    const int factory_limit;
    const utils::Verbosity verbosity_level;
    PlanFiles files;
    // Whether it is a phase of another engine, which then writes the final plan.
    bool is_nested = false;
    // The number of the file for the next plan.
    int next_file = 0;
    bool has_draft = false;
    // From when a phase gives up its file until the outer engine has written it.
    mutable std::unique_ptr<DeferredSignals> handing_over;

    // Adds a factor for each variable, from the host's merge-and-shrink code.
    virtual void add_atomic_factors(Builder &builder) const = 0;

    void write_log(ftsat_log_level level, const char *line) const {
        if ((level == FTSAT_LOG_NORMAL && verbosity_level >= utils::Verbosity::NORMAL) ||
            (level == FTSAT_LOG_VERBOSE && verbosity_level >= utils::Verbosity::VERBOSE))
            utils::g_log << line << std::endl;
    }

    Task hand_over() const {
        const TaskProxy &task = this->task_proxy;
        const bool is_real = needs_real_costs(given, this->bound);
        auto cost_of = [&](const OperatorProxy &op) {return is_real ? op.get_cost() : this->get_adjusted_cost(op);};
        const size_t size = task.get_variables().size() * task.get_operators().size();
        const bool is_small = factory_limit == std::numeric_limits<int>::max() || size <= static_cast<size_t>(factory_limit);
        if (!is_small || size == 0 || !factory_is_exact(task)) {
            write_log(FTSAT_LOG_NORMAL, "fts_sat takes the task as variables and operators.");
            return task_from_operators(task, cost_of);
        }
        write_log(FTSAT_LOG_NORMAL, "fts_sat takes the task from merge-and-shrink.");
        Builder builder;
        for (OperatorProxy op : task.get_operators())
            builder.add_label(ascii(op.get_name()), cost_of(op));
        add_atomic_factors(builder);
        for (VariableProxy variable : task.get_variables())
            builder.name_states(variable.get_id(), value_names(variable));
        return builder.build();
    }

    static void say(const std::string &line) {
        utils::g_log << line << std::endl;
    }

    static Plan operators_of(const Result &result) {
        Plan operators;
        for (size_t position = 0; position < result.length(); ++position)
            operators.push_back(OperatorID(result.label(position)));
        return operators;
    }

    NamedPlan named(const Plan &plan) const {
        const OperatorsProxy operators = this->task_proxy.get_operators();
        NamedPlan with_names{{}, this->is_unit_cost};
        for (OperatorID id : plan)
            with_names.operators.emplace_back(operators[id].get_name(), operators[id].get_cost());
        return with_names;
    }

    void find_plan_files(Planner &planner) {
        files = files_of(this->plan_manager);
        is_nested = files.earlier_plans == NOT_TOLD;
        const OuterFiles &outer = outer_files[this->is_unit_cost];
        if (is_nested)
            files = outer.files;
        if (is_nested || files.is_in_portfolio || driver_runs_a_portfolio())
            refuse_other_answers(given);
        next_file = is_nested ? outer.next_number() : files.is_in_portfolio || numbers_its_plans(given) ? files.first_number() : 0;
        files.awaits_certificate = certifies_an_optimum(given);
        files.hand_to(planner, next_file, next_file == 0);
        if (next_file > files.first_number())
            has_an_answer = 1;
    }

    void save(const NamedPlan &plan, int number) const {
        files.write(plan, number);
        plan.print(say);
    }

    void take_draft(const Result &result) {
        has_draft |= files.write_draft(named(operators_of(result)), next_file);
    }

    // `iterated` has one file for each phase, and writes it at the phase's end. Until then the best plan is a draft there.
    void take_plan(const Result &result) {
        const NamedPlan plan = named(operators_of(result));
        if (is_nested)
            take_draft(result);
        else if (numbers_its_plans(given))
            save(plan, next_file++);
        else if (files.awaits_certificate)
            save(plan, next_file);
        // A host that has a plan ends with 0.
        if (!files.awaits_certificate)
            this->set_plan(operators_of(result));
    }

    void finish(bool is_optimal) {
        const NamedPlan plan = named(this->get_plan());
        if (is_nested && plan.overflows_the_host()) {
            if (!files.is_beaten(plan, next_file))
                save(plan, next_file);
            say("fts_sat: `iterated` cannot count a cost this high, so the run ends here.");
            utils::exit_with(utils::ExitCode::SUCCESS);
        }
        if (!is_nested && !numbers_its_plans(given) && !files.awaits_certificate)
            save(plan, next_file);
        if (is_optimal)
            say("Plan is optimal.");
        // The outer engine may refuse the plan, by a bound that it does not pass on.
        if (is_nested && has_draft) {
            handing_over.reset(new DeferredSignals());
            files.remove_draft(next_file);
        }
    }

    SearchStatus step() override {
        const utils::CountdownTimer timer(this->max_time);
        const Ending ending(this->max_time);
        auto logger = [this](ftsat_log_level level, const char *line) {write_log(level, line);};
        try {
            Planner planner = planner_for(given);
            const Task handed_over = hand_over();
            find_plan_files(planner);
            planner.set("bound", text_of(this->bound));
            planner.set("max_time", text_of(ending.time_left()));
            planner.log = logger;
            planner.plan_found = [this](const Result &result) {take_plan(result);};
            const auto draft_found = [this](const Result &result) {take_draft(result);};
            const auto steps_of = [this](const Result &result) {return named(operators_of(result)).steps();};
            const Result result = ending.solve(planner, handed_over, files, draft_found, steps_of);
            this->set_plan(operators_of(result));
            write_log(FTSAT_LOG_NORMAL, "Solution found!");
            finish(result.is_optimal());
            return SOLVED;
        } catch (const Error &error) {
            return ending.without_plan(error, logger, utils::exit_with, timer);
        }
    }

public:
    template<class ... Arguments>
    DownwardEngine(const Given &options, int limit, utils::Verbosity level, const Arguments &... arguments)
        : Base(arguments ...), given(options), factory_limit(limit), verbosity_level(level) {
        this->plan_manager.set_num_previously_generated_plans(NOT_TOLD);
    }

    // The search has saved its plans itself.
    void save_plan_if_necessary() override {
    }

    // No state is expanded, but Downward Lab expects the lines. `iterated` calls this once it has written the plan.
    void print_statistics() const override {
        handing_over.reset();
        this->statistics.print_detailed_statistics();
    }
};
}
}

#endif
