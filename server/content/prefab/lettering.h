// A line of text, built as solid_build says.
#pragma once

#include "content/prefab/piece.h"

void lettering_build(const struct piece *piece, float error, struct mesh_builder *builder);
