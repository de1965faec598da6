// The shape of the surface within one pixel, and the foam on it.

#include "land/grid.glsl"
#include "water/medium.glsl"
#include "weather/ripples.glsl"

#pragma option RINGS 1 late spare

layout(binding = SLOT_WAVES) uniform sampler2DArray wave_map; // described in server/render/water/maps.c
layout(binding = SLOT_FOAM) uniform sampler2D foam_map;

PARAMETER(vec4, tile_scales) // tiles to a metre, for each cascade
PARAMETER(vec4, tile_levels) // the mipmap whose texels are a metre wide
PARAMETER(vec4, tile_east)   // and where the eye is on each
PARAMETER(vec4, tile_south)
PARAMETER(vec2, downwind)
PARAMETER(float, wave_height)
PARAMETER(float, bed_drop) // far where there is no ground
PARAMETER(float, sample_spacing) // against the pixels of the detail that is asked for: waves move, and cannot be gathered
PARAMETER(float, sharpening) // mipmaps, where several samples go into a pixel
PARAMETER(float, foaminess)
PARAMETER(float, whitecaps) // 0 in a calm and 1 in a gale

// As in server/world/waves.
const float RUN_UP = 0.25;        // metres above the level that waves wash to
const float BREAKING_DEPTH = 1.5; // times their height: in less water they shrink

const float FOAM_TILE = 7.3; // metres
const float WATER_REFLECTANCE = 0.02;

struct Sea {
    vec3 normal;
    float variance; // of the slopes that are too small to see
    float breaking; // about 0, and 1 where a crest folds over
    float depth;    // of the bed under the level
    float lace;     // the foam's pattern
    float heaped;   // about 0: how much higher that stands here than just nearer the eye
    float footprint;
};

// The slopes in x and y, the squeeze in z, and in w the variance of the slopes within the lookup.
vec4 shape_at(vec2 at, int cascade, float level)
{
    vec4 shape = textureLod(wave_map, vec3(at, cascade), level);
    return vec4(shape.xyz, max(shape.w - dot(shape.xy, shape.xy), 0.0) * saturate(level));
}

vec2 on_tile(vec2 rest, int cascade)
{
    return bend(rest * tile_scales[cascade] + vec2(tile_east[cascade], tile_south[cascade]));
}

// Ripples too short for any cascade are the last one's again, shrunk and turned.
vec4 capillaries(vec2 place, float detail)
{
    const float SHRINK = 3.3;
    const mat2 TURN = mat2(0.82, 0.57, -0.57, 0.82);
    vec4 shape = shape_at(bend(TURN * place * (SHRINK * tile_scales[3])), 3, detail + tile_levels[3] + log2(SHRINK));
    return vec4(shape.xy * TURN, 0.0, shape.w);
}

// The foam's pattern. `wander` is smooth noise, which keeps its tiles from lining up.
float lace_at(vec2 place, float wander, float detail)
{
    const mat2 TURN = mat2(0.8, 0.6, -0.6, 0.8); // off the axes of the waves' tiles
    const float FINER = 4.3, FINER_SHARE = 0.4;  // a second octave's frequency and weight
    const float MEAN = 0.45;                     // of the pattern
    vec2 at = TURN * place / FOAM_TILE + 0.5 * wander;
    float lace = textureLod(foam_map, at, detail + log2(FOAM_SIZE / FOAM_TILE)).r;
#if FINE
    lace += FINER_SHARE * (textureLod(foam_map, at.yx * FINER, detail + log2(FINER * FOAM_SIZE / FOAM_TILE)).r - MEAN);
#endif
    return lace;
}

// Thick foam stands in lumps, which keep their height however aslant the sea is seen.
float heaps_at(vec2 place, vec2 away, float detail)
{
    const float SIZE = 47.0, STEP = 0.35; // metres: across one repeat, and between the two lookups
    float level = detail + log2(NOISE_TEXELS / SIZE);
    return textureLod(noise_map, place / SIZE, level).a -
           textureLod(noise_map, (place - STEP * normalize(away + 1e-4)) / SIZE, level).a;
}

