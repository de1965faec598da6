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

// On a smooth curve through the profile. `along` is the index at each of its points.
vec2s piece_curve_at(const struct piece *piece, float along);

enum { PIECE_SPAN_STEPS = 4, PIECE_MAX_STOPS = PIECE_SPAN_STEPS * MAX_PROFILE_POINTS };

// The places along that curve between which it is straight to within the error. Gives their number.
uint32_t piece_curve_stops(const struct piece *piece, float error, float stops[PIECE_MAX_STOPS]);

// How many a round piece needs over `sweep` degrees, up to its own number.
uint32_t piece_sides(const struct piece *piece, float radius, float sweep, float error);

// What is narrower than the error is left out.
static inline bool piece_too_narrow(float width, float error)
{
    return width < 0.9F * error;
}
