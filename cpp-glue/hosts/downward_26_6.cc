// fts_sat in Fast Downward 26.6, where a component is independent of any task until it is bound to one.

#include "features.hpp"

#include "../utils/component_errors.h"

namespace ftsat::hosts {
class UnboundEngine : public TaskIndependentSearchAlgorithm {
    const Given given;
    const plugins::Options parsed;

    std::shared_ptr<SearchAlgorithm> create_task_specific_component(
        const std::shared_ptr<AbstractTask> &task) const override {
        return components::make_shared_from_arg_tuples<Engine>(
            given, parsed.get<int>(FACTORY_LIMIT), parsed.get<utils::Verbosity>("verbosity"),
            task, get_search_algorithm_arguments_from_options(parsed));
    }

public:
    explicit UnboundEngine(const plugins::Options &options) : given(given_options(options)), parsed(options) {
    }
};

class EngineFeature : public plugins::TypedFeature<TaskIndependentSearchAlgorithm> {
public:
    EngineFeature() : TypedFeature("fts_sat") {
        describe(*this);
    }

    std::shared_ptr<TaskIndependentSearchAlgorithm> create_component(const plugins::Options &parsed) const override {
        try {
            return std::make_shared<UnboundEngine>(parsed);
        } catch (const Error &error) {
            throw utils::ComponentArgumentError(error.what());
        }
    }
};

static plugins::FeaturePlugin<EngineFeature> plugin;
}
