// What Fast Downward 24.06 and later share: typed options, and the groups of a transition system.

#ifndef FTSAT_HOSTS_FEATURES_HPP
#define FTSAT_HOSTS_FEATURES_HPP

#include "../search_algorithm.h"

#include "downward.hpp"

#include "../merge_and_shrink/factored_transition_system.h"
#include "../merge_and_shrink/fts_factory.h"
#include "../merge_and_shrink/transition_system.h"
#include "../plugins/plugin.h"

#include <utility>

namespace ftsat::hosts {
// The parser takes a bare word only as the value of an enum, and each enum needs a type of its own.
// So there is a type for each position in the table, and its words are filled in when the program starts.
template<size_t position>
struct Choice {};
using Positions = std::make_index_sequence<64>;

template<size_t position>
void register_choices(const std::vector<OptionInfo> &options) {
    if (position < options.size() && options[position].kind == FTSAT_OPTION_CHOICE ) {
        static plugins::TypedEnumPlugin<Choice<position>> plugin({});
        for (const std::string &word : options[position].choices)
            const_cast<plugins::EnumInfo &>(plugin.get_enum_info()).emplace_back(word, "");
    }
}

template<size_t... positions>
bool register_all_choices(std::index_sequence<positions...>) {
    const std::vector<OptionInfo> options = engine_options();
    (register_choices<positions>(options), ...);
    return true;
}

inline const bool choices_are_registered = register_all_choices(Positions());

template<class Value>
void add_option(plugins::Feature &feature, const OptionInfo &option) {
    feature.add_option<Value>(option.name, option.help, plugins::ArgumentInfo::NO_DEFAULT);
}

template<size_t... positions>
void add_options(plugins::Feature &feature, std::index_sequence<positions...>) {
    using Adder = void (*)(plugins::Feature &, const OptionInfo &);
    const std::vector<Adder> adders{add_option<Choice<positions>>...};
    const std::vector<OptionInfo> options = engine_options();
    for (size_t position = 0; position < options.size(); ++position) {
        const OptionInfo &option = options[position];
        switch (option.kind) {
        case FTSAT_OPTION_BOOLEAN: add_option<bool>(feature, option); break;
        case FTSAT_OPTION_INTEGER: add_option<int>(feature, option); break;
        case FTSAT_OPTION_REAL: add_option<double>(feature, option); break;
        case FTSAT_OPTION_CHOICE: adders.at(position)(feature, option); break;
        case FTSAT_OPTION_PATH:
        case FTSAT_OPTION_TEXT: add_option<std::string>(feature, option); break;
        }
    }
}

inline void describe(plugins::Feature &feature) {
    feature.document_title(TITLE);
    feature.document_synopsis(SYNOPSIS);
    document(feature, "supported");
    add_options(feature, Positions());
    feature.add_option<int>(FACTORY_LIMIT, FACTORY_LIMIT_HELP, FACTORY_LIMIT_DEFAULT, plugins::Bounds("0", "infinity"));
    add_search_algorithm_options_to_feature(feature, "fts_sat");
}

// Throws an Error on a bad value or combination.
inline Given given_options(const plugins::Options &parsed) {
    Given given;
    for (const OptionInfo &option : engine_options()) {
        const std::string &name = option.name;
        if (!parsed.contains(name))
            continue;
        switch (option.kind) {
        case FTSAT_OPTION_BOOLEAN: given[name] = parsed.get<bool>(name) ? "true" : "false"; break;
        case FTSAT_OPTION_INTEGER: given[name] = text_of(parsed.get<int>(name)); break;
        case FTSAT_OPTION_REAL: given[name] = text_of(parsed.get<double>(name)); break;
        case FTSAT_OPTION_CHOICE: given[name] = option.choices[parsed.get<int>(name)]; break;
        case FTSAT_OPTION_PATH:
        case FTSAT_OPTION_TEXT: given[name] = parsed.get<std::string>(name); break;
        }
    }
    planner_for(given);
    return given;
}

class Engine : public DownwardEngine<SearchAlgorithm> {
    void add_atomic_factors(Builder &builder) const override {
        utils::LogProxy silent = utils::get_silent_log();
        const auto fts = merge_and_shrink::create_factored_transition_system(task_proxy, false, false, silent);
        for (VariableProxy variable : task_proxy.get_variables())
            add_factor(builder, variable.get_name(), fts.get_transition_system(variable.get_id()),
                       [](const auto &group) -> const auto & {return group.get_label_group();},
                       [](const auto &group) -> const auto & {return group.get_transitions();});
    }

public:
    using DownwardEngine::DownwardEngine;
};
}

#endif
