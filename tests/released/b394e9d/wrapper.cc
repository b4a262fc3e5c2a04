#include "check.h"

#include <ftsat.hpp>

namespace {
ftsat::Task lamp_task() {
    ftsat::SasBuilder builder;
    const uint32_t lamp = builder.add_variable("lamp", 2, 0);
    builder.add_goal({lamp, 1});
    builder.add_operator("switch on", 4);
    builder.add_precondition({lamp, 0});
    builder.add_effect({lamp, 1});
    return builder.build();
}

template<class Call>
ftsat_status status_of(Call call) {
    try {
        call();
    } catch (const ftsat::Error &error) {
        return error.status();
    }
    return FTSAT_OK;
}

struct FromCallback {};
}

int main() {
    const ftsat::Task task = lamp_task();
    ftsat::Planner planner;
    uint64_t announced = 0;
    planner.plan_found = [&](const ftsat::Result &result) {announced = result.cost();};
    const ftsat::Result result = planner.solve(task);
    CHECK(announced == 4 && result.length() == 1 && result.label(0) == 0 && result.state(1, 0) == 1);
    CHECK(result.found_by() == "transformations" && result.proved_by().empty() && result.lower_bound() == 0);

    uint64_t drafted = 0;
    announced = 0;
    planner.solve(task, [&](const ftsat::Result &draft) {drafted = draft.cost() + announced;});
    CHECK(drafted == 4 && announced == 4);

    REFUSED(status_of([&] {result.label(1);}));
    REFUSED(status_of([&] {planner.set("growth", "fast");}));
    REFUSED(status_of([] {ftsat::Builder().add_factor("empty", 0, 0, {});}));

    planner.log = [](ftsat_log_level, const char *) {throw FromCallback();};
    bool came_through = false;
    try {
        planner.solve(task);
    } catch (const FromCallback &) {
        came_through = true;
    }
    CHECK(came_through);

    const ftsat::OptionInfo preset = ftsat::option_table().front();
    CHECK(preset.name == "preset" && preset.choices == std::vector<std::string>({"auto", "paper"}));
    puts("all checks passed");
}
