// A line of capitals and digits, as a signwriter's strokes.
#pragma once

#include "content/prefab/piece.h"

// Fails on an empty text, and names the first character that has no glyph.
bool lettering_check(const char *text, struct problem *problem);

// As solid_build says.
void lettering_build(const struct piece *piece, float error, struct mesh_builder *builder);
