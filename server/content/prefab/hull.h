// A boat's skin, lofted down from the plan of its sheer.
#pragma once

#include "content/prefab/piece.h"

void hull_build(const struct piece *piece, float error, struct mesh_builder *builder);
