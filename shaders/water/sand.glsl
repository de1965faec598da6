// What waves leave on sand: ridges, weed and wrack.

#include "common/frame.glsl"

// A slope in xyz to take from the normal, and a height about 0 in w. `wander` is smooth noise about 0.5.
vec4 sand_ripples(vec3 position, float wander, float range)
{
    const vec2 ACROSS = vec2(0.45, 0.89);
    const float SPACING = 0.19; // metres
    const float MEANDER = 3.5;  // ridges by which the noise shifts them
    const float STEEPNESS = 1.25;
    const float FULL_DEPTH = 0.5;                // metres of water
    const float GONE_AT = 0.07, CLEAR_AT = 0.01; // metres that a pixel covers

    float phase = fract(dot(position.xz, ACROSS) / SPACING + MEANDER * wander) * 2.0 - 1.0;
    float strength = ramp(0.0, FULL_DEPTH, u_water_level - position.y) * ramp(GONE_AT, CLEAR_AT, pixel_span(range));
#if FINE
    strength *= 0.15 + 0.85 * ramp(0.42, 0.6, textureLod(noise_map, position.xz / 27.0, 1.0).a); // currents level patches
#endif
    return strength * vec4(vec3(ACROSS, 0.0).xzy * STEEPNESS * phase * (1.0 - phase * phase), phase * phase - 0.33);
}

// The share of the bed on which weed has settled. The three kinds of noise are about 0, from broad to fine.
float meadow_at(float depth, float patches, float clumps, float grain)
{
    const float FROM = 0.5, FULL_AT = 1.8; // metres of water
    return ease(0.0, 0.07, 1.3 * patches + 0.6 * clumps + 0.3 * grain - 0.3 * ramp(FULL_AT, FROM, depth) - 0.06) *
           ramp(0.0, FROM, depth);
}

// The share of a beach that is hidden by the weed that the highest waves have left. `litter` is fine noise about 0.
float wrack_at(float above_water, float wander, float litter)
{
    const float HEIGHT = 0.5, MEANDER = 0.35, WIDTH = 0.16; // metres
    float line = ramp(WIDTH, 0.0, abs(above_water - HEIGHT - MEANDER * (wander - 0.5)));
    float stain = 0.5 * line * ramp(0.35, 0.65, wander); // which is all that shows from afar
    float weed = 0.85 * ease(0.3, 0.42, litter + 0.3 * line + 0.3 * (wander - 0.5) * line);
    return max(weed, stain) * ramp(0.0, WIDTH, above_water);
}
