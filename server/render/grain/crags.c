// Rock breaks into blocks with flat faces, and those into smaller ones. Each size is a Voronoi diagram whose
// cells are tilted planes.
#include "render/grain/crags.h"

#include "base/memory.h"
#include "base/noise.h"
#include "base/parallel.h"
#include "base/scalar.h"
#include "render/constants.h"

// Blocks are taller than they are wide.
static const struct {
    int across, down;
    float height, tilt;
} SIZES[] = {{7, 4, 0.26F, 0.3F}, {17, 11, 0.24F, 0.32F}, {37, 29, 0.24F, 0.34F}, {89, 79, 0.24F, 0.36F}};

struct facet {
    uint32_t hash;
    float margin; // about the way to its edge, in cells
};

static struct facet facet_at(float x, float y, int across, int down)
{
    struct facet facet = {0};
    float nearest = 9, second = 9;
    int columns[3], rows[3];
    neighbouring_cells((int)x, across, columns);
    neighbouring_cells((int)y, down, rows);
#pragma GCC unroll 9
    for (int i = 0; i < 9; i++) {
        int column = (int)x + i % 3 - 1, row = (int)y + i / 3 - 1;
        uint32_t hash = hash_cell(columns[i % 3], rows[i / 3], (uint32_t)across);
        float right = (float)column + (float)(hash & 255) / 255 - x,
              below = (float)row + (float)(hash >> 8 & 255) / 255 - y;
        float distance = fabsf(right + 0.3F * below) + fabsf(below - 0.4F * right); // for corners of one kind
        second = glm_min(second, glm_max(distance, nearest));
        facet.hash = distance < nearest ? hash : facet.hash;
        nearest = distance < nearest ? distance : nearest;
    }
    facet.margin = second - nearest;
    return facet;
}

static void paint_texel(float u, float v, uint8_t texel[4])
{
    enum { WARPS = 12 };
    const float warp = 0.011F, crack_width = 1.6F / CRAG_TEXELS, crack_depth = 1.3F;
    float x = 2 + u + warp * noise2(WARPS * u, WARPS * v, WARPS, 3);
    float y = 2 + v + warp * noise2(WARPS * u, WARPS * v, WARPS, 4), sums[4] = {0};
    for (size_t i = 0; i < COUNT_OF(SIZES); i++) {
        float across = (float)SIZES[i].across;
        struct facet facet = facet_at(x * across, y * (float)SIZES[i].down, SIZES[i].across, SIZES[i].down);
        sums[0] += SIZES[i].tilt * (random_unit(&facet.hash) - 0.5F);
        sums[1] += SIZES[i].tilt * (random_unit(&facet.hash) - 0.5F);
        sums[2] += SIZES[i].height * (random_unit(&facet.hash) - 0.52F);
        float open = random_unit(&facet.hash);
        sums[2] -= crack_depth * SIZES[i].height * open * open *
                   saturate(1 - facet.margin / (2 * crack_width * across));
    }
    for (int channel = 0; channel < 4; channel++)
        texel[channel] = centred_byte(sums[channel]);
}

static void paint_row(void *picture, int row)
{
    uint8_t(*texels)[CRAG_TEXELS][4] = picture;
    for (int column = 0; column < CRAG_TEXELS; column++)
        paint_texel((float)column / CRAG_TEXELS, (float)row / CRAG_TEXELS, texels[row][column]);
}

uint8_t *crags_paint(void)
{
    uint8_t *picture = allocate((size_t)CRAG_TEXELS * CRAG_TEXELS, 4);
    parallel_for(CRAG_TEXELS, paint_row, picture);
    return picture;
}
