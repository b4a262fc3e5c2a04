// fts_sat in FTSPlan. It solves the task as the host's --transform left it, and the host reconstructs the plan.

#include "../search_engine.h"

#include "arguments.hpp"
#include "ending.hpp"
#include "engine.hpp"

#include "../globals.h"
#include "../option_parser.h"
#include "../plugin.h"
#include "../task_representation/fts_task.h"
#include "../task_representation/label_equivalence_relation.h"
#include "../task_representation/sas_task.h"
#include "../task_representation/transition_system.h"
#include "../task_transformation/plan_reconstruction.h"
#include "../utils/countdown_timer.h"
#include "../utils/system.h"
#include "../utils/timer.h"

namespace ftsat {
namespace hosts {
class Engine : public SearchEngine {
    Given given;
    // 0 is silent, 1 normal and 2 verbose.
    const int verbosity;
    // The cheapest so far, as the host reconstructs it.
    std::unique_ptr<NamedPlan> best;
    PlanFiles files;
    // The number of the file for the next plan.
    int next_file = 0;

    Task hand_over() const {
        const bool is_real = needs_real_costs(given, bound);
        Builder builder;
        for (int label = 0; label < g_main_task->get_num_labels(); ++label) {
            const int cost = g_main_task->get_label_cost(label);
            // Without a transformation the labels are the operators.
            const std::string name = g_plan_reconstruction ? std::to_string(label) : ascii(g_sas_task()->get_operator_name(label));
            builder.add_label(name, is_real ? cost : get_adjusted_cost(cost));
        }
        for (int factor = 0; factor < g_main_task->get_size(); ++factor)
            add_factor(builder, std::to_string(factor), g_main_task->get_ts(factor), LabelsMember(), TransitionsMember());
        if (g_plan_reconstruction)
            refuse_what_needs_the_users_task();
        else
            name_states(builder);
        return builder.build();
    }

    void refuse_what_needs_the_users_task() const {
        const auto refuse_if = [](bool is_given, const std::string &option, const char *change) {
            if (is_given)
                throw Error(FTSAT_INVALID_INPUT, "option " + option + ": not after the host's --transform, which " + change);
        };
        refuse_if(has_path(given, "certificate"), "certificate", "changes the task");
        refuse_if(is_on(given, "optimal"), "optimal", "may change costs");
        refuse_if(has_path(given, "from_plan"), "from_plan", "changes the actions");
        refuse_if(seeks_several_plans(given), "plans", "changes the actions");
        refuse_if(is_on(given, "soft_goals"), "soft_goals", "changes the goals");
    }

    // Without a transformation the factors are the variables.
    static void name_states(Builder &builder) {
        for (int factor = 0; factor < g_main_task->get_size(); ++factor) {
            std::vector<std::string> names;
            for (int state = 0; state < g_main_task->get_ts(factor).get_size(); ++state)
                names.push_back(ascii(g_sas_task()->get_fact_name({factor, state})));
            builder.name_states(factor, names);
        }
    }

    // As the host reconstructs it.
    NamedPlan reconstructed(const Result &result) const {
        std::vector<PlanState> states;
        std::vector<int> labels;
        for (size_t applied = 0; applied <= result.length(); ++applied) {
            std::vector<int> values;
            for (int factor = 0; factor < g_main_task->get_size(); ++factor)
                values.push_back(result.state(applied, factor));
            states.emplace_back(std::move(values));
            if (applied < result.length())
                labels.push_back(result.label(applied));
        }
        Plan hosts_plan(g_main_task.get());
        hosts_plan.set_plan(std::move(states), std::move(labels));
        if (g_plan_reconstruction)
            g_plan_reconstruction->reconstruct_plan(hosts_plan);
        NamedPlan named{{}, g_sas_task()->is_unit_cost()};
        for (int op : hosts_plan.get_labels())
            named.operators.emplace_back(g_sas_task()->get_operator_name(op), g_sas_task()->get_operator_cost(op));
        return named;
    }

