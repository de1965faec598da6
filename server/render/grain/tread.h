// A tiling picture of soft ground that many feet have crossed.
#pragma once

#include <stdint.h>

// TREAD_TEXELS rows as relief_paint gives them.
uint8_t *tread_paint(void);
