// Each boot presses a hollow into whatever earlier ones have left, and throws up a rim.
#include "render/grain/tread.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/noise.h"
#include "base/scalar.h"
#include "render/constants.h"
#include "render/grain/relief.h"

enum { WALKS = 46, STEPS = 9, REACH = 24 }; // the last in texels round a print

static const float TEXEL = (float)TREAD_METRES / TREAD_TEXELS;
static const vec2s SOLE = {{0.165F, 0.072F}}; // metres: half of its length and width
static const float STRIDE = 0.62F, STRADDLE = 0.11F;

// An old print is shallow, and its edge has slumped.
static void press(struct relief_map map, vec2s place, vec2s heading, float age)
{
    float softness = mix(0.22F, 0.7F, age), depth = mix(0.42F, 0.16F, age);
    for (int i = 0; i < 4 * REACH * REACH; i++) {
        int x = (int)(place.x / TEXEL) + i % (2 * REACH) - REACH,
            y = (int)(place.y / TEXEL) + i / (2 * REACH) - REACH;
        vec2s apart = {{(float)x * TEXEL - place.x, (float)y * TEXEL - place.y}};
        float along = glms_vec2_dot(apart, heading) / SOLE.x,
              across = glms_vec2_cross(apart, heading) / SOLE.y;
        float radius = hypotf(along, across / (0.92F + 0.14F * clampf(along, -1, 1))); // the toe is wider
        if (radius > 2)
            continue;
        radius += 0.25F * noise2((float)x / 4, (float)y / 4, TREAD_TEXELS / 4, 5);
        float *height = relief_at(map, x, y);
        *height += 0.25F * depth * smoothstep(1.9F, 1.2F, radius);
        *height = mix(*height, 0.3F * *height - depth * (1 - 0.2F * along),
                      smoothstep(1 + softness, 1 - softness, radius));
    }
}

static void walk(struct relief_map map, uint32_t random, float age)
{
    float bearing = 2 * GLM_PIf * random_unit(&random);
    vec2s place = {{(float)TREAD_METRES * random_unit(&random)}};
    place.y = (float)TREAD_METRES * random_unit(&random);
    for (int step = 0; step < STEPS; step++) {
        bearing += 0.3F * (random_unit(&random) - 0.5F);
        vec2s heading = {{cosf(bearing), sinf(bearing)}}, side = {{-heading.y, heading.x}};
        place = glms_vec2_muladds(heading, STRIDE, place);
        press(map, glms_vec2_muladds(side, step % 2 ? STRADDLE : -STRADDLE, place), heading, age);
    }
}

uint8_t *tread_paint(void)
{
    struct relief_map map = {TREAD_TEXELS, allocate((size_t)TREAD_TEXELS * TREAD_TEXELS, sizeof(float))};
    for (uint32_t i = 0; i < WALKS; i++)
        walk(map, hash32(i + 1), sqrtf(1 - (float)i / WALKS));
    uint8_t *texels = relief_paint(map, 3);
    free(map.heights);
    return texels;
}