Sea sea_at(Crossing crossing, float range)
{
    const float WIDTHS = FINE == 1 ? 0.7 : 1.1;            // of a pixel, that a lookup covers at the least
    const float LENGTH_SHARE = FINE == 1 ? 0.16 : 0.22;    // more blurs the distance, and less makes it sparkle
    const float GUST_SPEED = 0.5, GUST_SIZE = 512.0;       // against the wind's, and metres across one repeat
    const vec4 BREAKING_SHARES = vec4(1.5, 1.4, 0.9, 0.2); // of each cascade, from the longest
    const float FOAM_LAG = 0.5, UNSEEN_BREAKING = 0.6;     // for each unit of windward slope, and of unseen slope
    const float CALM_RUFFLE = 0.25, GALE_RUFFLE = 0.6;     // the capillaries' weight, and what a gale adds
    const float PEAKING = 0.8, MOST_SQUEEZED = 0.45;       // a squeezed crest is steeper, up to a limit
    const float RING_SLOPE = 0.8, RING_SCALE = 0.7;        // against a puddle's rings
    const float CATS_PAWS = 0.02;                          // the variance of those where a light air touches down
    const float RAIN_VARIANCE = 0.006;                     // of the slopes of rings that are too small to see

    // A pixel covers a long strip of a distant sea. The lookup is sized between its length and its width.
    float width = pixel_span(range) * sample_spacing;
    float footprint = mix(WIDTHS * width, crossing.stretch, LENGTH_SHARE);
    float detail = quick_log2(vec3(footprint)).x - (FINE == 1 ? sharpening : 0.0);
    vec2 place = u_eye.xz + crossing.rest;
    float depth = u_water_level - land_height(place) + bed_drop;

    // Gusts roughen the water in patches, which also hide where the small tiles repeat.
    vec4 gusts = textureLod(noise_map, (place - GUST_SPEED * u_wind_offset) / GUST_SIZE, detail - 1.0);
    float gust = mix(ease(0.42, 0.66, gusts.a) * 1.1 + 0.3, 0.3 + 1.4 * gusts.a, ramp(0.0, 0.2, whitecaps));
    float shoaling = saturate((depth + RUN_UP) / (BREAKING_DEPTH * wave_height + 1e-3));
    vec4 weights = vec4(shoaling, sqrt(shoaling), mix(gust, 1.0, 0.5), gust);
    vec4 levels = detail + tile_levels;
    vec4 sum = vec4(0.0);
    float breaking = 0.0;
    for (int i = 0; i < 4; i++) {
        vec4 shape = shape_at(on_tile(crossing.rest, i), i, levels[i]) * weights[i];
        sum += vec4(shape.xyz, shape.w * weights[i]);
        // A crest leaves its foam behind it, on the slope that faces the wind. What a mipmap has averaged
        // away still breaks in places.
        breaking += BREAKING_SHARES[i] *
                    (shape.z + FOAM_LAG * dot(shape.xy, downwind) + UNSEEN_BREAKING * sqrt(shape.w));
    }
    float ruffle = gust * (CALM_RUFFLE + GALE_RUFFLE * sqrt(whitecaps)) * ramp(0.0, 0.03, whitecaps + 0.01);
    sum += capillaries(place, detail) * vec4(ruffle, ruffle, 0.0, ruffle * ruffle);

    sum.w += CATS_PAWS * ease(0.5, 0.66, gusts.a) * ramp(1.0, 2.0, length(u_wind)) * ramp(0.2, 0.8, width) *
             ramp(0.1, 0.0, whitecaps);

    vec2 slope = sum.xy / max(1.0 - PEAKING * sum.z, MOST_SQUEEZED);
#if RINGS
    slope += RING_SLOPE * rain_rings(RING_SCALE * place, 0.5 * range);
    sum.w += RAIN_VARIANCE * u_rain * ramp(0.01, 0.08, width);
#endif
    float lace = lace_at(place, gusts.a, detail);
    float heaped = FINE == 1 ? heaps_at(place, crossing.rest, detail) : 0.0;
    return Sea(normalize(vec3(-slope.x, 1.0, -slope.y)), sum.w, breaking * mix(gust, 1.0, 0.3), depth, lace, heaped,
               footprint);
}

