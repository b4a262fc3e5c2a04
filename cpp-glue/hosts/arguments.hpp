// The arguments of the host and of its driver, for the things that a host cannot be asked: the plan files of `iterated`, the
// capital letters of a path, and whether it runs in a portfolio.

#ifndef FTSAT_HOSTS_ARGUMENTS_HPP
#define FTSAT_HOSTS_ARGUMENTS_HPP

#include <algorithm>
#include <fstream>
#include <string>
#include <strings.h>
#include <unistd.h>
#include <vector>

namespace ftsat {
namespace hosts {
// None where there is no /proc.
inline std::vector<std::string> arguments_of(const std::string &process) {
    std::ifstream command_line("/proc/" + process + "/cmdline");
    std::vector<std::string> arguments;
    for (std::string argument; std::getline(command_line, argument, '\0');)
        arguments.push_back(argument);
    return arguments;
}
#if defined(__GLIBC__) || defined(__APPLE__)
static int argument_count = 0;
static char **argument_values = nullptr;

// These systems pass main's arguments to constructors. The priority puts it before those of static objects.
__attribute__((constructor(101))) static void remember_arguments(int count, char **values) {
    argument_count = count;
    argument_values = values;
}

static std::vector<std::string> all_arguments() {
    return {argument_values, argument_values + argument_count};
}
#else
static std::vector<std::string> all_arguments() {
    return arguments_of("self");
}
#endif

// The driver tells the host only of a portfolio that numbers its plans. An optimal one, or one with --portfolio-single-plan, shows
// in the driver's own arguments: by its file, or by an alias for a file in driver/portfolios.
inline bool driver_runs_a_portfolio() {
    std::vector<std::string> words;
    for (const std::string &argument : arguments_of(std::to_string(getppid()))) {
        const size_t equals = argument.rfind("--", 0) == 0 ? argument.find('=') : std::string::npos;
        words.push_back(argument.substr(0, equals));
        if (equals != std::string::npos)
            words.push_back(argument.substr(equals + 1));
    }
    const auto alias = std::find(words.begin(), words.end(), "--alias");
    if (words.end() - alias < 2)
        return std::find(words.begin(), words.end(), "--portfolio") != words.end();
    std::string file = alias[1] + ".py";
    std::replace(file.begin(), file.end(), '-', '_');
    return std::any_of(words.begin(), alias, [&](const std::string &script) {
        return access((script.substr(0, script.rfind('/') + 1) + "driver/portfolios/" + file).c_str(), F_OK) == 0;
    });
}

// The older hosts take flags in any case.
inline bool is_flag(const std::string &argument, const char *flag) {
    return strcasecmp(argument.c_str(), flag) == 0;
}

// Those that the host reads for such a task: a flag and its value, again and again.
static std::vector<std::string> active_arguments(bool has_unit_costs) {
    const std::vector<std::string> all = all_arguments();
    std::vector<std::string> active;
    bool is_active = true;
    for (size_t position = 1; position < all.size(); ++position) {
        if (is_flag(all[position], "--if-unit-cost"))
            is_active = has_unit_costs;
        else if (is_flag(all[position], "--if-non-unit-cost"))
            is_active = !has_unit_costs;
        else if (is_flag(all[position], "--always"))
            is_active = true;
        else if (is_active)
            active.push_back(all[position]);
    }
    return active;
}
}
}

#endif
