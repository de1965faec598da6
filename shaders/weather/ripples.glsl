// The rings that raindrops make, on puddles and on the sea.

#include "common/frame.glsl"

// One drop after another falls in each cell of a grid.
vec2 ring_layer(vec2 at)
{
    vec4 chance = unpackUnorm4x8(hash(ivec2(floor(at))));
    float age = fract(cycle(1.4) + chance.z);
    vec2 away = fract(at) - 0.35 - 0.3 * chance.xy;
    float apart = length(away) + 1e-4;
    float across = clamp((apart - 0.3 * age) * 14.0, -1.0, 1.0);
    float wave = across * square(1.0 - across * across);
    return away / apart * wave * (1.0 - age) * ramp(0.0, 0.1, 1.3 * u_rain - chance.w);
}

// The slope that the rings add along X and Z. They fade out before they are too small for a pixel.
vec2 rain_rings(vec2 position, float range)
{
    return (ring_layer(position * 2.3) + ring_layer(position * 3.1 + 0.43)) * 1.1 * ramp(0.06, 0.015, range * u_pixel_angle);
}
