// The noise wave model.
#include "base/noise.h"

#include "world/waves/models.h"

enum { FEATURES = 8, OCTAVES = 2 };

static const double WAVES_ACROSS = 6; // what a tile of the noise looks like
static const double SLICES_PER_WAVE = 2.5;

static const float KEPT_BETWEEN_TEXELS = 0.92F; // of the variance, by linear interpolation

// Each slice has a variance of 1, once interpolated.
void wave_noise_init(struct wave_noise *noise)
{
    const float step = (float)FEATURES / WAVE_SIZE;
    for (int slice = 0; slice < NOISE_SLICES; slice++) {
        float *heights = noise->slices[slice];
        vec2s shift = {{hash_unit(hash_cell(slice, 0, 1)), hash_unit(hash_cell(slice, 1, 1))}};
        float squares = 0;
        for (int i = 0; i < WAVE_TEXELS; i++) {
            int row = i / WAVE_SIZE;
            heights[i] = fractal2((float)(i % WAVE_SIZE) * step + shift.x, (float)row * step + shift.y,
                                  FEATURES, OCTAVES, (uint32_t)slice * OCTAVES);
            squares += heights[i] * heights[i];
        }
        for (int i = 0; i < WAVE_TEXELS; i++)
            heights[i] *= sqrtf(WAVE_TEXELS / (squares * KEPT_BETWEEN_TEXELS));
    }
}

void slice_noise(const struct wave_noise *noise, vec4s *tile, const struct band *band, double seconds,
                 float choppiness)
{
    double wavenumber = 2 * M_PI * WAVES_ACROSS / band->tile;
    double waves = seconds * wave_frequency(wavenumber) / (2 * M_PI);
    double depth = wrap(waves * SLICES_PER_WAVE + band->seed % NOISE_SLICES, NOISE_SLICES);
    const float *slices[3];
    for (int i = 0; i < 3; i++)
        slices[i] = noise->slices[((int)depth + i) % NOISE_SLICES];

    // A quadratic B-spline through the slices, scaled so that the sea does not flatten between them.
    float part = (float)(depth - floor(depth));
    vec3s weights = vec3_of((1 - part) * (1 - part) / 2, 0.5F + part * (1 - part), part * part / 2);
    weights = glms_vec3_scale_as(weights, (float)sqrt(band->variance));
    for (int i = 0; i < WAVE_TEXELS; i++)
        tile[i] =
            (vec4s){.y = weights.x * slices[0][i] + weights.y * slices[1][i] + weights.z * slices[2][i]};

    // Moving the water uphill sharpens the crests, as Gerstner's circles do.
    float push = choppiness * (float)(WAVE_SIZE / (4 * band->tile * wavenumber));
    for (int row = 0; row < WAVE_SIZE; row++) {
        for (int column = 0; column < WAVE_SIZE; column++) {
            vec4s *texel = &tile[wave_texel(column, row)];
            texel->x = push * (tile[wave_texel(column + 1, row)].y - tile[wave_texel(column - 1, row)].y);
            texel->z = push * (tile[wave_texel(column, row + 1)].y - tile[wave_texel(column, row - 1)].y);
        }
    }
}
