// Fast Downward keeps the translator's mutex groups only as pairs. This puts groups together again.

#ifndef FTSAT_HOSTS_MUTEX_GROUPS_HPP
#define FTSAT_HOSTS_MUTEX_GROUPS_HPP

#include "../task_proxy.h"

#include <algorithm>
#include <vector>

namespace ftsat {
namespace hosts {
// A group has one fact of the initial state, so it is a clique among the facts that exclude that one. The cliques are
// greedy, and some may be no invariants. ftsat drops those.
class MutexGroupFinder {
    using Facts = std::vector<FactProxy>;

    Facts all_facts;
    // Under a second.
    long long questions_left = 30000000;

    bool are_mutex(const FactProxy &one, const FactProxy &other) {
        return --questions_left > 0 && one.is_mutex(other);
    }

    template<class Use>
    void find_around(const FactProxy &initial, Use use) {
        Facts rivals;
        for (const FactProxy &fact : all_facts)
            if (are_mutex(initial, fact))
                rivals.push_back(fact);
        std::vector<bool> is_covered(rivals.size(), false);
        for (size_t seed = 0; seed < rivals.size() && questions_left > 0; ++seed) {
            if (is_covered[seed] || rivals[seed].get_variable() == initial.get_variable())
                continue;
            Facts group{rivals[seed]};
            // The facts after the seed are mostly of its variable, which fits no other group.
            for (size_t offset = 1; offset < rivals.size(); ++offset) {
                const size_t next = (seed + offset) % rivals.size();
                auto excludes_next = [&](const FactProxy &member) {return are_mutex(member, rivals[next]);};
                if (std::all_of(group.begin(), group.end(), excludes_next)) {
                    group.push_back(rivals[next]);
                    is_covered[next] = true;
                }
            }
            group.push_back(initial);
            use(group);
        }
    }

public:
    template<class Use>
    void find(const TaskProxy &task, Use use) {
        for (VariableProxy variable : task.get_variables())
            for (int value = 0; value < variable.get_domain_size(); ++value)
                all_facts.push_back(variable.get_fact(value));
        for (FactProxy initial : task.get_initial_state())
            if (questions_left > 0)
                find_around(initial, use);
    }
};
}
}

#endif
