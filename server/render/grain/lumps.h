// The noise that most shaders read, as a texture that repeats.
#pragma once

#include <stdint.h>

// NOISE_TEXELS rows as relief_paint gives them, with an unrelated smooth noise in alpha.
uint8_t *lumps_paint(void);
