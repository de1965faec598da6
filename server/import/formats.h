// Telling what a file is.
#pragma once

#include "base/file.h"

// Where a zip holds several, the first of these is taken.
enum format {
    FORMAT_GLTF,
    FORMAT_FBX,
    FORMAT_COLLADA,
    FORMAT_OBJ,
    FORMAT_PLY,
    FORMAT_STL,
    FORMAT_RECIPE, // a tree or a prefab
    FORMAT_ZIP,
    FORMAT_IMAGE,
    FORMAT_UNKNOWN,
};

enum format format_by_name(const char *path);

// By its first bytes where they tell, or else by its name.
enum format format_of(const char *path, struct bytes bytes);

// It has no signature, but its length follows from the count in its header.
bool format_is_binary_stl(struct bytes bytes);

const char *format_extension(enum format format);
