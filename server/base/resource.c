#include "base/resource.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"

static bool read_from_checkout(const char *dev_dir, const char *path, struct bytes *bytes)
{
    char full[PATH_MAX];
    snprintf(full, sizeof full, "%s/%s", dev_dir, path);
    struct problem problem = {0};
    if (file_read(full, SIZE_MAX, bytes, &problem))
        return true;
    log_warning("%s; using the built-in copy", problem.detail);
    return false;
}

bool resource_read(const char *dev_dir, const char *path, struct bytes *bytes)
{
    const struct resource *resource = embedded_resources;
    while (resource->path && strcmp(resource->path, path) != 0)
        resource++;
    if (!resource->path)
        return false;
    if (!dev_dir || !read_from_checkout(dev_dir, path, bytes))
        *bytes = (struct bytes){duplicate(resource->data, resource->size + 1, 1), resource->size};
    return true;
}
