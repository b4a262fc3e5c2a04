// Plan files, named and written as by the hosts.
//
// The hosts' own code adds costs in an int, overlooks a write that fails, and writes only once a search is over.
// So fts_sat has the library write them.

#ifndef FTSAT_HOSTS_PLAN_FILES_HPP
#define FTSAT_HOSTS_PLAN_FILES_HPP

#include "ftsat.hpp"

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <limits>
#include <sstream>
#include <sys/stat.h>

namespace ftsat {
namespace hosts {
// While this lives, the signals that end a run wait.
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

    std::string steps() const {
        std::string lines;
        for (const auto &op : operators)
            lines += "(" + op.first + ")\n";
        return lines;
    }

    std::string text() const {
        return steps() + "; cost = " + std::to_string(cost()) + (has_unit_costs ? " (unit cost)\n" : " (general cost)\n");
    }
};

// Set once the run has saved all that was asked for. From then on a limit ends it with exit code 0.
static volatile std::sig_atomic_t has_an_answer = 0;

// ./plan names its inputs here, one a line. Then old plans are to be removed, as Fast Downward's driver would have done.
inline std::vector<std::string> take_task_files() {
    const char *const variable = "FTSAT_TASK_FILES";
    std::istringstream lines(std::getenv(variable) ? std::getenv(variable) : "");
    unsetenv(variable);
    std::vector<std::string> paths;
    for (std::string path; std::getline(lines, path);)
        paths.push_back(path);
    return paths;
}

class PlanFiles {
    // Of the planner that the files are handed to.
    const ftsat_options *options = nullptr;
    // That of the file which a whole plan would replace.
    int partial_number = 0;

    bool is_stream() const {
        return ftsat_host_plan_file_is_stream(options);
    }

    ftsat_status try_to_write(const std::string &text, int number) const {
        // The log may go to the same place.
        std::cout.flush();
        return ftsat_host_write_plan(options, number, text.data(), text.size());
    }

    // If it fails, the text goes to the log.
    void write_text(const std::string &text, int number) const {
        const ftsat_status status = try_to_write(text, number);
        if (status != FTSAT_OK)
            std::cout << text << std::flush;
        check(status);
    }

public:
    std::string name;
    int earlier_plans;
    // Whether a portfolio numbers them.
    bool is_in_portfolio;
    // Then a plan alone is not all that was asked for.
    bool awaits_certificate = false;

    explicit PlanFiles(const std::string &file = "sas_plan", int earlier = 0, bool is_part = false)
        : name(file), earlier_plans(earlier), is_in_portfolio(is_part) {
    }

    // The `planner` then refuses a clash of files, and must live as long as any is written. The file without a number has 0.
    void hand_to(Planner &planner, int next_number, bool writes_unnumbered) {
        const std::vector<std::string> inputs = take_task_files();
        check(ftsat_host_set_plan_files(
                  planner.handle(), name.c_str(), writes_unnumbered, next_number, pointers_to(inputs).data(), inputs.size()));
        options = planner.handle();
        partial_number = writes_unnumbered ? 0 : next_number;
    }

    std::string path(int number) const {
        return number == 0 || is_stream() ? name : name + "." + std::to_string(number);
    }

    int first_number() const {
        return earlier_plans + 1;
    }

    // Whether the file before `number` has a plan of this run that costs no more than `plan`.
    bool is_beaten(const NamedPlan &plan, int number) const {
        if (number <= first_number() || is_stream())
            return false;
        std::ifstream file(path(number - 1));
        std::string line, last;
        while (std::getline(file, line))
            last = line;
        unsigned long long cost = 0;
        return std::sscanf(last.c_str(), "; cost = %llu", &cost) == 1 && cost <= plan.cost();
    }

    void write(const NamedPlan &plan, int number) const {
        write_text(plan.text(), number);
        has_an_answer = !awaits_certificate;
        std::cout << "fts_sat wrote the plan to " << path(number) << std::endl;
    }

    // It counts as no plan. A stream cannot take one back, so that gets only the last.
    void write_partial(const std::string &text, bool is_last) const {
        if (is_last == is_stream() && !text.empty())
            write_text(text, partial_number);
    }

    // For a plan that will be written again, which reports any failure. Returns whether it is saved.
    bool write_draft(const NamedPlan &plan, int number) const {
        if (is_stream() || is_beaten(plan, number) || try_to_write(plan.text(), number) != FTSAT_OK)
            return false;
        has_an_answer = !awaits_certificate;
        return true;
    }

    // As FTSPlan does with the best of its numbered plans. A stream has it already.
    void write_again_without_number(const NamedPlan &plan) const {
        if (!is_stream())
            write(plan, 0);
    }

    void remove_draft(int number) const {
        struct stat found;
        if (lstat(path(number).c_str(), &found) == 0 && S_ISREG(found.st_mode))
            std::remove(path(number).c_str());
    }
};
}
}

#endif
