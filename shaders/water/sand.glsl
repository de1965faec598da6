// The ridges that waves leave in the sand under them.

#include "common/frame.glsl"

// A slope in xyz to take from the normal, and a height about 0 in w. `wander` is smooth noise about 0.5.
vec4 sand_ripples(vec3 position, float wander, float range)
{
    const vec2 ACROSS = vec2(0.45, 0.89);
    const float SPACING = 0.34; // metres
    float phase = fract(dot(position.xz, ACROSS) / SPACING + 3.0 * wander) * 2.0 - 1.0;
    float strength = ramp(0.0, 0.5, u_water_level - position.y) * ramp(0.07, 0.01, range * u_pixel_angle);
    return strength * vec4(vec3(ACROSS, 0.0).xzy * 1.1 * phase * (1.0 - phase * phase), phase * phase - 0.33);
}
