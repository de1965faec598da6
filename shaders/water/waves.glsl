// The shape of the surface within one pixel, and the foam on it.

#include "land/grid.glsl"
#include "water/medium.glsl"
#include "weather/ripples.glsl"

#pragma option RINGS 1

layout(binding = SLOT_WAVES) uniform sampler2DArray wave_map; // described in server/render/water/maps.c
layout(binding = SLOT_FOAM) uniform sampler2D foam_map;

PARAMETER(vec4, tile_scales) // tiles to a metre, for each cascade
PARAMETER(vec4, tile_east)   // and where the eye is on each
PARAMETER(vec4, tile_south)
PARAMETER(vec2, downwind)
PARAMETER(float, wave_height)
PARAMETER(float, bed_drop) // far where there is no ground
PARAMETER(float, foaminess)
PARAMETER(float, whitecaps) // 0 in a calm and 1 in a gale

const float WAVE_SIZE = 64.0;
const float FOAM_TILE = 9.1; // metres
const float WATER_REFLECTANCE = 0.02;

struct Sea {
    vec3 normal;
    float variance; // of the slopes that are too small to see
    float breaking; // about 0, and 1 where a crest folds over
    float depth;    // of the bed under the level
    float lace;     // the foam's pattern
    float footprint;
};

vec4 cascade_shape(int index, vec2 rest, float detail)
{
    vec2 at = rest * tile_scales[index] + vec2(tile_east[index], tile_south[index]);
    return textureLod(wave_map, vec3(at, index), detail + log2(tile_scales[index] * WAVE_SIZE));
}

Sea sea_at(Crossing crossing, vec3 offset, float range)
{
    // A pixel covers a long strip of a distant sea. The lookup is sized between its length and its width.
    float width = range * u_pixel_angle;
    float footprint = mix(width, crossing.stretch, 0.3);
    float detail = log2(footprint);
    vec2 place = u_eye.xz + crossing.rest;
    float depth = u_water_level - land_height(place) + bed_drop;

    // Gusts roughen the water in patches, which also hide where the small tiles repeat.
    vec4 gusts = textureLod(noise_map, (place - 0.5 * u_wind_offset) / 512.0, detail - 1.0);
    float gust = mix(ease(0.38, 0.62, gusts.a) * 1.1 + 0.35, 0.4 + 1.2 * gusts.a, ramp(0.0, 0.2, whitecaps));
    float shoaling = saturate((depth + 0.25) / (1.5 * wave_height + 1e-3));
    vec4 weights = vec4(shoaling, sqrt(shoaling), mix(gust, 1.0, 0.5), gust);
    vec3 sum = vec3(0.0);
    float variance = 0.0, squeeze = 0.0;
    for (int i = 0; i < 4; i++) {
        vec4 shape = cascade_shape(i, crossing.rest, detail);
        sum += weights[i] * shape.xyz;
        variance += square(weights[i]) * max(shape.w - dot(shape.xy, shape.xy), 0.0);
        // A crest leaves its foam behind it, on the slope that faces the wind.
        squeeze += vec4(1.3, 1.3, 0.8, 0.25)[i] * weights[i] * (shape.z + 0.55 * dot(shape.xy, downwind));
    }
    vec2 slope = sum.xy / max(1.0 - 0.7 * sum.z, 0.5);
#if RINGS
    slope += 0.35 * rain_rings(place, range);
    variance += 0.004 * u_rain * ramp(0.01, 0.05, width);
#endif
    vec2 along = vec2(dot(place, vec2(0.8, 0.6)), dot(place, vec2(-0.6, 0.8)));
    float lace = textureLod(foam_map, along / FOAM_TILE + 0.6 * gusts.ba, detail + log2(256.0 / FOAM_TILE)).r;
    return Sea(normalize(vec3(-slope.x, 1.0, -slope.y)), variance, squeeze * mix(gust, 1.0, 0.4), depth, lace, footprint);
}

// How much of the pixel is white. `clearance` is the depth of whatever is seen through it.
float foam_cover(Sea sea, float clearance, float height)
{
    float crests = ramp(mix(0.62, 0.02, whitecaps), mix(1.1, 0.75, whitecaps), sea.breaking * foaminess) * ramp(0.0, 0.15, whitecaps);
    float surf_depth = 0.04 + min(0.55 * wave_height, 1.4);
    float shallows = ramp(surf_depth, 0.0, min(clearance, sea.depth + height));
    float surge = 0.5 + 0.5 * sin(TAU * (cycle(0.17) + 1.4 * sqrt(max(sea.depth, 0.0) / surf_depth)) + 4.0 * sea.breaking);
    float surf = shallows * mix(0.45, 0.85, max(surge, pow5(shallows))) * ramp(0.02, 0.25, wave_height) * foaminess;
    float amount = max(crests, surf);
    float softness = 0.3 + min(sea.footprint, 0.5);
    return saturate((sea.lace - 0.95 + 1.05 * amount) / softness + 0.35) * ramp(0.0, 0.15, amount);
}

// Schlick's approximation.
float fresnel(float cosine) { return mix(WATER_REFLECTANCE, 1.0, pow5(1.0 - saturate(cosine))); }