// 1 when a gale has had room to raise a heavy sea.
float gale_surf() { return square(whitecaps) * ramp(0.5, 2.0, wave_height); }

// From 0 in clear water to 1 in the thick of a breaker. `clearance` is the depth of whatever is seen through it.
float foam_amount(Sea sea, float clearance, float height)
{
    // How far a crest must break for foam to start, and to be thick.
    const float CALM_START = 0.75, GALE_START = -0.05, CALM_THICK = 1.2, GALE_THICK = 0.95;
    const float OLD_FOAM = 0.16;                                              // what a gale leaves about
    const float LEAST_SURF = 0.04, SURF_PER_HEIGHT = 0.7, DEEPEST_SURF = 1.6; // metres of water in which surf shows
    const float SURF_FREE = 0.5;                  // metres added to that round things that stand in a calm
    const float SURGE_HERTZ = 0.17, SURGES = 1.4; // lines of surf roll in, this many at once
    const float WASH = 0.85, WASHED_WITHIN = 5.0; // in a gale, water of under that many metres never clears
    const float EBB_FOAM = 0.22, SURGE_FOAM = 0.8;
    const float LEAST_WAVE = 0.02, FULL_WAVE = 0.2; // metres of height that it takes to make surf

    float start = mix(CALM_START, GALE_START, whitecaps), thick = mix(CALM_THICK, GALE_THICK, whitecaps);
    float crests = ramp(start, thick, sea.breaking * foaminess) * ramp(0.0, 0.15, whitecaps);
    crests = mix(crests, 1.0, OLD_FOAM * square(whitecaps) * foaminess * ramp(-0.7, 0.1, sea.breaking));
    float surf_depth = LEAST_SURF + min(SURF_PER_HEIGHT * wave_height, DEEPEST_SURF);
    float shallows = ramp(surf_depth, 0.0, min(clearance + SURF_FREE * ramp(0.4, 0.15, wave_height), sea.depth + height));
    float phase = cycle(SURGE_HERTZ) + SURGES * sqrt(max(sea.depth, 0.0) / surf_depth);
    float surge = 0.5 + 0.5 * sin(TAU * phase + 4.0 * sea.breaking);
    float surf = sqrt(shallows) * mix(EBB_FOAM, SURGE_FOAM, surge * surge) *
                 mix(0.6, 1.0, ramp(1.0, 0.9, shallows)) *
                 ramp(LEAST_WAVE, FULL_WAVE, wave_height) * foaminess;
    float wash = WASH * gale_surf() * foaminess * ramp(0.0, 0.3, sea.depth + height) *
                 ramp(WASHED_WITHIN, 0.2, sea.depth + height - 2.0 * sea.breaking);
    return min(max(crests, max(surf, wash)), 1.0);
}

// How much of the pixel is white: thin foam is only the pattern's brightest threads, and thick foam all of it.
float foam_cover(Sea sea, float amount)
{
    const float BRIGHTEST_LACE = 0.85, SPREAD = 0.95; // the level in the pattern that is white, and how far it sinks
    const float SOFTNESS = 0.5, FAR_SOFTNESS = 0.3;   // of its edges, and more as a pixel grows to a metre
    float softness = SOFTNESS + FAR_SOFTNESS * min(sea.footprint, 1.0);
    float cover = saturate((sea.lace - BRIGHTEST_LACE + SPREAD * amount) / softness + 0.25);
    return cover * cover * (2.0 - cover) * ramp(0.0, 0.2, amount);
}

// Schlick's approximation.
float fresnel(float cosine) { return mix(WATER_REFLECTANCE, 1.0, pow5(1.0 - saturate(cosine))); }
