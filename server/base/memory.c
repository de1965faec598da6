#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"

static void *checked(void *memory)
{
    if (!memory) {
        log_error("out of memory");
        abort();
    }
    return memory;
}

void *allocate(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size));
}

void *reallocate(void *memory, size_t count, size_t size)
{
    return checked(reallocarray(memory, count ? count : 1, size));
}

void *duplicate(const void *memory, size_t count, size_t size)
{
    void *copy = reallocate(NULL, count, size);
    return count ? memcpy(copy, memory, count * size) : copy;
}

void *reserve(void *memory, size_t *capacity, size_t count, size_t size)
{
    if (memory && count <= *capacity)
        return memory;
    *capacity = count + count / 2 + 8;
    return reallocate(memory, *capacity, size);
}
