// Broken rock, as a texture that repeats.
#pragma once

#include <stdint.h>

// Gives CRAG_TEXELS rows of RGBA, to be freed: the slope in red and green, and the height in blue, each about
// a half.
uint8_t *crags_paint(void);
