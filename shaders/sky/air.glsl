// The clear sky's colour, and what haze and fog do to light on its way to the eye.

#include "common/frame.glsl"

#pragma option FOG 1 spare

layout(binding = SLOT_SKY) uniform sampler2D sky_table;
layout(binding = SLOT_SKY_UNFILTERED) uniform sampler2D unfiltered_sky_table;

// Extinction per metre at sea level, of the air itself and of the dust and damp in it. Each thins as
// 1 / (1 + y / height)^2, which is near enough to an exponential, and whose mean along a ray takes one division.
const vec3 AIR_EXTINCTION = vec3(5.802, 13.558, 33.1) * 1e-6;
const float DAMP_EXTINCTION = 34e-6;
const vec2 THINNING_HEIGHTS = vec2(13000.0, 2000.0); // metres

const vec2 SKY_SIZE = vec2(96.0, 54.0); // texels

// In texels. The layout is described in server/world/sky/atmosphere.h.
vec2 sky_place(vec3 direction, float height)
{
    float cosine = dot(direction.xz, u_sunward) * inversesqrt(dot(direction.xz, direction.xz) + 1e-9);
    return sqrt(saturate(vec2(0.5 - 0.5 * cosine, height))) * (SKY_SIZE - 1.0);
}

vec3 sky_color(vec3 direction, float height)
{
    return textureLod(sky_table, (sky_place(direction, height) + 0.5) / SKY_SIZE, 0.0).rgb;
}

// Haze is faint and the table smooth, so at the lowest tier one texel, chosen with dither, will do.
vec3 haze_color(vec3 direction, float height)
{
#if FINE || !defined(FRAGMENT)
    return sky_color(direction, height);
#else
    vec2 place = sky_place(direction, height) + picture_noise(gl_FragCoord.xy, 0.0);
    return textureLod(unfiltered_sky_table, place / SKY_SIZE, 0.0).rgb;
#endif
}

// Light that starts at a point reaches the eye as light * through + added.
struct Veil {
    vec3 through, added;
};

// Fog thins exponentially with height, which integrates in closed form along a ray.
float fog_clarity(vec3 direction, float range)
{
#if FOG
    float start = max(u_eye.y - u_fog_floor, 0.0) * u_fog_thinning;
    float climb = max(direction.y * range * u_fog_thinning, -start) + 1e-3;
    climb = abs(climb) < 1e-3 ? 1e-3 : climb;
    return exp(-u_fog_density * range * (exp(-start) - exp(-start - climb)) / climb);
#else
    return 1.0;
#endif
}

vec3 fog_color(vec3 direction)
{
    const float KEY_SHARE = 0.3;    // of the key light, in the glow round it
    const float FORWARDNESS = 0.45; // higher makes that glow tighter
    const float FLASH_SHARE = 0.5;  // of lightning's light
    return u_fog_color +
           u_fog_key * KEY_SHARE * henyey_greenstein(dot(direction, u_key_direction), FORWARDNESS) +
           FLASH_SHARE * u_flash;
}

// Thin fog takes the sky's colour in that direction; thick fog has a light of its own. From above, it lies beyond the
// haze, which lets `clear` of it through.
vec3 fog_over(vec3 direction, vec3 horizon, vec3 clear)
{
    const float THICK_WITHIN = 1500.0; // metres: fog is thick if it dims light to 1 / e in this distance
    float above = ramp(1.0, 4.0, (u_eye.y - u_fog_floor) * u_fog_thinning);
    return mix(horizon, fog_color(direction), saturate(u_fog_density * THICK_WITHIN) * mix(vec3(1.0), clear, above));
}

Veil veil_toward(vec3 direction, float range)
{
    const float HAZE_HEIGHT = 0.3; // the sine of the elevation whose colour a short path takes
    const float GREYING = 0.7;     // from above, since the air below has not the blue of the thin air round the eye
    const float LEVEL_BLUE = 0.55; // the share of it that is spared at sea level
    vec2 at_eye = 1.0 + max(u_eye.y, 0.0) / THINNING_HEIGHTS;
    vec2 path = range / (at_eye * (1.0 + max(u_eye.y + direction.y * range, 0.0) / THINNING_HEIGHTS));
    // exp(-x) by a form that is close for small x and still falls to 0.
    vec3 depth = AIR_EXTINCTION * path.x + DAMP_EXTINCTION * path.y;
    vec3 clear = saturate(1.0 - square(range / WORLD_EDGE)) / (1.0 + depth * (1.0 + depth * (0.5 + depth * 0.3)));
    // A short path scatters the colours of the higher sky, and an endless one those of the horizon.
    vec3 haze = haze_color(direction, HAZE_HEIGHT * square(clear.g * clear.g) / at_eye.y);
    haze = mix(haze, vec3(luminance(haze)), GREYING * sqrt(clear.g) * (1.0 - LEVEL_BLUE / square(at_eye.y)));
    Veil veil = Veil(clear, haze * (1.0 - clear));
#if FOG
    float clarity = fog_clarity(direction, range);
#if FINE
    // Rain that is too far off to show as streaks is a pale veil, from a stone's throw on.
    const float RAIN_VEIL = 0.13, STREAKS_TO = 20.0, VEILED_AT = 150.0; // the last two in metres
    clarity *= 1.0 - RAIN_VEIL * u_rain * ramp(STREAKS_TO, VEILED_AT, range);
#endif
    veil = Veil(veil.through * clarity, mix(fog_over(direction, haze, clear), veil.added, clarity));
#endif
    return veil;
}

vec3 veiled(vec3 light, Veil veil) { return light * veil.through + veil.added; }
