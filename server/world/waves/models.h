// The four wave models. Each fills a square tile that repeats with the waves of one band of lengths, as a
// function of the time alone. The wind sets amplitudes and never a phase, so changing it makes nothing jump.
#pragma once

#include <stdint.h>

#include "base/memory.h"
#include "base/scalar.h"
#include "world/waves/spectrum.h"

enum { WAVE_SIZE = 64, WAVE_TEXELS = WAVE_SIZE * WAVE_SIZE, NOISE_SLICES = 16 };

struct band {
    struct spectrum spectrum;
    double tile;         // metres
    double fewest, most; // waves across the tile
    double variance;     // of the height, in m²
    uint32_t seed;
};

// One wave, which fits the tile a whole number of times each way.
struct train {
    int across, down;        // along X and Z
    vec2s heading;           // of unit length
    float amplitude;         // metres
    double frequency, phase; // radians a second, and radians
};

typedef ARRAY(struct train) train_list;

// Every wave of the band, for the transform; or a handful that carry the same energy, for the plain sums.
void trains_list_all(train_list *trains, const struct band *band);
void trains_list_few(train_list *trains, const struct band *band);

// Each of these sets WAVE_TEXELS displacements, in rows from north to south. w is left at 0.
void sum_sines(vec4s *tile, const train_list *trains, double seconds, float choppiness);
void sum_gerstner(vec4s *tile, const train_list *trains, double seconds, float choppiness);

// The same sum as Gerstner's, by an inverse fast Fourier transform (Tessendorf 2001).
struct wave_transform *wave_transform_create(void);
void wave_transform_destroy(struct wave_transform *transform);
void sum_by_transform(struct wave_transform *transform, vec4s *tile, const train_list *trains, double seconds,
                      float choppiness);

// A 3D texture of smooth noise whose third axis is time.
struct wave_noise {
    float slices[NOISE_SLICES][WAVE_TEXELS];
};

void wave_noise_init(struct wave_noise *noise);
void slice_noise(const struct wave_noise *noise, vec4s *tile, const struct band *band, double seconds,
                 float choppiness);

// A texel's index, for a column and a row that may lie outside the tile.
static inline int wave_texel(int column, int row)
{
    return (row & (WAVE_SIZE - 1)) * WAVE_SIZE + (column & (WAVE_SIZE - 1));
}

// The train's phase at the tile's corner. It is wrapped as a double, so a late clock loses no precision.
static inline float train_phase(const struct train *train, double seconds)
{
    return (float)wrap(train->phase - train->frequency * seconds, 2 * M_PI);
}
