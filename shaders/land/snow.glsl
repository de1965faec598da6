// How snow lies on shaped land.

#include "land/scrub.glsl"
#include "weather/marks.glsl"

// Snow clings to steeper ground on a mountain than on a roof, and gathers in gullies and on ledges.
Lie lie_on_ground(Ground ground, Detail detail, vec3 bumps, float height, float strip)
{
    const float SLIDES_AT = 0.44, HOLDS_AT = 0.8; // cosines of the slope: 64 and 37 degrees
    // What is added to that cosine in a gully and on a cliff, and taken from it by the lumps' heights and slopes.
    const float GULLY = 0.19, CLIFF = 0.07, CRAG_TOP = 0.12, GRAIN_TOP = 0.2, CRAG_FACE = 0.18, GRAIN_FACE = 0.36;
    const float LOWLAND = 0.16;                         // and near the water, where no wind strips it
    const float THAWED_BELOW = 0.25, SNOWY_ABOVE = 1.0; // metres over the water
    const float SNOW_LINE_BLEND = 120.0;                // metres on each side of it
    const float SHOWN_BUMPS = 0.55;                     // the share of the ground's that shows through snow
    const float PATH_THINNING = 0.16;                   // the share of the snow that feet wear away
    const float RUT_DEPTH = 0.085;                      // against the noise, so that puddles come first on a path

    float ledge = ground.normal.y + GULLY * ground.hollow - CRAG_TOP * detail.crags.w - GRAIN_TOP * detail.grain.w -
                  CRAG_FACE * detail.crags.y - GRAIN_FACE * detail.grain.y + CLIFF * detail.steep +
                  LOWLAND * ramp(60.0, 20.0, height - u_water_level);
    float hold = ease(SLIDES_AT, HOLDS_AT, ledge) * ease(THAWED_BELOW, SNOWY_ABOVE, strip) *
                 (1.0 - PATH_THINNING * unburied() * ground.worn);
    float drowned = ground.worn * u_wetness * (1.0 - snow_cover_at(height)); // water lies level on a path
    float smoothed = 0.75 * ramp(0.9, 0.8, ground.normal.y) * ramp(-1.5, -3.0, detail.blur); // near by, cracks are buried
    return Lie(hold, normalize(ground.normal - SHOWN_BUMPS * (1.0 - drowned) * (1.0 - smoothed) * bumps),
               0.75 * detail.fine + 0.25 * detail.broad - RUT_DEPTH * ground.worn * u_wetness,
               ease(-SNOW_LINE_BLEND, SNOW_LINE_BLEND, height - snow_line));
}

// The wind leaves snow in long low ridges, with hollows that see less of the sky.
Lie carved(Lie lie, vec3 position, Detail detail, inout float occlusion)
{
#if FINE && SNOW_COVER
    const mat2 ALONG_WIND = mat2(0.85, 0.26, -0.53, 0.42);
    const float SIZE = 11.0, STEEPNESS = 1.6, HOLLOWS = 0.6; // the first in metres across one repeat
    vec4 ridges = noise_at(ALONG_WIND * position.xz + 0.7 * detail.fine, SIZE, detail.blur) - 0.5;
    float strength = ramp(0.9, 0.98, lie.normal.y) * ramp(0.25, 0.6, detail.broad + 0.5 * ridges.a + 0.1) *
                     snow_cover_at(position.y);
    vec2 slope = STEEPNESS * strength * ridges.xy * ALONG_WIND;
    lie.normal = normalize(lie.normal - vec3(slope.x, 0.0, slope.y));
    occlusion *= 1.0 + HOLLOWS * strength * min(ridges.z, 0.0);
    // Stones and tussocks lie under it, and clumps that have dropped from boughs or rolled down pock it.
    const float BURIED_SIZE = 21.0, POCKS_SIZE = 4.3, BURIED_RELIEF = 1.5, POCKS_RELIEF = 0.9;
    vec4 buried = noise_at(position.zx, BURIED_SIZE, max(detail.blur, -4.0)) - 0.5;
    vec4 pocks = pebbles_at(position.xz, POCKS_SIZE, detail.blur);
    float near = ramp(-0.5, -2.5, detail.blur) * snow_cover_at(position.y) * (1.0 - detail.steep);
    float pocked = ramp(0.2, 0.3, pocks.w + buried.a) * ramp(0.0, 0.1, pocks.z);
    slope = near * (BURIED_RELIEF * ramp(-0.1, 0.25, buried.z) * buried.yx - POCKS_RELIEF * pocked * pocks.xy);
    lie.normal = normalize(lie.normal - vec3(slope.x, 0.0, slope.y));
    occlusion *= 1.0 - near * (0.22 * pocked + 0.4 * saturate(-buried.z));
#endif
#if SNOW_COVER
    const float DIMPLES = 0.42; // or snow in shade would be one flat colour
    float hollow = detail.grain.w + 0.7 * (detail.fine - 0.5);
    hollow += FINE == 1 ? farness(detail) * (1.6 * detail.crags.w + 1.4 * (lie.normal.y - 0.85)) : 0.0;
    occlusion *= 1.0 + DIMPLES * clamp(hollow, -1.5, 0.0) * snow_cover_at(position.y);
#endif
    return lie;
}

