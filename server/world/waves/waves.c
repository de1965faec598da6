#include "world/waves/waves.h"

#include <stdlib.h>

#include "base/noise.h"

static const double TILES[WAVE_CASCADES] = {487, 101, 21.3, 4.43}; // metres, in no simple ratio
static const double FEWEST_WAVES = 4;                              // longer ones would show the tile
static const double MOST_WAVES = 22;                               // in the last tile
static const double BEND_PERIOD = 100;                             // tiles after which `bend` repeats
static const double FLAT = 1e-10;                                  // m² of variance
static const double NOISE_DRIFT = 0.12;                            // of the wind's speed
static const float RUN_UP = 0.25F;        // metres above the level at which a beach has stopped the waves
static const float BREAKING_DEPTH = 1.5F; // times the waves' height

struct waves *waves_create(void)
{
    return allocate(1, sizeof(struct waves));
}

void waves_destroy(struct waves *waves)
{
    if (!waves)
        return;
    for (int i = 0; i < WAVE_CASCADES; i++)
        free(waves->cascades[i].trains.items);
    wave_transform_destroy(waves->transform);
    free(waves->noise);
    free(waves);
}

static struct spectrum spectrum_of_state(const struct state *state)
{
    return spectrum_of(state->weather.wind_speed, state->weather.wind_direction, state->water.fetch,
                       state->water.wave_height);
}

// Each band ends where the next begins.
static struct band band_of(struct spectrum spectrum, int index, int seed)
{
    struct band band = {
        .spectrum = spectrum,
        .tile = TILES[index],
        .fewest = index == 0 ? 1 : FEWEST_WAVES,
        .most = index + 1 < WAVE_CASCADES ? FEWEST_WAVES * TILES[index] / TILES[index + 1] : MOST_WAVES,
        .seed = hash_cell(index, seed, 0),
    };
    double fundamental = 2 * M_PI / band.tile;
    double variance = spectrum_variance(&spectrum, band.fewest * fundamental, band.most * fundamental);
    band.variance = variance > FLAT ? variance : 0;
    return band;
}

float waves_reach(const struct state *state)
{
    struct spectrum spectrum = spectrum_of_state(state);
    double variance =
        spectrum_variance(&spectrum, 2 * M_PI / TILES[0], 2 * M_PI * MOST_WAVES / TILES[WAVE_CASCADES - 1]);
    return (float)(5 * sqrt(variance));
}

static void choose_waves(struct waves *waves)
{
    double variance = 0;
    for (int i = 0; i < WAVE_CASCADES; i++) {
        struct cascade *cascade = &waves->cascades[i];
        cascade->band = band_of(waves->spectrum, i, waves->seed);
        variance += cascade->band.variance;
        if (waves->water.waves == WAVES_FFT)
            trains_list_all(&cascade->trains, &cascade->band);
        else
            trains_list_few(&cascade->trains, &cascade->band);
    }
    waves->height = (float)(4 * sqrt(variance));
}

static void fill_cascade(struct waves *waves, struct cascade *cascade)
{
    vec4s *tile = cascade->displacements;
    float choppiness = (float)waves->water.choppiness;
    cascade->drift = (vec2s){0};
    switch (waves->water.waves) {
    case WAVES_SINE:
        sum_sines(tile, &cascade->trains, waves->seconds, choppiness);
        break;
    case WAVES_GERSTNER:
        sum_gerstner(tile, &cascade->trains, waves->seconds, choppiness);
        break;
    case WAVES_NOISE:
        if (!waves->noise)
            wave_noise_init(waves->noise = allocate(1, sizeof *waves->noise));
        slice_noise(waves->noise, tile, &cascade->band, waves->seconds, choppiness);
        for (int axis = 0; axis < 2; axis++)
            cascade->drift.raw[axis] =
                (float)wrap(-NOISE_DRIFT * waves->wind_offset[axis] / cascade->band.tile, BEND_PERIOD);
        break;
    case WAVES_FFT:
        if (!waves->transform)
            waves->transform = wave_transform_create();
        sum_by_transform(waves->transform, tile, &cascade->trains, waves->seconds, choppiness);
        break;
    }
    wave_pyramid_reduce(tile);
}

void waves_update(struct waves *waves, const struct state *state)
{
    struct spectrum spectrum = spectrum_of_state(state);
    const double *wind_offset = state->weather.wind_offset;
    bool same_waves = waves->version > 0 && spectrum.scale == waves->spectrum.scale &&
                      spectrum.peak == waves->spectrum.peak && spectrum.heading == waves->spectrum.heading &&
                      state->clock.seed == waves->seed && state->water.waves == waves->water.waves;
    bool same_moment = state->clock.seconds == waves->seconds && wind_offset[0] == waves->wind_offset[0] &&
                       wind_offset[1] == waves->wind_offset[1] &&
                       state->water.choppiness == waves->water.choppiness;
    waves->level = (float)state->water.level;
    if (same_waves && same_moment)
        return;

    waves->water = state->water;
    waves->spectrum = spectrum;
    waves->seed = state->clock.seed;
    waves->seconds = state->clock.seconds;
    waves->wind_offset[0] = wind_offset[0];
    waves->wind_offset[1] = wind_offset[1];
    waves->version++;
    if (!same_waves)
        choose_waves(waves);
    for (int i = 0; i < WAVE_CASCADES; i++)
        if (waves->cascades[i].band.variance > 0)
            fill_cascade(waves, &waves->cascades[i]);
}

