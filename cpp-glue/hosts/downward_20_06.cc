// fts_sat in Fast Downward 20.06.

#include "../search_engine.h"

#include "downward.hpp"

#include "../merge_and_shrink/factored_transition_system.h"
#include "../merge_and_shrink/fts_factory.h"
#include "../merge_and_shrink/label_equivalence_relation.h"
#include "../merge_and_shrink/transition_system.h"
#include "../option_parser.h"
#include "../plugin.h"
#include "../task_utils/task_properties.h"
#include "../tasks/root_task.h"

namespace ftsat {
namespace hosts {
static bool has_unit_costs() {
    return task_properties::is_unit_cost(TaskProxy(*tasks::g_root_task));
}

class Engine : public DownwardEngine<SearchEngine> {
    void add_atomic_factors(Builder &builder) const override {
        const auto fts = merge_and_shrink::create_factored_transition_system(
            task_proxy, false, false, utils::Verbosity::SILENT);
        for (VariableProxy variable : task_proxy.get_variables())
            add_factor(builder, variable.get_name(), fts.get_transition_system(variable.get_id()),
                       LabelsMember(), TransitionsMember());
    }

public:
    explicit Engine(const Options &parsed)
        : DownwardEngine(options_as_text(parsed, active_arguments(has_unit_costs())), parsed.get<int>(FACTORY_LIMIT),
                         parsed.get<utils::Verbosity>("verbosity"), parsed) {
    }
};

static std::shared_ptr<SearchEngine> parse_engine(OptionParser &parser) {
    parser.document_synopsis(TITLE, SYNOPSIS);
    document(parser, "supported");
    add_options_as_text(parser);
    parser.add_option<int>(FACTORY_LIMIT, FACTORY_LIMIT_HELP, FACTORY_LIMIT_DEFAULT, Bounds("0", "infinity"));
    SearchEngine::add_options_to_parser(parser);
    const Options parsed = parse_and_check(parser);
    return parser.dry_run() ? nullptr : std::make_shared<Engine>(parsed);
}

static Plugin<SearchEngine> plugin("fts_sat", parse_engine);
}
}
