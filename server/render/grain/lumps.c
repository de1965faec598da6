// Rounded lumps with creases between them, under finer grain: it reads as rock, as drifts and as soil.
#include "render/grain/lumps.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/noise.h"
#include "base/scalar.h"
#include "render/constants.h"
#include "render/grain/relief.h"

enum { SIZE = NOISE_TEXELS, FEATURES = 8 };

static float height_at(float x, float y)
{
    float height = 0;
    for (int octave = 0; octave < 5; octave++) {
        float scale = (float)(1 << octave);
        height +=
            (fabsf(noise2(x * scale, y * scale, FEATURES << octave, 7 + (uint32_t)octave)) - 0.33F) / scale;
    }
    return 0.7F * height;
}

uint8_t *lumps_paint(void)
{
    const float to_units = (float)FEATURES / SIZE;
    struct relief_map map = {SIZE, allocate((size_t)SIZE * SIZE, sizeof(float))};
    for (int y = 0; y < SIZE; y++)
        for (int x = 0; x < SIZE; x++)
            *relief_at(map, x, y) = height_at((float)x * to_units, (float)y * to_units);
    uint8_t *texels = relief_paint(map, 4.2F);
    for (int y = 0; y < SIZE; y++)
        for (int x = 0; x < SIZE; x++)
            texels[4 * (y * SIZE + x) + 3] =
                centred_byte(0.6F * fractal2((float)x * to_units, (float)y * to_units, FEATURES, 4, 99));
    free(map.heights);
    return texels;
}
