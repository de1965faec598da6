#include "render/sky/cloud_noise.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/noise.h"
#include "base/parallel.h"
#include "base/scalar.h"

enum { MAX_CELLS = 24, OCTAVES = 3, HISTOGRAM_BINS = 4096 };

// One random point and one random slope in each cell of a cube that tiles.
struct lattice {
    int cells;
    vec3s points[MAX_CELLS][MAX_CELLS][MAX_CELLS];
};

struct volume {
    int size;
    float perlin_share;
    struct lattice lattices[OCTAVES];
    float *values;
};

static void lattice_init(struct lattice *lattice, int cells, uint32_t seed)
{
    lattice->cells = cells;
    for (int at = 0; at < cells * cells * cells; at++)
        for (int axis = 0; axis < 3; axis++)
            lattice->points[at / cells / cells][at / cells % cells][at % cells].raw[axis] =
                random_unit(&seed);
}

static vec3s lattice_point(const struct lattice *lattice, int x, int y, int z)
{
    int last = lattice->cells - 1;
    return lattice->points[z < 0      ? last
                           : z > last ? 0
                                      : z][y < 0      ? last
                                           : y > last ? 0
                                                      : y][x < 0      ? last
                                                           : x > last ? 0
                                                                      : x];
}

// 1 at a cell's point, falling like a dome to 0 a cell away. `at` runs from 0 to 1 across the cube.
static float worley(const struct lattice *lattice, vec3s at)
{
    at = glms_vec3_scale(at, (float)lattice->cells);
    float nearest = 1;
    for (int z = (int)at.z - 1; z <= (int)at.z + 1; z++) {
        for (int y = (int)at.y - 1; y <= (int)at.y + 1; y++) {
            for (int x = (int)at.x - 1; x <= (int)at.x + 1; x++) {
                vec3s point =
                    glms_vec3_add(lattice_point(lattice, x, y, z), vec3_of((float)x, (float)y, (float)z));
                nearest = glm_min(nearest, glms_vec3_distance2(point, at));
            }
        }
    }
    return 1 - mix(nearest, sqrtf(nearest), 0.5F);
}

static float perlin(const struct lattice *lattice, vec3s at)
{
    at = glms_vec3_scale(at, (float)lattice->cells);
    float sum = 0;
    for (int corner = 0; corner < 8; corner++) {
        int x = (int)at.x + (corner & 1);
        int y = (int)at.y + (corner >> 1 & 1);
        int z = (int)at.z + (corner >> 2);
        vec3s offset = glms_vec3_sub(at, vec3_of((float)x, (float)y, (float)z));
        float weight = smoothstep(1, 0, fabsf(offset.x)) * smoothstep(1, 0, fabsf(offset.y)) *
                       smoothstep(1, 0, fabsf(offset.z));
        sum += weight * glms_vec3_dot(glms_vec3_subs(lattice_point(lattice, x, y, z), 0.5F), offset);
    }
    return 0.5F + 1.5F * sum;
}

static void fill_slice(void *context, int slice)
{
    static const float weights[OCTAVES] = {0.52F, 0.30F, 0.18F};
    struct volume *volume = context;
    int size = volume->size;
    for (int at = 0; at < size * size; at++) {
        int row = at / size;
        vec3s point = glms_vec3_divs(vec3_of((float)(at % size), (float)row, (float)slice), (float)size);
        float billows = 0;
        for (int octave = 0; octave < OCTAVES; octave++)
            billows += weights[octave] * worley(&volume->lattices[octave], point);
        volume->values[slice * size * size + at] =
            mix(billows, perlin(&volume->lattices[0], point), volume->perlin_share);
    }
}

static int bin_of(float value)
{
    return (int)(saturate(value) * (HISTOGRAM_BINS - 1));
}

// Replaces each value by its rank among them all.
static uint8_t *equalize(const float *values, size_t count)
{
    size_t below[HISTOGRAM_BINS] = {0};
    for (size_t i = 0; i < count; i++)
        below[bin_of(values[i])]++;
    for (int bin = 1; bin < HISTOGRAM_BINS; bin++)
        below[bin] += below[bin - 1];
    uint8_t *texels = allocate(count, 1);
    for (size_t i = 0; i < count; i++)
        texels[i] = (uint8_t)(below[bin_of(values[i])] * 255 / count);
    return texels;
}

static uint8_t *make_volume(int size, const int cells[OCTAVES], float perlin_share)
{
    size_t count = (size_t)size * (size_t)size * (size_t)size;
    struct volume *volume = allocate(1, sizeof *volume);
    volume->size = size;
    volume->perlin_share = perlin_share;
    volume->values = allocate(count, sizeof *volume->values);
    for (int octave = 0; octave < OCTAVES; octave++)
        lattice_init(&volume->lattices[octave], cells[octave], hash_cell(size, octave, 1));
    parallel_for(size, fill_slice, volume);
    uint8_t *texels = equalize(volume->values, count);
    free(volume->values);
    free(volume);
    return texels;
}

uint8_t *cloud_noise_shape(void)
{
    return make_volume(CLOUD_SHAPE_SIZE, (const int[]){4, 9, 19}, 0.3F);
}

uint8_t *cloud_noise_detail(void)
{
    return make_volume(CLOUD_DETAIL_SIZE, (const int[]){3, 6, 11}, 0);
}

uint8_t *cloud_noise_weather(void)
{
    enum { SYSTEMS = 9 }; // cloud masses across the map
    uint8_t *texels = allocate((size_t)CLOUD_WEATHER_SIZE * CLOUD_WEATHER_SIZE, 4);
    for (int at = 0; at < CLOUD_WEATHER_SIZE * CLOUD_WEATHER_SIZE; at++) {
        int row = at / CLOUD_WEATHER_SIZE;
        float x = (float)(at % CLOUD_WEATHER_SIZE) * SYSTEMS / CLOUD_WEATHER_SIZE;
        float y = (float)row * SYSTEMS / CLOUD_WEATHER_SIZE;
        float masses = fractal2(x, y, SYSTEMS, 3, 11);
        float channels[4] = {
            smoothstep(-0.3F, 0.32F, masses),
            0.9F + 0.25F * masses,
            0.62F + 0.45F * masses + 0.4F * fractal2(x, y, SYSTEMS, 2, 21),
            0.55F + 0.75F * fractal2(2 * x, 2 * y, 2 * SYSTEMS, 3, 31),
        };
        for (int channel = 0; channel < 4; channel++)
            texels[at * 4 + channel] = (uint8_t)(saturate(channels[channel]) * 255);
    }
    return texels;
}
