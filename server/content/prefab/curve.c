#include "content/prefab/curve.h"

#include <sys/param.h>

// Past either end the profile goes straight on.
static vec2s heading_at(const struct piece *piece, int index)
{
    int before = MAX(index - 1, 0), after = MIN(index + 1, (int)piece->part.profile.count - 1);
    return glms_vec2_divs(
        glms_vec2_sub(piece_profile_point(piece, after), piece_profile_point(piece, before)),
        (float)(after - before));
}

vec2s curve_at(const struct piece *piece, float along)
{
    int span = (int)clampf(along, 0, (float)piece->part.profile.count - 2);
    vec2s from = piece_profile_point(piece, span), to = piece_profile_point(piece, span + 1), point;
    vec2s leaving = heading_at(piece, span), arriving = heading_at(piece, span + 1);
    for (int axis = 0; axis < 2; axis++)
        point.raw[axis] = glm_hermite(saturate(along - (float)span), from.raw[axis], leaving.raw[axis],
                                      arriving.raw[axis], to.raw[axis]);
    return point;
}

// A chord strays by the square of its length.
uint32_t curve_stops(const struct piece *piece, float error, float stops[CURVE_MAX_STOPS])
{
    const float finest = 0.004F; // metres
    uint32_t count = 0;
    for (int span = 0; span + 1 < (int)piece->part.profile.count; span++) {
        vec2s from = piece_profile_point(piece, span);
        vec2s chord = glms_vec2_normalize(glms_vec2_sub(piece_profile_point(piece, span + 1), from));
        float strays =
            fabsf(glms_vec2_cross(chord, glms_vec2_sub(curve_at(piece, (float)span + 0.5F), from)));
        int steps = (int)clampf(ceilf(sqrtf(strays / fmaxf(error, finest))), 1, CURVE_SPAN_STEPS);
        for (int step = 0; step < steps; step++)
            stops[count++] = (float)span + (float)step / (float)steps;
    }
    stops[count++] = (float)piece->part.profile.count - 1;
    return count;
}
