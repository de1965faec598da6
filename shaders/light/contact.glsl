// The key light's shadows of what is too fine for the shadow maps, such as grass: a short march through the depth.

#include "common/canvas.glsl"

PARAMETER(float, contact_pixels) // the longest march
PARAMETER(float, contact_amount)

#if defined(FRAGMENT)
float past_neighbours(vec3 offset, vec3 normal)
{
    const int STEPS = 8;
    const float LENGTH = 0.6, THICKNESS = 0.2;     // metres: of the march, and what anything is taken to have
    const float GONE_AT = 70.0, FADE_FROM = 35.0;  // metres
    const float CLEARANCE = 2.0;                   // pixels, so that no surface shades itself
    float range = range_of(offset), span = pixel_span(range);
    float metres = min(LENGTH, contact_pixels * span);
    vec3 start = offset + CLEARANCE * span * normal;
    float stagger = picture_noise(gl_FragCoord.xy, u_noise_shift), hidden = 0.0;
    for (int i = 0; i < STEPS; i++) {
        float share = (float(i) + stagger) / float(STEPS);
        vec3 point = start + u_key_direction * (metres * share);
        float behind = dot(point, u_axis) - distance_at(picture_uv(point));
        bool within = behind > CLEARANCE * span && behind < THICKNESS + 2.0 * CLEARANCE * span;
        hidden = max(hidden, within ? ramp(1.0, 0.6, share) : 0.0);
    }
    return 1.0 - contact_amount * hidden * ramp(GONE_AT, FADE_FROM, apparent_range(range));
}
#endif
