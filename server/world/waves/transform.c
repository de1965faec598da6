// The FFT wave model.
#include <kiss_fftnd.h>
#include <stdlib.h>
#include <string.h>

#include "world/waves/models.h"

struct wave_transform {
    kiss_fftnd_cfg plan;
    kiss_fft_cpx heights[WAVE_TEXELS], shifts[WAVE_TEXELS];         // by wave vector
    kiss_fft_cpx height_tile[WAVE_TEXELS], shift_tile[WAVE_TEXELS]; // by place
};

struct wave_transform *wave_transform_create(void)
{
    const int sizes[2] = {WAVE_SIZE, WAVE_SIZE};
    struct wave_transform *transform = allocate(1, sizeof *transform);
    size_t size = 0;
    kiss_fftnd_alloc(sizes, 2, 1, NULL, &size);
    transform->plan = kiss_fftnd_alloc(sizes, 2, 1, allocate(1, size), &size);
    return transform;
}

void wave_transform_destroy(struct wave_transform *transform)
{
    if (transform)
        free(transform->plan);
    free(transform);
}

static void add_product(kiss_fft_cpx *sum, kiss_fft_cpx a, kiss_fft_cpx b)
{
    sum->r += a.r * b.r - a.i * b.i;
    sum->i += a.r * b.i + a.i * b.r;
}

// The height is the real part of a wave w, and the shift is -Im w = (i/2)(w - conj w) along its heading. With
// the heading as a complex number, one transform gives the shifts along both X and Z.
void sum_by_transform(struct wave_transform *transform, vec4s *tile, const train_list *trains, double seconds,
                      float choppiness)
{
    memset(transform->heights, 0, sizeof transform->heights);
    memset(transform->shifts, 0, sizeof transform->shifts);
    for (const struct train *train = trains->items; train < trains->items + trains->count; train++) {
        float phase = train_phase(train, seconds);
        kiss_fft_cpx wave = {train->amplitude * cosf(phase), train->amplitude * sinf(phase)};
        kiss_fft_cpx push = {-choppiness * train->heading.y / 2, choppiness * train->heading.x / 2};
        int texel = wave_texel(train->across, train->down);
        transform->heights[texel].r += wave.r;
        transform->heights[texel].i += wave.i;
        add_product(&transform->shifts[texel], push, wave);
        add_product(&transform->shifts[wave_texel(-train->across, -train->down)], push,
                    (kiss_fft_cpx){-wave.r, wave.i});
    }
    kiss_fftnd(transform->plan, transform->heights, transform->height_tile);
    kiss_fftnd(transform->plan, transform->shifts, transform->shift_tile);
    for (int i = 0; i < WAVE_TEXELS; i++)
        tile[i] =
            (vec4s){{transform->shift_tile[i].r, transform->height_tile[i].r, transform->shift_tile[i].i}};
}
