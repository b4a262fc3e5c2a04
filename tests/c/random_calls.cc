// Calls in random order with random arguments. Whatever the builder accepted is mirrored here, to check each plan.

#include "check.h"

#include <ftsat.h>

#include <algorithm>
#include <map>
#include <random>
#include <vector>

namespace {
std::mt19937 generator(1);
int plans = 0, refusals = 0;

struct Factor {
    uint32_t init;
    std::vector<uint32_t> goals;
    std::map<uint32_t, std::vector<ftsat_transition>> by_label;
};

uint32_t below(uint32_t limit) {
    return generator() % 40 == 0 ? generator() : generator() % limit;
}

template<class Item>
Item *sometimes_null(Item *pointer) {
    return generator() % 25 == 0 ? nullptr : pointer;
}

const char *name() {
    return sometimes_null(generator() % 25 == 0 ? "\xc3(" : "name");
}

std::vector<uint32_t> some(uint32_t limit) {
    std::vector<uint32_t> items(1 + generator() % 2);
    std::generate(items.begin(), items.end(), [&] {return below(limit);});
    return items;
}

bool accepted(ftsat_status status) {
    CHECK(status == FTSAT_OK || status == FTSAT_INVALID_INPUT);
    refusals += status != FTSAT_OK;
    return status == FTSAT_OK;
}

void check_plan(const ftsat_result *result, const std::vector<Factor> &factors) {
    size_t length;
    OK(ftsat_result_length(result, &length));
    for (uint32_t index = 0; index < factors.size(); ++index) {
        const Factor &factor = factors[index];
        uint32_t state, next, label;
        OK(ftsat_result_state(result, 0, index, &state));
        CHECK(state == factor.init);
        for (size_t position = 0; position < length; ++position, state = next) {
            OK(ftsat_result_label(result, position, &label));
            OK(ftsat_result_state(result, position + 1, index, &next));
            const auto group = factor.by_label.find(label);
            auto is_taken = [&](ftsat_transition t) {return t.source == state && t.target == next;};
            CHECK(group == factor.by_label.end() ? state == next : std::any_of(group->second.begin(), group->second.end(), is_taken));
        }
        CHECK(std::count(factor.goals.begin(), factor.goals.end(), state));
    }
    plans += length > 0;
}

void solve(const ftsat_task *task, const ftsat_options *options, const std::vector<Factor> &factors) {
    ftsat_result *result = nullptr;
    const ftsat_status status = ftsat_solve(task, sometimes_null(options), sometimes_null(&result));
    CHECK(status != FTSAT_INTERNAL_ERROR && (status == FTSAT_OK) == (result != nullptr));
    if (result)
        check_plan(result, factors);
    ftsat_result_free(result);
}

void set_option(ftsat_options *options) {
    const size_t option = below(ftsat_option_count());
    const char *values[] = {ftsat_option_choice(option, below(4)), "true", "false", "2", "infinity", "-1"};
    accepted(ftsat_options_set(sometimes_null(options), ftsat_option_name(option), values[generator() % 6]));
}

void one_sequence() {
    ftsat_builder *builder = ftsat_builder_new();
    ftsat_options *options = ftsat_options_new();
    ftsat_task *task = nullptr;
    std::vector<Factor> factors;
    for (int call = 0; call < 60; ++call) {
        const unsigned kind = call == 50 ? 99 : generator() % 100;
        const std::vector<uint32_t> items = some(kind < 25 ? 3 : 5);
        if (kind < 20) {
            accepted(ftsat_builder_add_label(sometimes_null(builder), name(), below(3), nullptr));
        } else if (kind < 25 && factors.size() < 3) {
            const uint32_t init = below(3);
            if (accepted(ftsat_builder_add_factor(builder, name(), 3, init, sometimes_null(items.data()), items.size(), nullptr)))
                factors.push_back({init, items, {}});
        } else if (kind < 80) {
            const uint32_t factor = below(3);
            const std::vector<ftsat_transition> transitions = {{below(3), below(3)}, {below(3), below(3)}, {below(3), below(3)}};
            if (accepted(ftsat_builder_add_group(builder, factor, items.data(), items.size(), sometimes_null(transitions.data()), 3)))
                for (uint32_t label : items)
                    factors[factor].by_label[label] = transitions;
        } else if (kind < 95) {
            set_option(options);
        } else if (kind < 99) {
            solve(task, options, factors);
        } else {
            ftsat_task *built = nullptr;
            if (accepted(ftsat_builder_build(builder, sometimes_null(&built))))
                solve(task = built, options, factors);
        }
    }
    ftsat_builder_free(builder);
    ftsat_options_free(options);
    ftsat_task_free(task);
}
}

int main() {
    for (int sequence = 0; sequence < 1500; ++sequence)
        one_sequence();
    printf("plans: %d refusals: %d\n", plans, refusals);
}
