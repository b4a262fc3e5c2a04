#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition) \
    do { \
        if (!(condition)) { \
            fprintf(stderr, "%s:%d: %s (%s)\n", __FILE__, __LINE__, #condition, ftsat_last_error()); \
            exit(1); \
        } \
    } while (0)
#define OK(call) CHECK((call) == FTSAT_OK)
#define REFUSED(call) CHECK((call) == FTSAT_INVALID_INPUT && ftsat_last_error()[0] != '\0')

#endif
