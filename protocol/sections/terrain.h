// The land: what the terrain generator is asked for, and how the ground is coloured.
#pragma once

#include "protocol/field.h"

enum { MAX_LANDFORMS = 88, MAX_RELIEF_SIZE = 100000, LOWEST_GROUND = -2000, HIGHEST_GROUND = 9000 };

#define WORLD_HEIGHT .min = LOWEST_GROUND, .max = HIGHEST_GROUND, .unit = "m"

// The value of a `geo` key: latitude, longitude, and perhaps height.
typedef LIST(double, 3) geo_value;
#define GEO_ROW(text)                                                                                        \
    {                                                                                                        \
        FIELD_MOMENTARY_LIST(geo, geo_value, NUMBER, .min = -1e5, .max = 1e5), .help = text                  \
    }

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

struct coast {
    double height, seaward, clearing;
};

// The ground's height, and where it lies and is wooded.
struct relief {
    int seed;
    double size, base, roughness, erosion, rounding, ledges, talus;
    char height_map[NAME_SIZE];
    double height_map_size, height_map_height;
    char elevation[NAME_SIZE], imagery[NAME_SIZE]; // optional
    double origin[2];                              // optional
    struct coast coast;
    double woods;
    LIST(struct landform, MAX_LANDFORMS) landforms;
};

struct terrain {
    enum terrain_kind kind;
    struct relief relief;
    struct color color; // of flat ground
    struct color sand, soil, grass, rock;
    double strata, dryness;
    double sand_line, grass_line, snow_line;
    bool seasons, asphalt;
    double grass_density, grass_height;
};

extern const struct field_table terrain_table;
