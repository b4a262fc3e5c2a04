/* Under a tight limit on memory, builds a task until an allocation fails. */

#include <ftsat.h>
#include <unistd.h>

static int last_words(uint64_t peak_memory_kib) {
    return peak_memory_kib > 0 && write(STDOUT_FILENO, "out of memory\n", 14) == 14 ? 7 : 8;
}

int main(void) {
    ftsat_set_out_of_memory_callback(last_words);
    ftsat_builder *builder = ftsat_builder_new();
    while (ftsat_builder_add_label(builder, "one of too many labels", 1, NULL) == FTSAT_OK) {
    }
    return 1;
}
