// The land as it is drawn: a square grid of heights whose cells are small at its site and grow outward, so
// that one grid holds both a footpath and the peaks behind it. Never changes once made; any thread may read
// it.
#pragma once

#include <stdatomic.h>
#include <stdint.h>

#include "base/scalar.h"

enum {
    LAND_CELLS = 1024,            // along a side of the grid of heights
    LAND_POINTS = LAND_CELLS + 1, // their corners
    LAND_MAP_SIZE = 2048,         // along a side of the surface map
};

// A grid coordinate u, from -1 to 1, lies `scale * sinh(warp * u)` metres from the centre.
struct land_site {
    vec2s center;
    float scale, warp;
};

struct land_texel {
    uint8_t normal_x, normal_z; // (n + 1) / 2
    uint8_t hollow;             // 128 on an even slope, more in a gully, less on a ridge
    uint8_t use;                // 255 on a path, 0 in thick woods, 128 elsewhere
};

// What a point of the grid must be seen within for the mesh to need it, and how high it reaches. All cover
// its descendants. Each is the upper half of a float, rounded up, since there are a million.
struct land_node {
    uint16_t error, radius, top;
};

struct land_grid {
    atomic_int references;
    struct land_site site;
    float base, top;   // the height at its edge and beyond, and the greatest
    float shore_error; // the share of an edge across height 0 that counts as its error
    float easts[LAND_POINTS], souths[LAND_POINTS]; // X of each column, and Z of each row
    float *heights;                                // LAND_POINTS², rows from north to south
    struct land_node *nodes;                       // likewise
    struct land_texel *map;                        // LAND_MAP_SIZE²
};

struct land_grid *land_grid_retain(struct land_grid *grid); // both accept NULL
void land_grid_release(struct land_grid *grid);

float land_grid_height(const struct land_grid *grid, float x, float z);
struct land_texel land_grid_texel(const struct land_grid *grid, float x, float z);

static inline vec3s land_grid_point(const struct land_grid *grid, int column, int row)
{
    return vec3_of(grid->easts[column], grid->heights[row * LAND_POINTS + column], grid->souths[row]);
}

static inline bool land_site_equal(struct land_site a, struct land_site b)
{
    return glms_vec2_eqv(a.center, b.center) && a.scale == b.scale;
}
