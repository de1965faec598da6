// The land: what the terrain generator is asked for, and how the ground is coloured.
#pragma once

#include "protocol/field.h"

enum { MAX_LANDFORMS = 64 };

enum terrain_kind { TERRAIN_FLAT, TERRAIN_SHAPED, TERRAIN_NONE };
enum landform_kind { LANDFORM_MOUNTAIN, LANDFORM_HILL, LANDFORM_LEVEL, LANDFORM_PATH };

// A shape round a point, or round the line from `at` to `to`.
struct landform {
    enum landform_kind kind;
    double at[2];
    double to[2]; // optional
    double radius, height;
    double height_to; // optional
    double blend;
};

// All that decides the ground's height.
struct relief {
    int seed;
    double size, base, roughness, erosion;
    char height_map[NAME_SIZE];
    double height_map_size, height_map_height;
    LIST(struct landform, MAX_LANDFORMS) landforms;
};

struct terrain {
    enum terrain_kind kind;
    struct relief relief;
    struct color color; // of flat ground
    struct color sand, soil, grass, rock;
    double sand_line, grass_line, snow_line;
    double grass_density, grass_height;
};

extern const struct field_table terrain_table;
