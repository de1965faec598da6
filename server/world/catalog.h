// All that a command can name: models and images, weather presets, and scenes, built-in or users' own.
#pragma once

#include <jansson.h>

#include "base/problem.h"
#include "content/library.h"

#define DEFAULT_SCENE "village"

struct catalog {
    struct library *library;
    const char *dev_dir; // as for resource_read
    json_t *scenes;      // users' scene documents by name, or NULL
};

// Each gives a new reference. An unknown scene fails with 404.
json_t *catalog_scene(const struct catalog *catalog, const char *name, struct problem *problem);
json_t *catalog_preset(const struct catalog *catalog, const char *name, struct problem *problem);

// An object that has {"built_in": true or false} under each scene's name.
json_t *catalog_list_scenes(const struct catalog *catalog);

bool catalog_scene_is_built_in(const char *name);
