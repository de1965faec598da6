// A pipe or a rope, along a smooth curve.
#pragma once

#include "content/prefab/piece.h"

void tube_build(const struct piece *piece, float error, struct mesh_builder *builder);
