// The meshes of a model's deepest snow. Each vertex's second u is how far it sinks as the snow thaws, and
// its second v is 1 if something else's roof would keep the snow off. Its colour is how solid the snow is
// there.
#pragma once

#include "content/model/mesh_builder.h"

// Gives the index of a vertex that is `lift` over `base`.
uint32_t snow_vertex(struct mesh_builder *snow, vec3s base, float lift, vec3s normal, bool sheltered);

// Marks a vertex as one where the snow frays into what it lies on, the more the thinner it is.
void snow_fray(struct mesh_builder *snow, uint32_t vertex, float thickness);

// Noise about 0, with one lump in `size` metres.
float snow_lumps(vec3s at, float size, uint32_t seed);

// Whether the level in hand is to get no more.
bool snow_is_full(const struct mesh_builder *snow);
