#include "content/land/skyline.h"

#include <string.h>

#include "base/memory.h"

enum {
    BEARINGS = 512,
    SPANS = 7, // of 1, 2, 4 and so on bearings
    RING_BITS = 3,
    NEAREST = 32,            // metres
    RINGS = 10 << RING_BITS, // in as many doublings of that
};

static const float BEARINGS_IN_RADIAN = BEARINGS / 4.0F; // at the most

struct skyline {
    vec3s eye;
    float slopes[RINGS][SPANS][BEARINGS]; // the least in a span that starts at the bearing
};

// Bearings are steps round the square |x| + |z| = 1, and rings are the leading bits of a float. So a lookup
// takes neither an arctangent nor a logarithm.
static float bearing_of(float x, float z)
{
    float across = z / (fabsf(x) + fabsf(z));
    return (x < 0 ? 2 - across : 4 + across) * BEARINGS_IN_RADIAN;
}

static vec2s heading_of(int bearing)
{
    float quarters = (float)bearing / BEARINGS_IN_RADIAN;
    float x = fabsf(quarters - 2) - 1, z = 1 - fabsf(x);
    return glms_vec2_normalize((vec2s){{x, quarters < 2 ? z : -z}});
}

static int ring_within(float range)
{
    int32_t bits;
    memcpy(&bits, &(float){range / NEAREST}, sizeof bits);
    return (bits >> (23 - RING_BITS)) - (127 << RING_BITS);
}

static float range_of(int ring)
{
    const int steps = 1 << RING_BITS;
    return ldexpf(NEAREST * (1 + (float)(ring % steps) / (float)steps), ring / steps);
}

struct skyline *skyline_create(const struct land_grid *land, vec3s eye)
{
    struct skyline *skyline = allocate(1, sizeof *skyline);
    skyline->eye = eye;
    for (int bearing = 0; bearing < BEARINGS; bearing++) {
        vec2s heading = heading_of(bearing);
        float steepest = -INFINITY;
        for (int ring = 0; ring < RINGS; ring++) {
            float range = range_of(ring);
            if (steepest * range < land->top - eye.y) {
                float height = land_grid_height(land, eye.x + range * heading.x, eye.z + range * heading.y);
                steepest = glm_max(steepest, (height - eye.y) / range);
            }
            skyline->slopes[ring][0][bearing] = steepest;
        }
    }
    for (int ring = 0; ring < RINGS; ring++) {
        float(*spans)[BEARINGS] = skyline->slopes[ring];
        for (int span = 1; span < SPANS; span++)
            for (int bearing = 0; bearing < BEARINGS; bearing++)
                spans[span][bearing] = glm_min(spans[span - 1][bearing],
                                               spans[span - 1][(bearing + (1 << (span - 1))) % BEARINGS]);
    }
    return skyline;
}

bool skyline_hides(const struct skyline *skyline, vec3s top, float radius)
{
    vec3s away = glms_vec3_sub(top, skyline->eye);
    float range = sqrtf(away.x * away.x + away.z * away.z), nearest = range - radius;
    if (nearest < NEAREST + radius)
        return false;
    float bearing = bearing_of(away.x, away.z), spread = radius / nearest * BEARINGS_IN_RADIAN;
    int first = (int)(bearing - spread), last = (int)(bearing + spread) + 1;
    int span = 31 - __builtin_clz((unsigned)(last - first + 1));
    if (span >= SPANS)
        return false;
    int ring = ring_within(nearest);
    const float *slopes = skyline->slopes[ring < RINGS ? ring : RINGS - 1][span];
    float lowest = glm_min(slopes[first % BEARINGS], slopes[(last + 1 - (1 << span)) % BEARINGS]);
    return away.y < lowest * (away.y > 0 ? nearest : range + radius);
}
