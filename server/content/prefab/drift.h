// The snow that lies against a prefab, and in heaps of its own.
#pragma once

#include "content/prefab/piece.h"

// Adds nothing unless the piece is the walls of a building, or something small that stands on the ground.
void drift_add_against(const struct piece *piece, float error, struct mesh_builder *snow);

// For the shape `drift`. If `grounded`, its edge goes down far enough to meet ground that slopes away.
void drift_add_heap(const struct piece *piece, bool grounded, float error, struct mesh_builder *snow);
