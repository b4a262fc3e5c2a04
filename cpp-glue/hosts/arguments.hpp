// The host's arguments, for the two things that a host cannot be asked: the plan files of `iterated`, and the capital
// letters of a path.

#ifndef FTSAT_HOSTS_ARGUMENTS_HPP
#define FTSAT_HOSTS_ARGUMENTS_HPP

#include <fstream>
#include <string>
#include <strings.h>
#include <vector>

namespace ftsat {
namespace hosts {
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
    std::ifstream command_line("/proc/self/cmdline");
    std::vector<std::string> arguments;
    for (std::string argument; std::getline(command_line, argument, '\0');)
        arguments.push_back(argument);
    return arguments;
}
#endif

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
