// From heights that repeat to the texels that shaders read them as.
#pragma once

#include <stdint.h>

// A square whose side is a power of two.
struct relief_map {
    int size;
    float *heights;
};

static inline float *relief_at(struct relief_map map, int x, int y)
{
    return &map.heights[(y & (map.size - 1)) * map.size + (x & (map.size - 1))];
}

// RGBA bytes about 128, to be freed: the slopes in red and green, and the height in blue. Alpha is 0. A slope
// is `steepness` times the rise over a texel.
uint8_t *relief_paint(struct relief_map map, float steepness);
