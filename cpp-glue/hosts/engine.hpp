// What fts_sat does alike in every host. The templates take any version of the hosts' classes.
// An adapter includes its host's search algorithm before this.

#ifndef FTSAT_HOSTS_ENGINE_HPP
#define FTSAT_HOSTS_ENGINE_HPP

#include "ftsat.hpp"

#include <cctype>
#include <limits>
#include <map>
#include <sstream>

namespace ftsat {
namespace hosts {
// The options that the user gave, as text.
using Given = std::map<std::string, std::string>;

// The table without the options that every engine of a host has.
inline std::vector<OptionInfo> engine_options() {
    std::vector<OptionInfo> options;
    for (const OptionInfo &option : option_table())
        if (option.name != "bound" && option.name != "max_time")
            options.push_back(option);
    return options;
}

inline std::string text_of(int number) {
    return number == std::numeric_limits<int>::max() ? "infinity" : std::to_string(number);
}

inline std::string text_of(double number) {
    std::ostringstream text;
    text.precision(std::numeric_limits<double>::digits10);
    text << number;
    return text.str();
}

// For a Feature or an OptionParser.
template<class Documented>
void document(Documented &engine, const char *axioms) {
    engine.document_language_support("action costs", "supported");
    engine.document_language_support("conditional effects", "supported");
    engine.document_language_support("axioms", axioms);
    engine.document_property("complete", "yes, unless strategies leaves horizons out");
    engine.document_property("optimal", "with optimal=true; the last plan of anytime=true is, if the log says \"Plan is optimal.\"");
    engine.document_note(
        "Reference", "Filipe, Torralba and Behnke: Transforming and Encoding FTS for SAT Solving: "
        "What Helps, What Hurts. IJCAI 2026.");
    engine.document_note(
        "cost_type", "It sets the costs by which labels are chosen and plans improved. "
        "With bound, anytime=true or optimal=true the real costs count.");
}

constexpr const char *TITLE = "SAT-based planning for factored transition systems";
constexpr const char *SYNOPSIS =
    "Transforms the task's factored transition system, encodes it in SAT and solves it with CaDiCaL (ftsat).";

// The options of a host with an OptionParser, which can pass on any word as it is.
template<class Parser>
void add_options_as_text(Parser &parser) {
    for (const OptionInfo &option : engine_options()) {
        std::string help = option.help;
        for (const std::string &choice : option.choices)
            if (option.kind == FTSAT_OPTION_CHOICE)
                help += (choice == option.choices.front() ? " One of: " : ", ") + choice;
        parser.template add_option<std::string>(option.name, help, Parser::NONE);
    }
}

// An OptionParser drops spaces and turns all to lower case, so a path or other text is read again from the host's `arguments`.
// It may be in quotes, as the later hosts need it.
inline std::string text_as_typed(const std::string &option, const std::string &parsed, const std::vector<std::string> &arguments) {
    std::string text = parsed;
    for (const std::string &argument : arguments) {
        std::string squeezed;
        std::vector<size_t> places;
        for (size_t place = 0; place < argument.size(); ++place) {
            if (argument[place] != ' ' && argument[place] != '\n') {
                squeezed += static_cast<char>(std::tolower(static_cast<unsigned char>(argument[place])));
                places.push_back(place);
            }
        }
        const size_t found = squeezed.find(option + "=" + parsed);
        if (found != std::string::npos && !parsed.empty()) {
            const size_t first = found + option.size() + 1;
            text = argument.substr(places[first], places[first + parsed.size() - 1] + 1 - places[first]);
        }
    }
    return text.size() > 1 && text.front() == '"' && text.back() == '"' ? text.substr(1, text.size() - 2) : text;
}

template<class Options>
Given options_as_text(const Options &parsed, const std::vector<std::string> &arguments) {
    Given given;
    for (const OptionInfo &option : engine_options()) {
        if (parsed.contains(option.name)) {
            const std::string value = parsed.template get<std::string>(option.name);
            const bool is_text = option.kind == FTSAT_OPTION_PATH || option.kind == FTSAT_OPTION_TEXT;
            given[option.name] = is_text ? text_as_typed(option.name, value, arguments) : value;
        }
    }
    return given;
}

inline Planner planner_for(const Given &given) {
    Planner planner;
    for (const auto &option : given)
        planner.set(option.first, option.second);
    planner.check_options();
    return planner;
}

// Reports a bad value while the command line is read, as for the host's own options.
template<class Parser>
auto parse_and_check(Parser &parser) -> decltype(parser.parse()) {
    auto parsed = parser.parse();
    try {
        planner_for(options_as_text(parsed, {}));
    } catch (const Error &error) {
        parser.error(error.what());
    }
    return parsed;
}

inline bool is_on(const Given &given, const std::string &name) {
    const auto option = given.find(name);
    return option != given.end() && option->second == "true";
}

inline bool has_path(const Given &given, const std::string &name) {
    return given.count(name) && given.at(name) != "none";
}

// Then the plan is saved as soon as it is proved optimal, though the run goes on.
inline bool certifies_an_optimum(const Given &given) {
    return is_on(given, "optimal") && has_path(given, "certificate");
}

inline bool is_anytime(const Given &given) {
    return is_on(given, "anytime");
}

inline bool seeks_several_plans(const Given &given) {
    return given.count("plans") && std::stoul(given.at("plans")) > 1;
}

// Then each plan gets a file with a number as soon as it is found.
inline bool numbers_its_plans(const Given &given) {
    return is_anytime(given) || seeks_several_plans(given);
}

// Where a host takes each plan file for a cheaper plan than the one before.
inline void refuse_other_answers(const Given &given) {
    const std::string option = seeks_several_plans(given) ? "plans" : is_on(given, "soft_goals") ? "soft_goals" : "";
    if (!option.empty())
        throw Error(FTSAT_INVALID_INPUT, "option " + option + ": not within a portfolio or another engine");
}

// What is claimed about costs must hold for the user's, whatever `cost_type` says.
inline bool needs_real_costs(const Given &given, int bound) {
    return is_anytime(given) || is_on(given, "optimal") || bound != std::numeric_limits<int>::max();
}

// Only messages use a name, and a host may hold it in any code page.
inline std::string ascii(std::string name) {
    for (char &letter : name)
        if (letter & 0x80)
            letter = '?';
    return name;
}

// Copies a merge-and-shrink transition system. `labels_of` and `transitions_of` open one of its groups.
template<class System, class LabelsOf, class TransitionsOf>
void add_factor(
    Builder &builder, const std::string &name, const System &system, LabelsOf labels_of, TransitionsOf transitions_of) {
    std::vector<uint32_t> goals;
    for (int state = 0; state < system.get_size(); ++state)
        if (system.is_goal_state(state))
            goals.push_back(state);
    const uint32_t factor = builder.add_factor(ascii(name), system.get_size(), system.get_init_state(), goals);
    for (const auto &group : system) {
        std::vector<ftsat_transition> transitions;
        bool only_loops = true;
        for (const auto &transition : transitions_of(group)) {
            transitions.push_back({static_cast<uint32_t>(transition.src), static_cast<uint32_t>(transition.target)});
            only_loops &= transition.src == transition.target;
        }
        if (!only_loops || static_cast<int>(transitions.size()) < system.get_size())
            builder.add_group(factor, {labels_of(group).begin(), labels_of(group).end()}, transitions);
    }
}

// Opens the groups of 20.06 and FTSPlan.
struct LabelsMember {
    template<class Group>
    auto operator()(const Group &group) const -> decltype((group.label_group)) {return group.label_group;}
};

struct TransitionsMember {
    template<class Group>
    auto operator()(const Group &group) const -> decltype((group.transitions)) {return group.transitions;}
};

}
}

#endif
