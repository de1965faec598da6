// The files under shaders/, assets/ and web/, compiled into the program. Any thread.
#pragma once

#include "base/file.h"

struct resource {
    const char *path; // as in the checkout: "assets/scenes/village.json"
    size_t size;
    const char *data;
};

// Sorted by path; the last entry's path is NULL.
extern const struct resource embedded_resources[];

// Gives a copy of a resource, from the checkout at `dev_dir` unless that is NULL. Only paths that were
// embedded are served, so `path` may come from a user. False when there is no such resource.
bool resource_read(const char *dev_dir, const char *path, struct bytes *bytes);
