// Bodies that hold their origin, so that the surface is one point for every direction.
#pragma once

#include "content/prefab/piece.h"

struct radial_point {
    vec3s position;
    float tone; // a factor on the colour
};

struct radial {
    struct radial_point (*at)(const void *body, vec3s direction); // which has a length of 1
    const void *body;
};

// One of `count` directions that are spread over the sphere, and each a little astray.
vec3s radial_spread(int index, int count, uint32_t *random);

// Builds it at the piece's size and number of sides, as solid_build says.
void radial_build(struct radial radial, const struct piece *piece, float error, struct mesh_builder *builder);
