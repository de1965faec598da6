// All the light that a surface sends to the eye, but for lamps.

#include "light/key.glsl"
#include "light/sky_response.glsl"
#include "sky/rags.glsl"
#include "water/murk.glsl"

#pragma option SNOW_COVER 1 spare
#pragma option WET 1 late spare

// The few crystals of snow that flash the key light toward the eye. Snow is what is bright, bluish and not steep.
float glints(Surface s, vec3 position, vec3 to_eye, float range)
{
    const float PIXELS = 1.3;              // across a crystal, at the least
    const float RARITY = 0.996;            // the share that are dark
    const float TWINKLE = 9.0;             // times that one comes and goes as the eye turns through a radian
    const float BRIGHTEST = 0.55;          // in units of the key light
    const float GONE_AT = 26.0, FULL_AT = 5.0; // metres
    float size = intBitsToFloat(floatBitsToInt(2.0 * PIXELS * pixel_span(range)) & 0x7f800000); // a power of 2
    float chance = float(hash(ivec3(floor(position / size + 0.5))) >> 8) / 16777216.0;
    float turn = abs(2.0 * fract(chance * 977.0 + TWINKLE * (to_eye.x + to_eye.y + to_eye.z)) - 1.0);
    bool snow = s.albedo.b > 0.7 && s.albedo.b > s.albedo.r + 0.04 && s.normal.y > 0.4 && chance > RARITY;
    snow = snow && snow_cover_at(position.y) >= 0.1;
    return snow ? BRIGHTEST * turn * turn * ramp(GONE_AT, FULL_AT, apparent_range(range)) : 0.0;
}

// `exposed` is the share of the key light that is left by what no shadow map holds.
vec3 shade(Surface s, vec3 offset, vec3 to_eye, float range, vec2 pixel, float exposed)
{
    const float BRIGHTEST = 3e3; // times white: a glint must not overflow a half float
    vec3 position = u_eye + offset;
    vec3 unshaded = key_light(position, range), key = unshaded * (exposed * past_models(position, s.normal, pixel));
#if WATER
    const float SCATTERED_IN = 0.25, SCATTERED_BY = 2.5; // the share of a shadow that water fills, and in what depth
    float depth = medium_at(offset, pixel).depth;
    vec3 scattered_in = (unshaded - key) * SCATTERED_IN * ramp(0.0, SCATTERED_BY, depth);
    key = key * caustic_light(position, depth, range) + scattered_in;
#endif
    vec3 light = key * respond(s, to_eye, u_key_direction, u_key_width) + respond_to_sky(s, offset, to_eye);
#if FINE && !PHONG
    // What hides the sky is lit itself, and is taken to be of the surface's own colour.
    // What is over a level surface is seldom in the sun, and the hollows of snow stay as blue as the sky.
    const float SUNLIT = 0.16, MOST_ALBEDO = 0.9;
    float sunlit = SUNLIT * ramp(0.75, 0.1, s.normal.y) * ramp(0.85, 0.7, s.albedo.b);
    vec3 beside = min(s.albedo, MOST_ALBEDO);
#if SNOW_COVER
    const float SNOWY = 0.8; // but most of what a wall has before it is snow
    beside = max(beside, SNOWY * snow_cover_at(position.y) * ramp(0.7, 0.3, s.normal.y) * step(s.translucency, 0.0));
#endif
    light += s.albedo * (1.0 - s.metallic) * beside * (1.0 - s.occlusion) * sqrt(s.occlusion) *
             (ambient_light(s.normal) + sunlit * unshaded);
    // The sunlit leaves of a crown light the others, so that a pale one glows from within.
    // Against the sun it is the lit ones that glow, and its heart is dark. Grass, whose normal is the ground's, does not.
    const float PASSED_ON = 0.55, ONWARD = 0.7;
    float backlit = square(saturate(-dot(to_eye, u_key_direction))), leaf = s.translucency * step(s.albedo.b, 0.2);
    light += s.albedo * s.albedo * unshaded * (PASSED_ON * leaf * (1.0 - 0.55 * backlit));
    light += s.albedo * key * (ONWARD * leaf * backlit * ramp(0.85, 0.6, s.normal.y) / PI);
#endif
#if SNOW_COVER && (FINE || (CASCADES && defined(LASTING_SNOW)))
    light += key * glints(s, position, to_eye, range) * ramp(0.0, 0.1, dot(s.normal, u_key_direction));
#endif
#if WATER
#if FINE
    const float UPWELLING = 0.3; // the share of the sunshine that the bed and the water send back up
    light += depth > 0.0 ? s.albedo * u_water_sunshine * UPWELLING * (1.0 - s.normal.y) * s.occlusion : vec3(0.0);
    // A little of that gets out of clear water, onto what floats on it.
    const float ESCAPING = 0.09;
    const vec3 SHALLOWS = vec3(0.55, 1.0, 1.0);
    light += s.albedo * SHALLOWS * u_water_sunshine * (ESCAPING * step(depth, 0.0) * (1.0 - s.normal.y) * s.occlusion *
             ramp(10.0, 25.0, u_water_clarity) * ramp(3.0, 0.0, position.y - u_water_level));
#endif
    light *= daylight_at_depth(depth);
#endif
    return s.unlit ? s.albedo : min(light + s.emissive, BRIGHTEST);
}

// What air or water does to that light on its way to the eye.
Veil veil_over(vec3 offset, vec3 direction, float range, vec2 pixel)
{
    return veil_through(medium_at(offset, pixel), direction, range, key_light(u_eye + offset, range));
}

// A surface as the eye sees it.
vec3 seen(Surface s, vec3 offset, vec2 pixel, float exposed)
{
    float range = range_of(offset);
    vec3 direction = direction_of(offset, range);
    vec3 light = veiled(shade(s, offset, -direction, range, pixel, exposed), veil_over(offset, direction, range, pixel));
#if FOG && WET
    light = mix(light, environment_light(vec3(direction.x, max(direction.y, 0.05), direction.z), 0.0),
                scud_over(offset, range));
#if FINE
    light *= mix(1.0, pannus(direction), ramp(300.0, 1000.0, range)); // or a far slope would be paler than its sky
#endif
#endif
    return light;
}
