// Which plan files an engine of Fast Downward is to write.
//
// The host tells them to the plan manager of its outermost engine alone. So an engine whose manager was told nothing
// runs within another, such as `iterated`.

#ifndef FTSAT_HOSTS_PLAN_MANAGER_HPP
#define FTSAT_HOSTS_PLAN_MANAGER_HPP

#include "arguments.hpp"
#include "plan_files.hpp"

#include "../plan_manager.h"

namespace ftsat {
namespace hosts {
// The manager has setters only. An explicit instantiation is the one place where C++ lets us name a private member.
PlanFiles files_of(const PlanManager &manager);

template<std::string PlanManager::*name, int PlanManager::*earlier_plans, bool PlanManager::*is_in_portfolio>
struct PlanManagerReader {
    friend PlanFiles files_of(const PlanManager &manager) {
        return PlanFiles(manager.*name, manager.*earlier_plans, manager.*is_in_portfolio);
    }
};

template struct PlanManagerReader<
        &PlanManager::plan_filename, &PlanManager::num_previously_generated_plans,
        &PlanManager::is_part_of_anytime_portfolio>;

// The host takes no negative number, so this one stays only in a manager that was told nothing.
constexpr int NOT_TOLD = -1;

// The files of the outermost engine, seen from within it. It numbers them, and any of its phases may have written some.
class OuterFiles {
    // The stamps of the numbered files, as they were when the program started.
    std::vector<std::string> old_stamps;

    // Changes whenever the file is written. Empty if there is none.
    std::string stamp(int number) const {
        struct stat found;
        if (stat(files.path(number).c_str(), &found) != 0)
            return "";
        return std::to_string(found.st_mtim.tv_sec) + "." + std::to_string(found.st_mtim.tv_nsec);
    }

    bool is_of_this_run(int number) const {
        const size_t index = number - files.first_number();
        const std::string now = stamp(number);
        return !now.empty() && (index >= old_stamps.size() || now != old_stamps[index]);
    }

public:
    PlanFiles files;

    explicit OuterFiles(bool has_unit_costs) {
        const std::vector<std::string> arguments = active_arguments(has_unit_costs);
        for (size_t flag = 0; flag + 1 < arguments.size(); flag += 2) {
            if (is_flag(arguments[flag], "--internal-plan-file"))
                files.name = arguments[flag + 1];
            else if (is_flag(arguments[flag], "--internal-previous-portfolio-plans"))
                files.earlier_plans = std::atoi(arguments[flag + 1].c_str());
        }
        for (int number = files.first_number(); !stamp(number).empty(); ++number)
            old_stamps.push_back(stamp(number));
    }

    int next_number() const {
        int number = files.first_number();
        while (is_of_this_run(number))
            ++number;
        return number;
    }
};

// By whether the task has unit costs. Made before the host's main, so that they see the files before any engine has run.
static const OuterFiles outer_files[] = {OuterFiles(false), OuterFiles(true)};
}
}

#endif
