#include "world/waves/swell.h"

// Samples along the wind are matched against one wave, under a window that is two of its lengths across.
struct swell swell_at(const struct waves *waves, vec2s place, float shortness)
{
    enum { PER_WAVE = 5 };
    float frequency = (float)waves->spectrum.peak * sqrtf(shortness),
          heading = (float)waves->spectrum.heading;
    float spacing = 2 * GLM_PIf * (float)GRAVITY / (frequency * frequency * PER_WAVE);
    vec2s step = {{spacing * cosf(heading), spacing * sinf(heading)}}, match = {0};
    for (int i = 1 - PER_WAVE; i < PER_WAVE; i++) {
        float phase = 2 * GLM_PIf * (float)i / PER_WAVE, weight = 1 + cosf(phase / 2);
        float height = waves_displace(waves, glms_vec2_muladds(step, (float)i, place), 0).y;
        match = glms_vec2_muladds((vec2s){{cosf(phase), sinf(phase)}}, weight * height / PER_WAVE, match);
    }
    return (struct swell){(float)wrap(atan2f(match.y, match.x) / (2 * GLM_PIf), 1), 2 * GLM_PIf / frequency,
                          2 * glms_vec2_norm(match) / (waves->height + 1e-6F)};
}
