// Plan files, named and written as by the hosts.
//
// The hosts' own code adds costs in an int, overlooks a write that fails, and tells an engine within `iterated` nothing
// of the files. So fts_sat writes them itself, and takes their names from the command line.

#ifndef FTSAT_HOSTS_PLAN_FILES_HPP
#define FTSAT_HOSTS_PLAN_FILES_HPP

#include "ftsat.hpp"

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <iostream>
#include <limits>
#include <sstream>
#include <sys/stat.h>

namespace ftsat {
namespace hosts {
// While this lives, the signals that end a run wait, so that a plan file is written whole.
class DeferredSignals {
    sigset_t before;
public:
    DeferredSignals() {
        sigset_t blocked;
        sigemptyset(&blocked);
        for (int signal : {SIGINT, SIGTERM, SIGHUP, SIGXCPU})
            sigaddset(&blocked, signal);
        pthread_sigmask(SIG_BLOCK, &blocked, &before);
    }
    ~DeferredSignals() {pthread_sigmask(SIG_SETMASK, &before, nullptr);}
    DeferredSignals(const DeferredSignals &) = delete;
    DeferredSignals &operator=(const DeferredSignals &) = delete;
};

// A plan in the host's operators.
struct NamedPlan {
    std::vector<std::pair<std::string, int>> operators;
    bool has_unit_costs;

    uint64_t cost() const {
        uint64_t sum = 0;
        for (const auto &op : operators)
            sum += op.second;
        return sum;
    }

    bool overflows_the_host() const {
        return cost() >= static_cast<uint64_t>(std::numeric_limits<int>::max());
    }

    // `log` gets the two lines that scripts parse.
    template<class Log>
    void print(Log log) const {
        for (const auto &op : operators)
            std::cout << op.first << " (" << op.second << ")\n";
        log("Plan length: " + std::to_string(operators.size()) + " step(s).");
        log("Plan cost: " + std::to_string(cost()));
    }

    std::string text() const {
        std::string lines;
        for (const auto &op : operators)
            lines += "(" + op.first + ")\n";
        return lines + "; cost = " + std::to_string(cost()) + (has_unit_costs ? " (unit cost)\n" : " (general cost)\n");
    }
};

class PlanFiles {
    std::string name = "sas_plan";
    int earlier_plans = 0;
    // The stamps of the numbered files from `first_number()` on, as they were when the program started.
    std::vector<std::string> old_stamps;

    // Changes whenever the file is written. Empty if there is none.
    static std::string stamp(const std::string &path) {
        struct stat found;
        if (stat(path.c_str(), &found) != 0)
            return "";
        return std::to_string(found.st_mtim.tv_sec) + "." + std::to_string(found.st_mtim.tv_nsec);
    }

    bool is_of_this_run(int number) const {
        const size_t index = number - first_number();
        const std::string now = stamp(path(number));
        return !now.empty() && (index >= old_stamps.size() || now != old_stamps[index]);
    }

public:
    bool is_in_portfolio = false;
    bool is_within_iterated = false;

    PlanFiles() {
        std::ifstream command_line("/proc/self/cmdline");
        std::string flag, argument;
        for (; std::getline(command_line, argument, '\0'); flag = argument) {
            if (flag == "--internal-plan-file") {
                name = argument;
            } else if (flag == "--internal-previous-portfolio-plans") {
                earlier_plans = std::atoi(argument.c_str());
                is_in_portfolio = true;
            } else if (flag == "--search") {
                is_within_iterated |= strcasestr(argument.c_str(), "iterated") != nullptr;
            }
        }
        for (int number = first_number(); !stamp(path(number)).empty(); ++number)
            old_stamps.push_back(stamp(path(number)));
    }

    // The file without a number is number 0.
    std::string path(int number) const {
        return number == 0 ? name : name + "." + std::to_string(number);
    }

    int first_number() const {
        return earlier_plans + 1;
    }

    // After the files that any engine has written in this run.
    int next_number() const {
        int number = first_number();
        while (is_of_this_run(number))
            ++number;
        return number;
    }

    // Whether the file before `number` has a plan of this run that costs no more than `plan`.
    bool is_beaten(const NamedPlan &plan, int number) const {
        std::ifstream file(path(number - 1));
        std::string line, last;
        while (number > first_number() && std::getline(file, line))
            last = line;
        unsigned long long cost = 0;
        return std::sscanf(last.c_str(), "; cost = %llu", &cost) == 1 && cost <= plan.cost();
    }

    // Whole or not at all. If it fails, the plan goes to the log.
    void write(const NamedPlan &plan, int number) const {
        const DeferredSignals deferred;
        std::ofstream file(path(number));
        const bool is_open = file.is_open();
        file << plan.text();
        file.close();
        if (file)
            return;
        const Error error(FTSAT_INVALID_INPUT, "cannot write " + path(number) + ": " + std::strerror(errno));
        struct stat found;
        if (is_open && lstat(path(number).c_str(), &found) == 0 && S_ISREG(found.st_mode))
            std::remove(path(number).c_str());
        std::cout << plan.text() << std::flush;
        throw error;
    }

    // ./plan lists the numbers of old plans here, since only the host knows when the input is accepted.
    void remove_old_plans() const {
        const char *const variable = "FTSAT_OLD_PLANS";
        std::istringstream numbers(std::getenv(variable) ? std::getenv(variable) : "");
        for (int number; numbers >> number;)
            if (std::remove(path(number).c_str()) != 0 && errno != ENOENT)
                throw Error(FTSAT_INVALID_INPUT, "cannot remove the old plan " + path(number) + ": " + std::strerror(errno));
        unsetenv(variable);
    }
};

// Made before the host's main, so that it sees the files before any engine has run.
static const PlanFiles plan_files;
}
}

#endif
