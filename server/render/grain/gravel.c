// Each stone is a flattened dome with a few blunt corners, and shows wherever it is the highest.
#include "render/grain/gravel.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/noise.h"
#include "base/scalar.h"
#include "render/constants.h"
#include "render/grain/relief.h"

enum { SIZE = GRAVEL_TEXELS, STONES = 7000 };

static const float SMALLEST = 1.6F, LARGEST = 17; // radii in texels
static const float BED = -0.1F, RISE = 0.035F; // the height between stones, and what a texel of radius adds

static void drop_stone(struct relief_map map, float *shades, uint32_t random)
{
    float radius = fminf(SMALLEST / powf(1 - random_unit(&random), 0.48F), LARGEST);
    int column = (int)(SIZE * random_unit(&random)), row = (int)(SIZE * random_unit(&random));
    float bearing = GLM_PIf * random_unit(&random), narrowness = mix(1, 1.7F, random_unit(&random));
    float shade = mix(-0.2F, 0.42F, glm_pow2(random_unit(&random)));
    vec2s heading = {{cosf(bearing) / radius, sinf(bearing) / radius}};
    int reach = (int)radius + 2;
    for (int y = -reach; y <= reach; y++)
        for (int x = -reach; x <= reach; x++) {
            vec2s apart = {{(float)x, (float)y}};
            float along = glms_vec2_dot(apart, heading),
                  across = narrowness * glms_vec2_cross(apart, heading);
            float out = hypotf(along, across) * (1 + 0.3F * noise2(0.9F * along, 0.9F * across, 0, random));
            float height = BED + RISE * radius * sqrtf(saturate(1 - out * out * out));
            float *top = relief_at(map, column + x, row + y);
            shades[top - map.heights] = height > *top ? shade : shades[top - map.heights];
            *top = fmaxf(*top, height);
        }
}

uint8_t *gravel_paint(void)
{
    struct relief_map map = {SIZE, allocate((size_t)SIZE * SIZE, sizeof(float))};
    float *shades = allocate((size_t)SIZE * SIZE, sizeof *shades);
    for (int at = 0; at < SIZE * SIZE; at++) {
        map.heights[at] = BED;
        shades[at] = 0.14F * hash_unit(hash32((uint32_t)at)) - 0.11F;
    }
    for (uint32_t i = 0; i < STONES; i++)
        drop_stone(map, shades, hash32(i + 1));
    uint8_t *texels = relief_paint(map, 6);
    for (int at = 0; at < SIZE * SIZE; at++)
        texels[4 * at + 3] = centred_byte(shades[at]);
    free(shades);
    free(map.heights);
    return texels;
}
