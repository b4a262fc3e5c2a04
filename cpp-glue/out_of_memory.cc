// Sends a failed `new` on one of ftsat's threads to src/os/allocator.rs, which ends the process.

#include <new>

extern "C" void ftsat_private_guard_thread(void (*on_failure)());

namespace {
thread_local void (*ftsats_handler)() = nullptr;
std::new_handler hosts_handler = nullptr;

// Every other thread keeps the behaviour it had.
void handle_failed_new() {
    if (ftsats_handler)
        ftsats_handler();
    if (!hosts_handler)
        throw std::bad_alloc();
    hosts_handler();
}
}

void ftsat_private_guard_thread(void (*on_failure)()) {
    static const bool installed = (hosts_handler = std::set_new_handler(handle_failed_new), true);
    static_cast<void>(installed);
    ftsats_handler = on_failure;
}