// The wind sweeps whole knolls of heather bare, which shows best from some way off. `lumps` is noise about 0.
float swept(Ground ground, Detail detail, vec3 position, float lumps)
{
    const float KNOLLS_SIZE = 131.0, HEATHER_SIZE = 37.0; // metres across one repeat of each noise
    float knoll = crags_at(position.zx, KNOLLS_SIZE, detail.blur).b + 0.9 * (detail.broad - 0.5) - 0.2 * ground.hollow +
                  0.2 * ramp(0.998, 0.975, ground.normal.y) - 2.0 * ground.worn;
    float heather = pebbles_at(position.xz, HEATHER_SIZE, detail.blur - 0.5).z + 0.3 * lumps + 0.5 * min(knoll, 0.42);
    return ramp(-0.02, 0.28, heather) * ramp(-0.08, 0.1, knoll) * ramp(0.9997, 0.997, ground.normal.y) *
           ramp(-5.0, -3.5, detail.blur) * ramp(90.0, 30.0, position.y - u_water_level) * (1.0 - detail.steep);
}

// On open slopes it also blows the snow off tussocks and stones.
float scoured(Ground ground, Detail detail, vec3 position, Scrub scrub)
{
#if FINE && SNOW_COVER
    const float SIZE = 23.0, STALKS_SIZE = 7.9; // metres across one repeat
    const float FROM = 0.24, FULL = 0.36;
    float exposure = 0.7 * (detail.broad - 0.5) + 0.45 * (detail.fine - 0.5) + 0.14 * ramp(0.99, 0.9, ground.normal.y);
    float height = crags_at(position.xz, SIZE, detail.blur).b + 0.5 * detail.gravel.w;
    float bare = ramp(FROM, FULL, height + exposure - ground.worn) * (1.0 - detail.steep);
    bare *= mix(1.0, 0.42 + 1.2 * detail.specks.w, ramp(-2.0, -4.0, detail.blur)); // from near by, only its tips show
    float stalks = ramp(-0.12, 0.2, detail.specks.w + pebbles_at(position.zx, STALKS_SIZE, detail.blur - 1.0).z);
    bare = max(bare, swept(ground, detail, position, height)) * mix(1.0, 0.5 + 0.5 * stalks, ramp(-1.5, -2.5, detail.blur));
    float twigs = 0.56 * scrub.share * ramp(140.0, 30.0, position.y - u_water_level); // higher up it is buried
    return max(bare, twigs) * winter_at(position.y);
#else
    return 0.0;
#endif
}

// Rock among snow is wet and dark. From afar, snow in cracks and on ledges that are too small to see dusts it.
vec3 wintry(vec3 albedo, Ground ground, Detail detail, Cover cover, vec3 position)
{
    const vec3 THAWED = vec3(0.69, 0.65, 0.59); // the share of its colour that it loses
    const float DUSTED = 0.3;                   // and the white that it gains
    albedo *= 1.0 - THAWED * snow_cover_at(position.y) * cover.rock;
#if FINE && SNOW_COVER
    float lodged = 0.5 * detail.grain.w + 2.0 * detail.specks.w - 0.6 * detail.crags.y + 0.5 * (ground.normal.y - 0.62);
    // The ledges follow the beds, which dip.
    const float LEDGES_SIZE = 420.0, FLATNESS = 3.0, LEDGED = 0.7; // the first in metres across one repeat
    float along = position.x + position.z;
    vec2 bedded = vec2(along, FLATNESS * (position.y + 0.45 * along + 14.0 * detail.crags.w));
    float ledge = crags_at(bedded, LEDGES_SIZE, detail.blur).b + 0.4 * lodged - 0.5 * detail.crags.w;
    float white = max(DUSTED * ramp(-0.05, 0.3, lodged), LEDGED * ramp(0.03, 0.17, ledge));
    albedo = mix(albedo, SNOW_COLOR, white * farness(detail) * cover.rock * winter_at(position.y));
#endif
    return albedo;
}