    static void say(const std::string &line) {
        std::cout << line << std::endl;
    }

    // The host's transformation may change costs, so a cheaper plan of its task need not be one of the user's.
    void take_plan(const Result &result) {
        const NamedPlan named = reconstructed(result);
        const bool is_cheaper = !best || named.cost() < best->cost();
        if (is_cheaper)
            best.reset(new NamedPlan(named));
        if (seeks_several_plans(given) || (is_anytime(given) && is_cheaper) || files.awaits_certificate) {
            files.write(named, next_file++);
            named.print(say);
        }
    }

    // The host's main would save the plan once more, and that fails a portfolio. So the program ends here, as there.
    void finish(bool is_optimal, const utils::Timer &search_timer) {
        say("Solution found!");
        if (!numbers_its_plans(given) && !files.awaits_certificate) {
            files.write(*best, next_file);
            best->print(say);
        } else if (numbers_its_plans(given) && !files.is_in_portfolio) {
            files.write_again_without_number(*best);
        }
        if (g_plan_reconstruction ? best->cost() == 0 : is_optimal)
            say("Plan is optimal.");
        std::cout << "Actual search time: " << search_timer << " [t=" << utils::g_timer << "]" << std::endl;
        print_statistics();
        std::cout << "Search time: " << search_timer << "\nTotal time: " << utils::g_timer << std::endl;
        utils::exit_with(utils::ExitCode::PLAN_FOUND);
    }

    SearchStatus step() override {
        const utils::Timer search_timer;
        const utils::CountdownTimer timer(max_time);
        const Ending ending(max_time);
        auto logger = [this](ftsat_log_level level, const char *line) {
            if (level != FTSAT_LOG_STATUS && level < verbosity)
                say(line);
        };
        try {
            Planner planner = planner_for(given);
            const Task handed_over = hand_over();
            planner.set("bound", text_of(bound));
            planner.set("max_time", text_of(ending.time_left()));
            planner.log = logger;
            planner.plan_found = [this](const Result &result) {take_plan(result);};
            files = PlanFiles(g_plan_filename, g_num_previously_generated_plans, g_is_part_of_anytime_portfolio);
            if (files.is_in_portfolio || driver_runs_a_portfolio())
                refuse_other_answers(given);
            next_file = files.is_in_portfolio || numbers_its_plans(given) ? files.first_number() : 0;
            files.awaits_certificate = certifies_an_optimum(given);
            files.hand_to(planner, next_file, !files.is_in_portfolio);
            const auto draft_found = [this](const Result &result) {files.write_draft(reconstructed(result), next_file);};
            const auto steps_of = [this](const Result &result) {return reconstructed(result).steps();};
            finish(ending.solve(planner, handed_over, files, draft_found, steps_of).is_optimal(), search_timer);
            return SOLVED;
        } catch (const Error &error) {
            return ending.without_plan(error, logger, utils::exit_with, timer);
        }
    }

public:
    explicit Engine(const Options &parsed)
        : SearchEngine(parsed), given(options_as_text(parsed, active_arguments(g_sas_task()->is_unit_cost()))),
          verbosity(parsed.get_enum("verbosity")) {
        given.emplace("transform", "none");
    }

    // No state is expanded, but Downward Lab expects the lines.
    void print_statistics() const override {
        statistics.print_detailed_statistics();
    }
};

static std::shared_ptr<SearchEngine> parse_engine(OptionParser &parser) {
    parser.document_synopsis(TITLE, SYNOPSIS);
    document(parser, "not supported by this host");
    parser.document_note("transform", "In this host it defaults to none, since --transform does that work.");
    add_options_as_text(parser);
    parser.add_enum_option("verbosity", {"silent", "normal", "verbose", "debug"}, "How much is logged.", "normal");
    SearchEngine::add_options_to_parser(parser);
    const Options parsed = parse_and_check(parser);
    return parser.dry_run() ? nullptr : std::make_shared<Engine>(parsed);
}

static PluginShared<SearchEngine> plugin("fts_sat", parse_engine);
}
}
