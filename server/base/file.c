#include "base/file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { READ_STEP = 1 << 16 };

bool file_read(const char *path, size_t limit, struct bytes *bytes, struct problem *problem)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return problem_set(problem, errno == ENOENT ? 404 : 500, "cannot open %s: %s", path, strerror(errno));
    struct bytes read = {0};
    size_t capacity = 0;
    do {
        read.data = reserve(read.data, &capacity, read.size + READ_STEP + 1, 1);
        read.size += fread(read.data + read.size, 1, READ_STEP, file);
    } while (!feof(file) && !ferror(file) && read.size <= limit);
    int error = ferror(file) ? errno : 0;
    fclose(file);

    if (error || read.size > limit) {
        free(read.data);
        return error ? problem_set(problem, 500, "cannot read %s: %s", path, strerror(error))
                     : problem_set(problem, 413, "%s is larger than the limit of %zu bytes", path, limit);
    }
    read.data[read.size] = '\0';
    *bytes = read;
    return true;
}
