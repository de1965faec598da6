// A profile turned about Y, built as solid_build says.
#pragma once

#include "content/prefab/piece.h"

void lathe_build(const struct piece *piece, float error, struct mesh_builder *builder);
