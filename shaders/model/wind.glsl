// How the wind bends plants.

#include "common/frame.glsl"

// About 1 long in a strong wind. Gusts travel with the air, and each branch flutters on its own.
vec3 bend_in_wind(vec3 position)
{
    vec2 gust_at = (position.xz - u_wind_offset) * (TAU * 256.0 / WIND_PERIOD);
    float gust = 0.55 + 0.45 * sin(gust_at.x + sin(0.5 * gust_at.y)) * cos(gust_at.y);
    float flutter = sin(TAU * cycle(0.8) + dot(position, vec3(0.9, 0.6, 0.7)));
    vec2 push = u_wind / (6.0 + 0.6 * length(u_wind));
    return vec3(push * (gust + 0.22 * flutter), 0.12 * length(push) * flutter).xzy;
}
