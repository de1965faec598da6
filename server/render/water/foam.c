#include "render/water/foam.h"

#include <stdlib.h>

#include "base/noise.h"
#include "base/parallel.h"
#include "render/constants.h"

// 1 on the borders between the cells of a jittered grid, and falling toward their middles.
static float walls(vec2s at, int cells, uint32_t seed)
{
    at = glms_vec2_scale(glms_vec2_adds(at, 1), (float)cells);
    float nearest = 16, second = 16; // squared
    int columns[3], rows[3];
    neighbouring_cells((int)at.x, cells, columns);
    neighbouring_cells((int)at.y, cells, rows);
#pragma GCC unroll 9
    for (int i = 0; i < 9; i++) {
        int column = (int)at.x + i % 3 - 1;
        int row = (int)at.y + i / 3 - 1;
        uint32_t hash = hash_cell(columns[i % 3], rows[i / 3], seed);
        vec2s point = {{(float)column + hash_unit(hash), (float)row + hash_unit(hash32(hash))}};
        float distance = glms_vec2_distance2(point, at);
        second = glm_min(second, glm_max(distance, nearest));
        nearest = glm_min(nearest, distance);
    }
    return saturate(0.6F * sqrtf(nearest) + 0.6F * expf(-5 * (sqrtf(second) - sqrtf(nearest))));
}

static void paint_row(void *texels, int row)
{
    for (int column = 0; column < FOAM_SIZE; column++) {
        vec2s at = {{(float)column / FOAM_SIZE, (float)row / FOAM_SIZE}};
        vec2s torn = {{at.x + 0.035F * fractal2(8 * at.x, 8 * at.y, 8, 3, 11),
                       at.y + 0.035F * fractal2(8 * at.x, 8 * at.y, 8, 3, 23)}};
        float lace = 0.38F * walls(torn, 7, 1) + 0.3F * walls(torn, 19, 2) + 0.2F * walls(torn, 53, 3) +
                     0.12F * hash_unit(hash_cell(column, row, 4));
        float clumps = fractal2(5 * at.x, 5 * at.y, 5, 3, 37);
        ((uint8_t *)texels)[row * FOAM_SIZE + column] =
            (uint8_t)(255 * saturate(1.35F * lace + 0.3F * clumps - 0.15F));
    }
}

void foam_make(struct gpu *gpu, struct texture *texture)
{
    uint8_t *texels = allocate(FOAM_SIZE, FOAM_SIZE);
    parallel_for(FOAM_SIZE, paint_row, texels);
    texture_ensure(
        gpu, texture,
        (struct texture_desc){
            .format = GL_R8, FOAM_SIZE, FOAM_SIZE, .filter = FILTER_NEAREST_MIP, GL_REPEAT, GL_REPEAT});
    texture_upload(texture, 0, texels);
    texture_make_mipmaps(texture);
    free(texels);
}
