// A failed allocation in ftsat ends the process with Fast Downward's exit code 22.
//
// Nothing milder is possible: Rust aborts, and so does a C++ exception that crosses cadical-sys. The schedules
// keep their distance from the limit, so this is the last resort.

#include <cstdio>
#include <new>
#include <unistd.h>

extern "C" {
[[noreturn]] void ftsat_private_out_of_memory();
void ftsat_private_guard_thread();
}

namespace {
thread_local bool is_ftsat_thread = false;
std::new_handler hosts_handler = nullptr;

// Every other thread keeps the behaviour it had.
void handle_failed_new() {
    if (is_ftsat_thread)
        ftsat_private_out_of_memory();
    if (!hosts_handler)
        throw std::bad_alloc();
    hosts_handler();
}
}

void ftsat_private_out_of_memory() {
    static const char message[] = "ftsat: out of memory: an allocation failed\n";
    std::fflush(stdout);
    const ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    static_cast<void>(written);
    _exit(22);
}

void ftsat_private_guard_thread() {
    static const bool installed = (hosts_handler = std::set_new_handler(handle_failed_new), true);
    is_ftsat_thread = installed;
}
