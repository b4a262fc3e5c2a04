// fts_sat in any Fast Downward. An adapter includes its host's search algorithm before this.

#ifndef FTSAT_HOSTS_DOWNWARD_HPP
#define FTSAT_HOSTS_DOWNWARD_HPP

#include "engine.hpp"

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
constexpr const char *CONDITIONAL_EFFECTS = "supported if conditioned on the variable that they change";

inline ftsat_fact fact_of(const FactProxy &fact) {
    return {static_cast<uint32_t>(fact.get_variable().get_id()), static_cast<uint32_t>(fact.get_value())};
}

// The host's factory ignores axioms, and silently over-approximates a condition on another variable.
inline void refuse_unsupported(const TaskProxy &task) {
    for (OperatorProxy axiom : task.get_axioms())
        throw Error(FTSAT_UNSUPPORTED, "the axiom that derives " + axiom.get_effects()[0].get_fact().get_name() +
                    ": ftsat does not support axioms");
    for (OperatorProxy op : task.get_operators())
        for (EffectProxy effect : op.get_effects())
            for (FactProxy condition : effect.get_conditions())
                if (fact_of(condition).variable != fact_of(effect.get_fact()).variable)
                    throw Error(FTSAT_UNSUPPORTED, "operator '" + op.get_name() + "' has an effect, " +
                                effect.get_fact().get_name() + ", that is conditioned on another variable, " +
                                condition.get_name() + "; ftsat does not support that");
}

// The factory takes each effect by itself. With two on one variable, it adds a loop wherever either does not fire.
inline bool factory_is_exact(const TaskProxy &task) {
    std::vector<int> last_operator(task.get_variables().size(), -1);
    for (OperatorProxy op : task.get_operators()) {
        for (EffectProxy effect : op.get_effects()) {
            int &last = last_operator[fact_of(effect.get_fact()).variable];
            if (last == op.get_id() || effect.get_conditions().size() > 1)
                return false;
            last = op.get_id();
        }
    }
    return true;
}

template<class CostOf>
Task task_from_operators(const TaskProxy &task, CostOf cost_of) {
    SasBuilder builder;
    for (FactProxy fact : task.get_initial_state())
        builder.add_variable(ascii(fact.get_variable().get_name()), fact.get_variable().get_domain_size(), fact.get_value());
    for (FactProxy goal : task.get_goals())
        builder.add_goal(fact_of(goal));
    for (OperatorProxy op : task.get_operators()) {
        builder.add_operator(ascii(op.get_name()), cost_of(op));
        for (FactProxy precondition : op.get_preconditions())
            builder.add_precondition(fact_of(precondition));
        for (EffectProxy effect : op.get_effects()) {
            std::vector<ftsat_fact> conditions;
            for (FactProxy condition : effect.get_conditions())
                conditions.push_back(fact_of(condition));
            builder.add_effect(fact_of(effect.get_fact()), conditions);
        }
    }
    return builder.build();
}

// `Base` is the host's base class of search algorithms, and takes the constructor's remaining arguments.
template<class Base>
class DownwardEngine : public Base {
    const Given given;
    const int factory_limit;
    const utils::Verbosity verbosity_level;

    // Adds a factor for each variable, from the host's merge-and-shrink code.
    virtual void add_atomic_factors(Builder &builder) const = 0;

    void write_log(ftsat_log_level level, const char *line) const {
        if ((level == FTSAT_LOG_NORMAL && verbosity_level >= utils::Verbosity::NORMAL) ||
            (level == FTSAT_LOG_VERBOSE && verbosity_level >= utils::Verbosity::VERBOSE))
            utils::g_log << line << std::endl;
    }

    Task hand_over() const {
        const TaskProxy &task = this->task_proxy;
        refuse_unsupported(task);
        const bool needs_real_costs = is_anytime(given) || this->bound != std::numeric_limits<int>::max();
        auto cost_of = [&](const OperatorProxy &op) {return needs_real_costs ? op.get_cost() : this->get_adjusted_cost(op);};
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
        return builder.build();
    }

    void take_plan(const Result &result) {
        Plan operators;
        for (size_t position = 0; position < result.length(); ++position)
            operators.push_back(OperatorID(result.label(position)));
        this->set_plan(operators);
        if (is_anytime(given)) {
            DeferredSignals deferred;
            this->plan_manager.save_plan(operators, this->task_proxy, true);
        }
    }

    SearchStatus step() override {
        const utils::CountdownTimer timer(this->max_time);
        auto logger = [this](ftsat_log_level level, const char *line) {write_log(level, line);};
        try {
            Planner planner = planner_for(given);
            const Task handed_over = hand_over();
            planner.set("bound", text_of(this->bound));
            planner.set("max_time", text_of(std::max<double>(0, timer.get_remaining_time())));
            planner.log = logger;
            planner.plan_found = [this](const Result &result) {take_plan(result);};
            planner.solve(handed_over);
            write_log(FTSAT_LOG_NORMAL, "Solution found!");
            return SOLVED;
        } catch (const Error &error) {
            return end_without_plan(error, logger, utils::exit_with, timer);
        }
    }

public:
    template<class ... Arguments>
    DownwardEngine(const Given &options, int limit, utils::Verbosity level, const Arguments &... arguments)
        : Base(arguments ...), given(options), factory_limit(limit), verbosity_level(level) {
    }

    void save_plan_if_necessary() override {
        DeferredSignals deferred;
        if (!is_anytime(given))
            Base::save_plan_if_necessary();
    }

    // No state is expanded, but Downward Lab expects the lines.
    void print_statistics() const override {
        this->statistics.print_detailed_statistics();
    }
};
}
}

#endif
