// Triangles for a land as seen from one point: fine where its shape would show an error, coarse elsewhere,
// and without cracks. This is longest-edge bisection with nested errors and spheres, after Lindstrom and
// Pascucci, "Terrain Simplification Simplified" (2002).
#pragma once

#include "base/box.h"
#include "base/memory.h"
#include "content/land/grid.h"

// A run of indices that can be culled as one.
struct land_patch {
    uint32_t first, count;
    struct box bounds;
};

// Zeroed, it is ready for use, and it keeps its memory from one build to the next.
struct land_mesh {
    ARRAY(vec3s) vertices;
    ARRAY(uint32_t) indices;
    ARRAY(struct land_patch) patches; // in the order of their indices
};

// The `nodes` of a land whose heights are set.
struct land_node *land_mesh_measure(const struct land_grid *land);

// No error looks larger from `eye` than `tolerance` radians. With an `axis`, the eye is all of the line along
// that, and nothing counts as nearer than `radius`: so the error is even within a view of parallel rays.
struct land_sight {
    vec3s eye;
    float tolerance;
    vec3s axis;
    float radius;
    float leeway; // above 0, what the land hides even from so many metres higher up is left coarse
};

// Level ground at the land's base carries on to the horizon; for a NULL land that is all there is, at height
// 0.
void land_mesh_build(struct land_mesh *mesh, const struct land_grid *land, struct land_sight sight);
void land_mesh_finish(struct land_mesh *mesh);
