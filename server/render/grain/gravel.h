// Loose stones of many sizes, as a texture that repeats.
#pragma once

#include <stdint.h>

// GRAVEL_TEXELS rows as relief_paint gives them, with each stone's paleness in alpha.
uint8_t *gravel_paint(void);
