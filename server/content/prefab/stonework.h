// A wall of single stones, built as solid_build says.
#pragma once

#include "content/prefab/piece.h"

void stonework_build(const struct piece *piece, float error, struct mesh_builder *builder);
