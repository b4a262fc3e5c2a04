// How a search ends in any host: by a limit, a signal, a failed allocation or a proof.
// An adapter includes its host's search algorithm before this.

#ifndef FTSAT_HOSTS_ENDING_HPP
#define FTSAT_HOSTS_ENDING_HPP

#include "plan_files.hpp"

#include <algorithm>
#include <chrono>
#include <unistd.h>

namespace ftsat {
namespace hosts {
static volatile std::sig_atomic_t time_signal_came = 0;

// What the hosts print themselves, on standard output: Downward Lab takes anything on standard error for a crash.
static int after_failed_allocation(uint64_t peak_memory_kib) {
    char text[128];
    const int length = std::snprintf(
        text, sizeof text, "Failed to allocate memory.\n%s\nPeak memory: %llu KB\n",
        has_an_answer ? "Solution found." : "Memory limit has been reached.",
        static_cast<unsigned long long>(peak_memory_kib));
    const ssize_t written = write(STDOUT_FILENO, text, length);
    static_cast<void>(written);
    return has_an_answer ? FTSAT_OK : FTSAT_OUT_OF_MEMORY;
}

// Without /proc a host aborts in its exit handler, which prints the peak memory. A later handler runs before that one.
static void keep_the_exit_code_without_proc() {
#ifdef __GLIBC__
    if (access("/proc/self/status", R_OK) != 0)
        on_exit([](int code, void *) {
                    std::cout.flush();
                    std::fflush(nullptr);
                    _exit(code);
                }, nullptr);
#endif
}

// Watches one search. While it lives, SIGXCPU stops the search in place of the program.
class Ending {
    const std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
    const double max_time;
    struct sigaction hosts_action;

public:
    explicit Ending(double seconds) : max_time(seconds) {
        ftsat_set_out_of_memory_callback(after_failed_allocation);
        keep_the_exit_code_without_proc();
        sigaction(SIGXCPU, nullptr, &hosts_action);
        // The host ends by raising the signal again, which the first process of a container survives.
        if (getpid() == 1)
            for (int signal : {SIGINT, SIGTERM})
                std::signal(signal, [](int caught) {_exit(128 + caught);});
    }
    ~Ending() {sigaction(SIGXCPU, &hosts_action, nullptr);}
    Ending(const Ending &) = delete;
    Ending &operator=(const Ending &) = delete;

    double time_left() const {
        return std::max(0.0, max_time - std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }

    // `steps_of` gives the lines of a partial plan.
    Result solve(
        Planner &planner, const Task &task, const PlanFiles &files, const std::function<void(const Result &)> &draft_found,
        const std::function<std::string(const Result &)> &steps_of) const {
        std::signal(SIGXCPU, [](int) {time_signal_came = 1;});
        planner.should_stop = [] {return time_signal_came != 0;};
        std::string partial_plan;
        const auto partial_plan_found = [&](const PartialPlan &partial) {
            partial_plan = partial.header() + steps_of(partial.result());
            files.write_partial(partial_plan, false);
        };
        try {
            return planner.solve(task, draft_found, partial_plan_found);
        } catch (const Error &) {
            files.write_partial(partial_plan, true);
            throw;
        }
    }

    // As with the host's own engines, a bound or max_time ends just this search, and anything else the program.
    template<class ExitCode, class Log, class Timer>
    SearchStatus without_plan(const Error &error, Log log, void (*exit_with)(ExitCode), const Timer &hosts_timer) const {
        const bool is_signal = error.status() == FTSAT_STOPPED;
        const ftsat_status status = is_signal ? FTSAT_OUT_OF_TIME : error.status();
        const std::string message = std::string("fts_sat: ") + (is_signal ? "out of time: caught SIGXCPU" : error.what());
        const bool ends_just_this_search = status == FTSAT_NO_PLAN_WITHIN_BOUNDS || status == FTSAT_GAVE_UP;
        if (status >= FTSAT_INTERNAL_ERROR && !ends_just_this_search)
            std::cerr << message << std::endl;
        else
            log(FTSAT_LOG_NORMAL, message.c_str());
        // max_time was rounded on its way to the library.
        if (status == FTSAT_OUT_OF_TIME && time_left() < 0.001) {
            // The host says this itself only if its own clock, of processor time, has run out too.
            if (!hosts_timer.is_expired())
                log(FTSAT_LOG_NORMAL, "Time limit reached. Abort search.");
            return TIMEOUT;
        }
        const bool is_limit = status == FTSAT_OUT_OF_TIME || status == FTSAT_OUT_OF_MEMORY;
        if (!ends_just_this_search && !(is_limit && has_an_answer))
            exit_with(static_cast<ExitCode>(status));
        return FAILED;
    }
};
}
}

#endif
