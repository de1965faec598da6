// A face of weathered rock, as a texture that repeats.
#pragma once

#include <stdint.h>

// Gives STONE_TEXELS rows of RGBA, to be freed, each about a half: the slope in red and green, how far a
// texel stands out from its surroundings in blue, and its paleness in alpha.
uint8_t *stone_paint(void);
