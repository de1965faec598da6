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
    // Factors on each light: along the level, more for looking up, and more toward the sun.
    const float SKY_LEVEL = 1.4, SKY_UP = 0.9;
    const float SUN_LEVEL = 0.85, SUN_UP = 0.5, SUN_TOWARD = 1.8;
    const float DEPTH_SHARE = 0.6;  // of the eye's depth, so that a dive stays readable
    const float LOOK_DEEPER = 0.06; // times the clarity: how much deeper a level ray's light comes from

    float toward = square(square(0.5 + 0.5 * dot(direction, u_water_key)));
    vec3 light = skylight() * (SKY_LEVEL + SKY_UP * direction.y) +
                 u_water_sunshine * (SUN_LEVEL + SUN_UP * direction.y + SUN_TOWARD * toward);
    float depth = DEPTH_SHARE * eye_depth() + LOOK_DEEPER * u_water_clarity * (1.0 - direction.y);
    return u_water_color * light * daylight_at_depth(depth);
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
