// Plan files, named and written as by the hosts.
//
// The hosts' own code adds costs in an int, overlooks a write that fails, and writes only once a search is over.
// So fts_sat writes them itself.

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
#include <memory>
#include <sys/stat.h>
#include <unistd.h>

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

// Set once the run has saved a plan. From then on a limit ends it with exit code 0.
static volatile std::sig_atomic_t has_saved_a_plan = 0;

class PlanFiles {
    // A device or a pipe, which can take only one plan.
    static bool is_stream(const std::string &path) {
        for (const char *start : {"/dev/fd/", "/dev/stdout", "/dev/stderr"})
            if (path.rfind(start, 0) == 0)
                return true;
        struct stat found;
        return stat(path.c_str(), &found) == 0 && !S_ISREG(found.st_mode);
    }

    static bool is_regular(const std::string &path) {
        struct stat found;
        return lstat(path.c_str(), &found) == 0 && S_ISREG(found.st_mode);
    }

    // Returns 0, or the number of the error. It leaves no part of a file behind.
    static int write_in_place(const std::string &path, const std::string &text) {
        std::ofstream file(path);
        const bool is_open = file.is_open();
        file << text;
        file.close();
        const int error = file ? 0 : errno ? errno : EIO;
        if (error && is_open && is_regular(path))
            std::remove(path.c_str());
        return error;
    }

    // The same, but a plan that the file holds stays until the new one is whole.
    static int replace(const std::string &path, const std::string &text) {
        const DeferredSignals deferred;
        if (!is_regular(path) || access(path.c_str(), W_OK) != 0)
            return write_in_place(path, text);
        const std::string beside = path + ".ftsat-" + std::to_string(getpid());
        const int error = write_in_place(beside, text);
        if (error == 0 && std::rename(beside.c_str(), path.c_str()) == 0)
            return 0;
        std::remove(beside.c_str());
        // The file may be writable where its folder is not.
        return error == ENOSPC || error == EDQUOT || error == EFBIG ? error : write_in_place(path, text);
    }

    // Whole or not at all. If it fails, the text goes to the log.
    void write_text(const std::string &text, int number) const {
        if (const int error = replace(path(number), text)) {
            std::cout << text << std::flush;
            throw Error(FTSAT_INVALID_INPUT, "cannot write " + path(number) + ": " + std::strerror(error));
        }
    }

public:
    std::string name;
    int earlier_plans;
    bool is_in_portfolio;

    explicit PlanFiles(const std::string &file = "sas_plan", int earlier = 0, bool is_part = false)
        : name(file), earlier_plans(earlier), is_in_portfolio(is_part) {
    }

    // The file without a number is number 0.
    std::string path(int number) const {
        return number == 0 ? name : name + "." + std::to_string(number);
    }

    int first_number() const {
        return earlier_plans + 1;
    }

    // Whether the file before `number` has a plan of this run that costs no more than `plan`.
    bool is_beaten(const NamedPlan &plan, int number) const {
        if (number <= first_number())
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
        has_saved_a_plan = 1;
        std::cout << "fts_sat wrote the plan to " << path(number) << std::endl;
    }

    // It counts as no plan. A stream cannot take one back, so that gets only one which is proved best.
    void write_partial(const PartialPlan &partial, const NamedPlan &plan) const {
        if (partial.is_best() || !is_stream(name))
            write_text(partial.header() + plan.steps(), 0);
    }

    // For a plan that will be written again, which reports any failure. Returns whether it is saved.
    bool write_draft(const NamedPlan &plan, int number) const {
        if (is_stream(path(number)) || is_beaten(plan, number) || replace(path(number), plan.text()) != 0)
            return false;
        has_saved_a_plan = 1;
        return true;
    }

    void remove_draft(int number) const {
        if (is_regular(path(number)))
            std::remove(path(number).c_str());
    }

    // Throws if the plan with this `number` would replace the plan to start from.
    void keep_clear_of(const std::string &given_plan, int number) const {
        struct stat given, own;
        if (stat(given_plan.c_str(), &given) == 0 && stat(path(number).c_str(), &own) == 0 && S_ISREG(own.st_mode) &&
            given.st_dev == own.st_dev && given.st_ino == own.st_ino)
            throw Error(FTSAT_INVALID_INPUT, "cannot write " + path(number) + ": it is the plan to start from");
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
}
}

#endif
