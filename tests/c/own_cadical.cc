// Defines symbols that ftsat's CaDiCaL has too. A clash would fail to link, or have ftsat call these.

#include "check.h"

#include <ftsat.hpp>

namespace CaDiCaL {
struct Solver {
    Solver();
    int solve();
};

Solver::Solver() {
}

int Solver::solve() {
    return 42;
}
}

extern "C" int kitten_solve() {
    return 43;
}

int main() {
    ftsat::Builder builder;
    builder.add_group(builder.add_factor("lamp", 2, 0, {1}), {builder.add_label("switch on", 1)}, {{0, 1}});
    ftsat::Planner planner;
    planner.set("transform", "none");
    CHECK(planner.solve(builder.build()).length() == 1);
    CHECK(CaDiCaL::Solver().solve() == 42 && kitten_solve() == 43);
}
