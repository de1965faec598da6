// How the wind bends plants.

#include "common/frame.glsl"

// About 1 long in a strong wind. Gusts travel with the air, and each branch flutters on its own.
vec3 bend_in_wind(vec3 position)
{
    const float GUSTS = 256.0;                       // in one WIND_PERIOD: 16 m apart
    const float GUST_MEAN = 0.55, GUST_SWING = 0.45; // shares of the full push
    const float FLUTTER_HERTZ = 0.8;
    const vec3 FLUTTER_PHASE = vec3(0.9, 0.6, 0.7);      // radians a metre, so that branches are out of step
    const float FLUTTER_ALONG = 0.22, FLUTTER_UP = 0.12; // shares of the push
    const float STIFFNESS = 7.2;                         // metres a second of light wind for each unit of push
    const float STIFFENING = 0.25;                       // the push levels off at 1 / this in a gale

    vec2 gust_at = (position.xz - u_wind_offset) * (TAU * GUSTS / WIND_PERIOD);
    float gust = GUST_MEAN + GUST_SWING * sin(gust_at.x + sin(0.5 * gust_at.y)) * cos(gust_at.y);
    float flutter = sin(TAU * cycle(FLUTTER_HERTZ) + dot(position, FLUTTER_PHASE));
    vec2 push = u_wind / (STIFFNESS + STIFFENING * length(u_wind));
    return vec3(push * (gust + FLUTTER_ALONG * flutter), FLUTTER_UP * length(push) * flutter).xzy;
}

// What a gale adds for boughs, which stream downwind and dip.
vec3 lean_in_gale()
{
    const float GALE_FROM = 11.0, FULL_GALE = 20.0; // metres a second
    const float STREAMING = 1.6, DIP = 0.45;
    float speed = length(u_wind);
    return ramp(GALE_FROM, FULL_GALE, speed) * vec3(STREAMING * u_wind / max(speed, 1.0), -DIP).xzy;
}
