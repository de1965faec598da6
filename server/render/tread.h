// A tiling picture of soft ground that many feet have crossed.
#pragma once

#include <stdint.h>

enum { TREAD_SIZE = 512 };

// RGBA bytes, about 128: its slopes in red and green, and its height in blue. The caller frees them.
uint8_t *tread_paint(void);
