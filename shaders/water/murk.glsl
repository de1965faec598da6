// The light that the water itself scatters toward the eye.

#include "light/ambient.glsl"
#include "sky/air.glsl"
#include "water/medium.glsl"

vec3 skylight() { return max(u_ambient_1 + u_ambient_y + 2.0 * u_ambient_yy, 0.0); }

// Bottomless water from above, under this much of the key light.
vec3 deep_color(vec3 key) { return u_water_color * (skylight() + key * (max(u_key_direction.y, 0.0) / PI)); }

// Endless water from within: darker downward and with depth, and brighter toward the light.
vec3 murk_color(vec3 direction)
{
    float depth = max(u_water_level - u_eye.y, 0.0);
    float toward = square(square(0.5 + 0.5 * dot(direction, u_water_key)));
    vec3 light = skylight() * (1.4 + 0.9 * direction.y) + u_water_sunshine * (0.85 + 0.5 * direction.y + 1.8 * toward);
    return u_water_color * light * daylight_at_depth(0.6 * depth + 0.06 * u_water_clarity * (1.0 - direction.y));
}

// The veil over a point in either medium; `key` is the key light there. For what is seen through the surface
// from above, the deep's colour is taken away here and the surface adds it back, so that bed and no bed match.
Veil veil_through(Medium medium, vec3 direction, float range, vec3 key)
{
    Veil air = veil_toward(direction, range);
#if WATER
    vec3 clearness = water_clearness(medium, direction, range);
    vec3 added = -deep_color(key) * clearness;
#if WATER == 2
    added = medium.diving ? murk_color(direction) * (1.0 - clearness) : added;
#endif
    return medium.depth > 0.0 ? Veil(clearness, added) : air;
#else
    return air;
#endif
}
