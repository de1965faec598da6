// What the builders of a prefab's pieces share.
#pragma once

#include "content/model/mesh_builder.h"
#include "content/prefab/recipe.h"

// A vertex on a flat face, whose texture stands upright.
struct vertex piece_flat_vertex(vec3s position, vec3s normal);

// From its own space into the model's.
static inline mat4s piece_transform(const struct piece *piece)
{
    return glms_mat4_mul(piece->placement, piece->local);
}

// The box round the piece, in its own space.
struct box piece_bounds(const struct piece *piece);

vec2s piece_profile_point(const struct piece *piece, int index);

bool piece_omits(const struct piece *piece, enum side side);

// The way that a side of a box faces.
static inline vec3s piece_side_axis(enum side side)
{
    vec3s axis = {0};
    axis.raw[side / 2] = side % 2 ? 1 : -1;
    return axis;
}

// And which way is up in its texture.
static inline vec3s piece_side_up(vec3s axis)
{
    return axis.y == 0 ? vec3_of(0, 1, 0) : vec3_of(0, 0, -axis.y);
}

static inline bool piece_is_radial(const struct piece *piece)
{
    return piece->part.shape == PIECE_ROCK || piece->part.shape == PIECE_CORAL;
}

// How many a round piece needs over `sweep` degrees, up to its own number.
uint32_t piece_sides(const struct piece *piece, float radius, float sweep, float error);

// What is narrower than the error is left out.
static inline bool piece_too_narrow(float width, float error)
{
    return width < 0.9F * error;
}
