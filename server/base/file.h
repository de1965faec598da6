// Whole files in memory.
#pragma once

#include <stddef.h>

#include "base/problem.h"

// Heap bytes, released with free(). Those read from a file have a NUL after the last.
struct bytes {
    char *data;
    size_t size;
};

// Fails with 404 when there is no such file and 413 when it is longer than `limit`.
bool file_read(const char *path, size_t limit, struct bytes *bytes, struct problem *problem);
