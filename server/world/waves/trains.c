// Trains of waves, and the two models that add them up one by one.
#include <string.h>

#include "base/noise.h"
#include "world/waves/models.h"

static const double NEGLIGIBLE = 1e-6; // of the band's variance

// Its amplitude holds the spectrum's density, until `share_variance` has made metres of it.
static struct train train_of(const struct band *band, int across, int down)
{
    double count = hypot(across, down);
    double frequency = wave_frequency(2 * M_PI * count / band->tile);
    return (struct train){
        .across = across,
        .down = down,
        .heading = {{(float)(across / count), (float)(down / count)}},
        .amplitude = (float)(spectrum_density(&band->spectrum, frequency) * frequency *
                             spectrum_spread(&band->spectrum, frequency, atan2(down, across))),
        .frequency = frequency,
        .phase = 2 * M_PI * hash_unit(hash_cell(across, down, band->seed)),
    };
}

// The share of a wave's variance that is left after linear interpolation between texels along one axis.
static double kept_between_texels(int count)
{
    return (2 + cos(2 * M_PI * count / WAVE_SIZE)) / 3;
}

// Shares the band's variance out among the trains, and drops those that get next to none.
static void share_variance(train_list *trains, const struct band *band)
{
    double total = 0;
    for (size_t i = 0; i < trains->count; i++)
        total += trains->items[i].amplitude;
    size_t kept = 0;
    for (size_t i = 0; i < trains->count; i++) {
        struct train train = trains->items[i];
        if (train.amplitude <= NEGLIGIBLE * total)
            continue;
        double share =
            train.amplitude / total / (kept_between_texels(train.across) * kept_between_texels(train.down));
        train.amplitude = (float)sqrt(2 * band->variance * share);
        trains->items[kept++] = train;
    }
    trains->count = kept;
}

void trains_list_all(train_list *trains, const struct band *band)
{
    trains->count = 0;
    int reach = (int)band->most;
    for (int down = -reach; down <= reach; down++) {
        for (int across = -reach; across <= reach; across++) {
            double count = hypot(across, down);
            if (count >= band->fewest && count < band->most) // each stands for an equal area of wave vectors
                ARRAY_PUSH(trains, train_of(band, across, down))->amplitude /= (float)(count * count);
        }
    }
    share_variance(trains, band);
}

// Lengths are spread evenly by ratio, and headings by the golden angle, so that some lie near any wind.
void trains_list_few(train_list *trains, const struct band *band)
{
    enum { TRAINS = 24 };
    const double golden_angle = 2.39996323;
    trains->count = 0;
    double fewest = fmax(band->fewest, 2);
    double most = fmin(band->most, WAVE_SIZE / 4.0);
    for (int i = 0; i < TRAINS; i++) {
        double count = fewest * pow(most / fewest, (i + 0.5) / TRAINS);
        double heading = i * golden_angle + band->tile;
        ARRAY_PUSH(trains,
                   train_of(band, (int)lround(count * cos(heading)), (int)lround(count * sin(heading))));
    }
    share_variance(trains, band);
}

// A train has only WAVE_SIZE different phases on the tile, so its profile is worked out once for each.
static void add_profile(vec4s *tile, const struct train *train, const vec4s profile[WAVE_SIZE])
{
    for (int row = 0; row < WAVE_SIZE; row++) {
        for (int column = 0; column < WAVE_SIZE; column++, tile++)
            *tile = glms_vec4_add(*tile, profile[wave_texel(column * train->across + row * train->down, 0)]);
    }
}

static float phase_at(const struct train *train, double seconds, int step)
{
    return train_phase(train, seconds) + 2 * GLM_PIf * (float)step / WAVE_SIZE;
}

// The mean of ((1 + cos x) / 2) ^ power over a wave.
static float raised_mean(float power)
{
    return tgammaf(power + 0.5F) / (sqrtf(GLM_PIf) * tgammaf(power + 1));
}

void sum_sines(vec4s *tile, const train_list *trains, double seconds, float choppiness)
{
    float power = 1 + choppiness;
    float mean = raised_mean(power);
    float stretch = sqrtf(0.5F / (raised_mean(2 * power) - mean * mean)); // keeps a sine's variance
    memset(tile, 0, WAVE_TEXELS * sizeof *tile);
    for (const struct train *train = trains->items; train < trains->items + trains->count; train++) {
        vec4s profile[WAVE_SIZE] = {0};
        for (int step = 0; step < WAVE_SIZE; step++) {
            float raised = powf((1 + cosf(phase_at(train, seconds, step))) / 2, power);
            profile[step].y = train->amplitude * stretch * (raised - mean);
        }
        add_profile(tile, train, profile);
    }
}

// The water goes round in circles, and so gathers under the crests.
void sum_gerstner(vec4s *tile, const train_list *trains, double seconds, float choppiness)
{
    memset(tile, 0, WAVE_TEXELS * sizeof *tile);
    for (const struct train *train = trains->items; train < trains->items + trains->count; train++) {
        vec4s profile[WAVE_SIZE];
        for (int step = 0; step < WAVE_SIZE; step++) {
            float phase = phase_at(train, seconds, step);
            float forward = -choppiness * train->amplitude * sinf(phase);
            profile[step] = (vec4s){
                {forward * train->heading.x, train->amplitude * cosf(phase), forward * train->heading.y}};
        }
        add_profile(tile, train, profile);
    }
}
