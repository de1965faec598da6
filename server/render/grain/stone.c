// A face splits into blocks, and some of those split again, so that small cracks end at larger ones and
// slabs lie beside rubble. Each block is a tilted plane.
#include "render/grain/stone.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/noise.h"
#include "base/parallel.h"
#include "base/scalar.h"
#include "render/constants.h"
#include "render/grain/relief.h"

enum { SIZE = STONE_TEXELS, LARGEST_ACROSS = 6, LARGEST_DOWN = 4, GENERATIONS = 4 };

struct face {
    struct relief_map map; // heights in texels
    float *shades;
    uint8_t (*texels)[4];
};

struct block {
    uint32_t hash;
    vec2s offset; // from its middle, in cells
    float margin; // about the way to its edge, in cells
};

// `period` is in cells, and large where nothing need repeat.
static struct block block_at(vec2s at, ivec2s period, uint32_t seed)
{
    struct block block = {0};
    float nearest = 9, second = 9;
    for (int i = 0; i < 9; i++) {
        int column = (int)at.x + i % 3 - 1, row = (int)at.y + i / 3 - 1;
        uint32_t hash = hash_cell(column % period.x, row % period.y, seed);
        vec2s offset = {{at.x - (float)column - (float)(hash & 255) / 255,
                         at.y - (float)row - (float)(hash >> 8 & 255) / 255}};
        float distance = fabsf(offset.x + 0.25F * offset.y) + fabsf(offset.y - 0.35F * offset.x) +
                         0.6F * glms_vec2_norm(offset); // for corners of nearly one kind
        second = distance < nearest ? nearest : glm_min(distance, second);
        block = distance < nearest ? (struct block){hash, offset} : block;
        nearest = glm_min(distance, nearest);
    }
    block.margin = (second - nearest) / 3;
    return block;
}

// Adds a block `width` texels across to a height and a shade.
static vec2s add_block(vec2s sum, struct block *block, float width, float strength)
{
    const float step = 0.1F, tilt = 0.5F, crack = 0.035F, crack_depth = 0.05F; // shares of its width
    uint32_t *random = &block->hash;
    float height = step * (random_unit(random) - 0.5F);
    height += tilt * block->offset.x * (random_unit(random) - 0.5F);
    height += tilt * block->offset.y * (random_unit(random) - 0.4F);
    float open = glm_pow2(random_unit(random));
    height -= crack_depth * open * glm_pow2(saturate(1 - block->margin / (crack + 0.8F / width)));
    return glms_vec2_muladds((vec2s){{width * height, 0.16F * (random_unit(random) - 0.5F)}}, strength, sum);
}

// A height and a shade.
static vec2s fractured(float u, float v)
{
    const float bend = 0.012F, fray = 0.0028F, smaller = 2.7F;
    vec2s at = {{2 + u + bend * noise2(7 * u, 7 * v, 7, 1) + fray * fractal2(47 * u, 47 * v, 47, 3, 2),
                 2 + v + bend * noise2(7 * u, 7 * v, 7, 3) + fray * fractal2(47 * u, 47 * v, 47, 3, 4)}};
    struct block block = block_at((vec2s){{at.x * LARGEST_ACROSS, at.y * LARGEST_DOWN}},
                                  (ivec2s){{LARGEST_ACROSS, LARGEST_DOWN}}, 0);
    float width = (float)SIZE / LARGEST_ACROSS;
    vec2s sum = add_block((vec2s){0}, &block, width, 1);
    float broken = 1;
    for (int generation = 1; generation < GENERATIONS; generation++) {
        broken = sqrtf(broken) * mix(0.06F, 1.1F, smoothstep(0.15F, 0.7F, random_unit(&block.hash)));
        float shear = 0.7F * (random_unit(&block.hash) - 0.5F);
        float narrower = mix(0.75F, 1.35F, random_unit(&block.hash));
        at = (vec2s){{(block.offset.x + shear * block.offset.y) * narrower,
                      (block.offset.y - shear * block.offset.x) / narrower}};
        block = block_at(glms_vec2_adds(glms_vec2_scale(at, smaller), 64), (ivec2s){{256, 256}}, block.hash);
        width /= smaller;
        sum = add_block(sum, &block, width, broken);
    }
    return sum;
}

static void carve_row(void *context, int row)
{
    struct face *face = context;
    for (int column = 0; column < SIZE; column++) {
        float u = (float)column / SIZE, v = (float)row / SIZE;
        vec2s blocks = fractured(u, v);
        float pits = fractal2(61 * u, 61 * v, 61, 4, 5);
        float crystals = hash_unit(hash_cell(column, row, 6)) - 0.5F;
        *relief_at(face->map, column, row) = blocks.x + 1.3F * pits + 0.12F * crystals;
        face->shades[row * SIZE + column] =
            blocks.y + 0.16F * fractal2(9 * u, 9 * v, 9, 5, 7) + 0.08F * pits + 0.13F * crystals;
    }
}

// About 0, and less where its surroundings rise over it.
static float prominence(struct relief_map map, int x, int y)
{
    static const int ways[][2] = {{1, 0}, {1, 1}, {0, 1}, {-1, 1}};
    float own = *relief_at(map, x, y), sum = 0;
    for (int way = 0; way < 4; way++)
        for (int reach = 1 + way % 2; reach < 40; reach *= 3) {
            int east = reach * ways[way][0], south = reach * ways[way][1];
            float rise =
                2 * own - *relief_at(map, x + east, y + south) - *relief_at(map, x - east, y - south);
            sum += clampf(rise / (float)reach, -0.9F, 0.6F);
        }
    return 0.055F * sum;
}

static void weather_row(void *context, int row)
{
    struct face *face = context;
    for (int column = 0; column < SIZE; column++) {
        uint8_t *texel = face->texels[row * SIZE + column];
        texel[2] = centred_byte(prominence(face->map, column, row));
        texel[3] = centred_byte(face->shades[row * SIZE + column]);
    }
}

uint8_t *stone_paint(void)
{
    struct face face = {{SIZE, allocate((size_t)SIZE * SIZE, sizeof(float))},
                        allocate((size_t)SIZE * SIZE, sizeof(float))};
    parallel_for(SIZE, carve_row, &face);
    face.texels = (uint8_t(*)[4])relief_paint(face.map, 0.5F);
    parallel_for(SIZE, weather_row, &face);
    free(face.shades);
    free(face.map.heights);
    return face.texels[0];
}
