// What covers the ground where, for the terrain and for the grass that stands on it.

#include "land/grid.glsl"

PARAMETER(vec3, floor_color)
PARAMETER(vec3, sand_color)
PARAMETER(vec3, soil_color)
PARAMETER(vec3, grass_color)
PARAMETER(vec3, rock_color)
PARAMETER(float, sand_line)
PARAMETER(float, grass_line)
PARAMETER(float, snow_line)

// Each lies over the ones before it, and all over sand.
struct Cover {
    float soil, grass, rock;
};

// `patches` and `grain` are noise about 0, broad and fine, which rough up the borders.
Cover cover_at(Ground ground, float height, float patches, float grain)
{
    float above_sand = height - sand_line + 2.0 * patches + 0.8 * grain;
    float steep = ease(0.80, 0.70, ground.normal.y + 0.1 * ground.hollow + 0.14 * grain + 0.1 * patches);
    float high = ease(-30.0, 30.0, height - grass_line + 260.0 * patches - 60.0 * ground.hollow);
    float path = ease(0.25, 0.75, ground.worn + 0.7 * grain * saturate(4.0 * ground.worn));
    return Cover(ease(-0.3, 0.3, above_sand), ease(0.3, 1.1, above_sand) * (1.0 - path), max(steep, high));
}

// Lusher in some patches and drier in others.
vec3 meadow_color(float patches)
{
    return grass_color * mix(vec3(0.72, 0.9, 0.8), vec3(1.45, 1.15, 0.95), saturate(0.45 + 2.0 * patches));
}

// Metres across one repeat of the noise. They are in no simple ratio, so their sum does not repeat.
const float PATCH_SIZE = 173.0;
const float GRAIN_SIZE = 13.7;
