// Whether a point that a pixel shows is in air or in water, and what water does to light on its way.

#include "common/frame.glsl"

#pragma option WATER 2 // 1 when the eye sees water, and 2 when some of the picture is under it

BLOCK(water_block, BLOCK_WATER, WATER_CONSTANTS)

layout(binding = SLOT_CROSSINGS) uniform sampler2D crossing_map;
layout(binding = SLOT_WATERLINE) uniform sampler2D waterline_map;
layout(binding = SLOT_CAUSTICS) uniform sampler2D caustic_map;

// Where a pixel's ray first meets the surface.
struct Crossing {
    vec2 rest;      // where that water would be without waves, from the eye
    float distance; // along the view axis; 0 where no surface is seen
    float stretch;  // metres of surface that a pixel covers, the long way
};

Crossing crossing_at(vec2 uv)
{
    vec4 texel = textureLod(crossing_map, uv, 0.0);
    return Crossing(texel.xy, texel.z, texel.w);
}

#if defined(FRAGMENT)
// For a fragment of the surface's mesh that is `width` pixels wide. The camera may be rolled.
float stretch_of(vec2 rest, float width) { return max(length(dFdy(rest)), length(dFdx(rest)) / width); }
#endif

// Metres by which the eye's port is under water at a point of the picture.
float port_depth(vec2 uv)
{
#if WATER == 2
    vec2 size = vec2(textureSize(waterline_map, 0));
    uv = (uv / u_pixel_size + u_corner) / u_whole_size;
    return textureLod(waterline_map, (uv * (size - 1.0) + 0.5) / size, 0.0).r;
#else
    return -1.0;
#endif
}

struct Medium {
    bool diving; // the ray starts in water
    bool beyond; // it crosses the surface before it gets to the point
    float depth; // metres of water over the point; 0 in air
};

Medium medium_at(vec3 offset, vec2 pixel)
{
#if WATER
    float crossed = crossing_at(pixel * u_pixel_size).distance / dot(offset, u_axis);
    bool diving = port_depth(pixel * u_pixel_size) > 0.0;
    bool beyond = crossed > 0.0 && crossed < 1.0;
    float rise = PARALLEL == 1 ? u_axis.y * dot(offset, u_axis) : offset.y; // of the ray, on its way there
    float depth = diving ? u_water_level - u_eye.y - offset.y : (crossed - 1.0) * rise;
    return Medium(diving, beyond, diving != beyond ? max(depth, 1e-3) : 0.0);
#else
    return Medium(false, false, 0.0);
#endif
}

// exp(-x) as (1 + x / 4 + ...)^-4, with the last term fitted, which is close enough and far cheaper on the CPU.
vec3 through_water(float metres)
{
    vec3 x = u_water_extinction * (0.25 * metres);
    vec3 root = 1.0 / (1.0 + x * (1.0 + 0.55 * x));
    root *= root;
    return root * root;
}

float eye_depth() { return max(u_water_level - u_eye.y, 0.0); }

// Daylight gets deeper than sight does, since what is scattered on the way still arrives.
vec3 daylight_at_depth(float depth)
{
    const float LOST = 0.75; // the share of the extinction that counts
#if WATER == 2
    const float BALANCED = 1.7; // metres of the eye's depth that a camera's white balance makes up for
    depth = max(depth - min(eye_depth(), BALANCED), 0.0);
#endif
    return through_water(LOST * depth);
}

// The share of a point's light that water lets through to the eye. It ends at 0 where the bed stops being drawn.
vec3 water_clearness(Medium medium, vec3 direction, float range)
{
    const float FADE_FROM = 0.6; // the share of the way to that end
    float refracted_rise = sqrt(1.0 - (1.0 - direction.y * direction.y) / square(WATER_INDEX));
    float spent = medium.diving ? range / WATER_SIGHT : medium.depth / WATER_SIGHT_DOWN;
    vec3 clearness = through_water(medium.diving ? range : medium.depth / refracted_rise) *
                     ramp(1.0, FADE_FROM, spent / u_water_clarity);
#if FINE && WATER == 2
    const float BALANCED = 2.8; // metres of the way for which a diver's camera makes up the red
    vec3 lost = through_water(min(range, BALANCED));
    clearness.r *= medium.diving ? lost.g / max(lost.r, 0.3 * lost.g + 1e-6) : 1.0;
#endif
    return medium.depth > 0.0 ? clearness : vec3(1.0);
}

// Tiles are laid along wavy lines, so that their repeats do not line up. server/world/waves has the same numbers.
vec2 bend(vec2 at)
{
    const vec2 ZIGZAGS = vec2(0.27, 0.31); // to a tile
    const float SWING = 0.3;               // tiles
    vec2 zigzag = abs(fract(at.yx * ZIGZAGS) * 2.0 - 1.0);
    return at + SWING * zigzag * zigzag * (3.0 - 2.0 * zigzag);
}

// How the ripples gather the key light at a point.
float caustic_light(vec3 position, float depth, float range)
{
    const float FOCUS_DEPTH = 0.9; // metres that the light needs to gather
    const float BLUR_DEPTH = 14.0; // metres at which half of the contrast is lost again
    const float DETAIL = 14.0;     // as it is when this many pixels cover a metre
    const float CONTRAST = 0.85, FAINTEST = 0.25;
    const float PATCH_PERIOD = WIND_PERIOD / 64.0;

    vec2 entry = position.xz + u_water_key.xz / u_water_key.y * (u_water_level - position.y);
    vec2 at = bend(entry * u_caustic_scale + u_caustic_drift);
    float sharpness = ramp(0.0, FOCUS_DEPTH, depth) /
                      (1.0 + square(depth / BLUR_DEPTH) + square(pixel_span(range) * DETAIL));
#if FINE && WATER == 1
    sharpness *= mix(0.25, 1.0, ramp(0.1, 0.45, (u_eye.y - position.y) / range)); // ripples scramble a slanting view
#endif
#if WATER == 2
    sharpness /= 1.0 + square(3.0 * range / u_water_clarity); // scattering blurs it on its way to a diver
#endif
    // The breeze ruffles the water in patches, and the net is faint under those.
    float calm = textureLod(noise_map, (entry - 0.25 * u_wind_offset) / PATCH_PERIOD, 0.0).a;
    sharpness *= mix(FAINTEST, 1.0, ease(0.38, 0.62, calm));
    float net = textureLod(caustic_map, at, 0.0).r;
#if FINE && WATER == 2
    // A diver is near enough to see the meshes of the finest ripples, which break up those of the waves.
    const mat2 FINER = mat2(3.0, 2.0, -2.0, 3.0);
    float focused = textureLod(noise_map, at * 0.5, 0.0).a; // the waves over them sharpen some, and blur the rest
    float meshes = textureLod(caustic_map, FINER * at + 0.25 * focused, 0.0).r;
    net = mix(1.0, net, 0.35) * mix(1.0, meshes, 0.9 * ease(0.15, 0.65, focused)) * (0.3 + 1.3 * focused);
#endif
    return mix(1.0, net, CONTRAST * sharpness);
}
