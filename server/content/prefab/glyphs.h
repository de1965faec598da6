// A signwriter's capitals and digits, as strokes on a small grid.
#pragma once

#include "base/problem.h"

enum { GLYPH_WIDTH = 4, GLYPH_HEIGHT = 6, GLYPH_ADVANCE = 6 };

// Each pair of digits is a point's column and row, from the bottom left. The brush lifts at a space. NULL for
// a character that has no glyph.
const char *glyph_strokes(char character);

// Fails on an empty text, and names the first character that has no glyph.
bool glyphs_check(const char *text, struct problem *problem);