void wave_pyramid_reduce(vec4s pyramid[WAVE_PYRAMID])
{
    vec4s *coarse = pyramid + WAVE_TEXELS;
    for (int level = 0, size = WAVE_SIZE; size > 1; level++, size /= 2) {
        for (int row = 0; row < size; row += 2) {
            const vec4s *fine = &pyramid[wave_pyramid_start(level) + row * size];
            for (int column = 0; column < size; column += 2, fine += 2)
                *coarse++ = glms_vec4_scale(
                    glms_vec4_add(glms_vec4_add(fine[0], fine[1]), glms_vec4_add(fine[size], fine[size + 1])),
                    0.25F);
        }
    }
}

// A bilinear lookup, with the texels where a GPU has them.
static vec4s look_up(const vec4s *pyramid, int level, vec2s at)
{
    int size = WAVE_SIZE >> level;
    const vec4s *texels = &pyramid[wave_pyramid_start(level)];
    float x = at.x * (float)size + (float)size - 0.5F;
    float y = at.y * (float)size + (float)size - 0.5F;
    int column = (int)x;
    int row = (int)y;
    vec4s rows[2];
    for (int i = 0; i < 2; i++) {
        int start = ((row + i) & (size - 1)) * size;
        rows[i] = glms_vec4_lerp(texels[start + (column & (size - 1))],
                                 texels[start + ((column + 1) & (size - 1))], x - (float)column);
    }
    return glms_vec4_lerp(rows[0], rows[1], y - (float)row);
}

vec2s cascade_place(const struct cascade *cascade, vec2s place)
{
    return (vec2s){{(float)wrap(place.x / cascade->band.tile + cascade->drift.x, BEND_PERIOD),
                    (float)wrap(place.y / cascade->band.tile + cascade->drift.y, BEND_PERIOD)}};
}

static float part_of(float positive)
{
    return positive - (float)(int)positive;
}

// Tiles are laid along wavy lines, so that their repeats do not line up. shaders/water/medium.glsl does the
// same.
static vec2s bend(vec2s at)
{
    return (vec2s){{part_of(at.x + 0.3F * smoothstep(0, 1, fabsf(2 * part_of(0.27F * at.y) - 1))),
                    part_of(at.y + 0.3F * smoothstep(0, 1, fabsf(2 * part_of(0.31F * at.x) - 1)))}};
}

vec3s waves_displace(const struct waves *waves, vec2s rest, float spacing)
{
    vec4s sum = {0};
    float detail = log2f(glm_max(spacing, 1e-3F) * WAVE_SIZE);
    for (int i = 0; i < WAVE_CASCADES; i++) {
        const struct cascade *cascade = &waves->cascades[i];
        float level = glm_max(detail - (float)log2(TILES[i]), 0);
        if (cascade->band.variance == 0 || level >= WAVE_LEVELS - 2) // by then the waves have averaged out
            continue;
        vec2s at = bend(cascade_place(cascade, rest));
        int finer = (int)level;
        float coarseness = level - (float)finer;
        sum = glms_vec4_muladds(look_up(cascade->displacements, finer, at), 1 - coarseness, sum);
        if (coarseness > 0)
            sum = glms_vec4_muladds(look_up(cascade->displacements, finer + 1, at), coarseness, sum);
    }
    return glms_vec3(sum);
}

float waves_shoaling(const struct waves *waves, struct bed bed, vec2s place)
{
    if (!bed.exists)
        return 1;
    float depth = waves->level - land_height(bed.land, place.x, place.y);
    return saturate((depth + RUN_UP) / (BREAKING_DEPTH * waves->height + 1e-3F));
}

static vec3s moved_from(const struct waves *waves, struct bed bed, vec2s rest)
{
    return glms_vec3_scale(waves_displace(waves, rest, 0), waves_shoaling(waves, bed, rest));
}

vec2s waves_rest(const struct waves *waves, struct bed bed, vec2s place)
{
    enum { STEPS = 5 };
    const float damping = 0.85F; // or the steps would swing to and fro in the troughs
    vec2s rest = place;
    for (int step = 0; step < STEPS; step++) {
        vec3s moved = moved_from(waves, bed, rest);
        rest = glms_vec2_lerp(rest, (vec2s){{place.x - moved.x, place.y - moved.z}}, damping);
    }
    return rest;
}

float waves_surface(const struct waves *waves, struct bed bed, vec2s place)
{
    return waves->level + moved_from(waves, bed, waves_rest(waves, bed, place)).y;
}
