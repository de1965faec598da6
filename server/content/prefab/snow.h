// The snow that lies on a prefab's pieces.
#pragma once

#include "content/model/occlusion.h"
#include "content/prefab/piece.h"

// `placed` holds the piece's triangles, in the model's space.
void snow_add_cap(const struct piece *piece, const struct mesh_builder *placed,
                  const struct occlusion *occlusion, float error, struct mesh_builder *snow);
