// fts_sat in Fast Downward 24.06.

#include "features.hpp"

namespace ftsat::hosts {
class EngineFeature : public plugins::TypedFeature<SearchAlgorithm, Engine> {
public:
    EngineFeature() : TypedFeature("fts_sat") {
        describe(*this);
    }

    std::shared_ptr<Engine> create_component(
        const plugins::Options &parsed, const utils::Context &context) const override {
        Given given;
        try {
            given = given_options(parsed);
        } catch (const Error &error) {
            context.error(error.what());
        }
        return plugins::make_shared_from_arg_tuples<Engine>(
            given, parsed.get<int>(FACTORY_LIMIT), parsed.get<utils::Verbosity>("verbosity"),
            get_search_algorithm_arguments_from_options(parsed));
    }
};

static plugins::FeaturePlugin<EngineFeature> plugin;
}
