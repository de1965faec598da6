// The shape of the deepest snow on a prefab and against its walls. Each vertex's second u is how far it sinks
// as the snow thaws, and its second v is 1 if something else's roof would keep the snow off.
#pragma once

#include "content/model/occlusion.h"
#include "content/prefab/piece.h"

// `placed` holds the piece's triangles, in the model's space.
void snow_add_cap(const struct piece *piece, const struct mesh_builder *placed,
                  const struct occlusion *occlusion, float error, struct mesh_builder *snow);

// Adds nothing unless the piece is the walls of a building, or a post or the like that stands on the ground.
// `transform` is from its space to the model's.
void snow_add_drift(const struct piece *piece, mat4s transform, float error, struct mesh_builder *snow);
