// What covers the ground where, for the terrain and for the grass that stands on it.

#include "land/grid.glsl"
#include "land/imagery.glsl"
#include "land/ruts.glsl"

PARAMETER(vec3, floor_color)
PARAMETER(vec3, sand_color)
PARAMETER(vec3, soil_color)
PARAMETER(vec3, grass_color)
PARAMETER(vec3, rock_color)
PARAMETER(float, strata)
PARAMETER(float, dryness)
PARAMETER(float, tidal) // 1 where the water is the sea
PARAMETER(float, sand_line)
PARAMETER(float, grass_line)
PARAMETER(float, snow_line)
PARAMETER(vec2, withering) // the height at which the season starts to wither grass, and 1 / its span

// Metres across one repeat of the noise. They are in no simple ratio, so their sum does not repeat.
const float PATCH_SIZE = 173.0;
const float GRAIN_SIZE = 13.7;

// 1 if the sand is so dark that it is taken for stones.
float shingle_share() { return ramp(0.2, 0.145, luminance(sand_color)); }

// Each lies over the ones before it, and all over sand.
struct Cover {
    float soil, grass, rock;
};

// `patches` and `grain` are noise about 0, broad and fine, which rough up the borders.
Cover cover_at(Ground ground, float height, float patches, float grain)
{
    const float SAND_PATCHES = 2.0, SAND_GRAIN = 0.8;     // metres by which each noise moves the sand line
    const float SOIL_BLEND = 0.3;                         // metres on each side of it
    const float GRASS_FROM = 0.3, GRASS_FULL = 1.1;       // metres above it
    const float ROCK_FROM = 0.80, ROCK_FULL = 0.70;       // cosines of the slope: 37 and 46 degrees
    const float BARE_BLEND = 30.0;                        // metres on each side of the grass line
    const float BARE_PATCHES = 260.0, GULLY_CLIMB = 60.0; // metres by which patches and gullies move it
    const float PATH_FRAYING = 0.7;                       // how far the grain eats into a path's edge

    float above_sand = height - sand_line + SAND_PATCHES * patches + SAND_GRAIN * grain;
#if FINE
    const float NO_BEACH = 3.4; // metres by which it is lower on stretches of a steep shore
    above_sand += NO_BEACH * ramp(0.985, 0.96, ground.normal.y) * ramp(-0.08, 0.02, patches) *
                  ramp(-0.3, 0.3, height - u_water_level) * (1.0 - shingle_share());
#endif
    float steep = ease(ROCK_FROM, ROCK_FULL, ground.normal.y + 0.1 * ground.hollow + 0.14 * grain + 0.1 * patches);
    float high = ease(-BARE_BLEND, BARE_BLEND,
                      height - grass_line + BARE_PATCHES * patches - GULLY_CLIMB * ground.hollow);
    float path = ease(0.25, 0.75, ground.worn + PATH_FRAYING * grain * saturate(4.0 * ground.worn));
    float parched = dryness * ease(0.3, -0.2, 1.6 * patches + 1.2 * grain + 0.5 * ground.hollow + ground.wooded +
                                                  2.0 * (ground.normal.y - 0.95));
    return Cover(ease(-SOIL_BLEND, SOIL_BLEND, above_sand),
                 ease(GRASS_FROM, GRASS_FULL, above_sand) * (1.0 - max(path, parched)), max(steep, high));
}

const float MEADOW_GRAIN = 0.35; // how much the grain counts in a meadow's colour, beside the patches

// Lusher in some patches and drier in others.
vec3 meadow_color(float patches, float height)
{
    const vec3 LUSH = vec3(0.72, 0.9, 0.8), DRY = vec3(1.4, 1.1, 1.2); // tints
    const float DRYNESS = 0.45, CONTRAST = 2.0; // the mean share of DRY, and how far patches stray from it
    const vec3 STRAW = vec3(1.4, 1.0, 0.58), HEATHER = vec3(0.8, 0.48, 0.34); // times the green's luminance
    float dry = saturate(DRYNESS + CONTRAST * patches);
    return mix(grass_color * mix(LUSH, DRY, dry), luminance(grass_color) * mix(HEATHER, STRAW, dry),
               saturate((height - withering.x) * withering.y));
}
