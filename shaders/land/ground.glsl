// The ground's surface: sand, soil, grass and rock by height and slope, under the weather's snow and puddles.

#define LASTING_SNOW
#include "common/canvas.glsl"
#include "land/gravel.glsl"
#include "land/tread.glsl"
#include "land/woods.glsl"
#include "water/sand.glsl"
#include "weather/marks.glsl"

const float CRAG_SIZE = 230.0, GRIT_SIZE = 1.9, GRAVEL_SIZE = 0.71; // metres across one repeat of the noise
const float SHINGLE_SIZE = 7.7;                 // and of the crags, as loose stones
const float CRACK_SCALE = 4.3;                  // times GRAIN_SIZE, on cliffs
const float CRACK_LEVELS = 2.1;                 // log2 of that

// The noise at a point of the ground.
struct Detail {
    float steep;       // 0 on gentle ground and 1 on a cliff
    float blur;        // log2 of the metres that a pixel covers
    float broad, fine; // smooth, and about 0.5
    vec4 crags, grain, gravel; // lumps, from large to small: a slope in xyz, and a height about 0 in w
};

// Neighbouring pixels may be far apart, so the mipmap comes from `blur`: log2 of the metres that a pixel covers.
vec4 noise_at(vec2 metres, float size, float blur)
{
    return textureLod(noise_map, metres / size, blur + log2(NOISE_TEXELS / size));
}

vec3 crags_at(vec2 metres, float size, float blur)
{
    return textureLod(crag_map, metres / size, blur + log2(CRAG_TEXELS / size)).rgb - 0.5;
}

float blur_of(vec3 offset, vec3 normal)
{
    const float SHARPER = FINE == 1 ? 1.0 : 0.0; // since a blend of two mipmaps is softer than the nearer one
    offset = PARALLEL == 1 ? u_axis * u_apparent_range : offset;
    float squared = dot(offset, offset);
    float facing = max(square(dot(offset, normal)) / squared, 1e-3);
    return 0.5 * quick_log2(vec3(squared * square(u_pixel_angle) * inversesqrt(facing))).x - SHARPER;
}

// A slope in xyz to take from the normal, and a height about 0 in w. The noise is laid on from two sides,
// since from above it would smear down a cliff.
vec4 lumps_from_the_side(vec3 position, vec3 normal, float size, float blur)
{
    const mat2 TILT = mat2(0.966, 0.259, -0.259, 0.966); // so that the layers of rock are not level
    float share = ease(0.35, 0.65, abs(normal.x) / (abs(normal.x) + abs(normal.z) + 1e-4));
#if FINE
    vec3 east = crags_at(TILT * position.zy, size, blur);
    vec3 south = crags_at(TILT * position.xy, size, blur);
#else
    share = round(share);
    vec3 east = crags_at(TILT * mix(position.xy, position.zy, share), size, blur);
    vec3 south = east;
#endif
    return mix(vec4(south.x, south.y, 0.0, south.z), vec4(0.0, east.y, east.x, east.z), share);
}

vec4 lumps_from_above(vec4 texel) { return vec4(texel.x, 0.5, texel.y, texel.z) - 0.5; }

Detail detail_at(vec3 position, vec3 offset, Ground ground)
{
    const float CLIFF_FROM = 0.84, CLIFF_FULL = 0.72; // cosines of the slope: 33 and 44 degrees
    const float SIDEWAYS_FROM = 0.8;                  // the steepness at which a single lookup turns to the side
    const float CHIP_SIZE = 0.6 * GRAIN_SIZE;         // metres
    // The height of each kind of lump, against the grain's.
    const float HUMMOCKS = 0.25, GRIT = 0.5, CRACKS = 1.2, CHIPS = 0.6, PEBBLES = 0.5, RIPPLES = 1.3;

    const float CRACK_STRETCH = 0.6, SLOPE_STRETCH = 0.8; // factors on height, for bedded cliffs and for the rest
    const float JOINT_STRETCH = 0.6, BEDDED_CRAGS = 0.6, BEDDED_SMOOTHING = 0.75;
    const vec3 JOINT_BEND = vec3(30.0, 330.0, 260.0), JOINT_BEND_SIZES = vec3(370.0, 1130.0, 1490.0); // metres

    vec3 normal = ground.normal;
    float blur = blur_of(offset, normal);
    float steep = ease(CLIFF_FROM, CLIFF_FULL, normal.y);
    vec4 broad = noise_at(position.xz, PATCH_SIZE, blur);
    // Bedded rock is jointed up and down. The bend keeps a long cliff from repeating.
    vec3 jointed = position * vec3(1.0, mix(1.0, JOINT_STRETCH, strata), 1.0) +
                   strata * JOINT_BEND * abs(fract(position.yzx / JOINT_BEND_SIZES) - 0.5);
    vec4 crags = mix(HUMMOCKS * lumps_from_above(broad),
                     mix(1.0, BEDDED_CRAGS, strata) * lumps_from_the_side(jointed, normal, CRAG_SIZE, blur), steep);
    vec3 stretched = position * vec3(1.0, strata > 0.0 ? CRACK_STRETCH : SLOPE_STRETCH, 1.0);
#if FINE
    vec4 fine = noise_at(position.xz, GRAIN_SIZE, blur);
    vec4 grain = lumps_from_above(fine) + GRIT * lumps_from_above(noise_at(position.zx, GRIT_SIZE, blur));
    vec4 gravel = lumps_from_above(noise_at(position.xz, GRAVEL_SIZE, blur));
    // A dark shore is of shingle, and a path has stones in it.
    float stony = ramp(0.2, 0.145, luminance(sand_color)) * ramp(1.6, 0.8, position.y - sand_line);
    vec3 stones = crags_at(position.xz, SHINGLE_SIZE, blur);
    gravel += mix((0.35 + 0.9 * ground.worn) * ramp(0.5, 1.5, position.y - sand_line), 3.6, stony) * vec4(stones.x, 0.0, stones.yz);
    vec4 cracks = lumps_from_the_side(stretched, normal, CRACK_SCALE * GRAIN_SIZE, blur);
    grain = mix(grain, CRACKS * cracks + CHIPS * lumps_from_the_side(position, normal, CHIP_SIZE, blur), steep);
    grain += PEBBLES * steep * lumps_from_the_side(position, normal, GRIT_SIZE, blur);
#else
    // One lookup serves gentle ground from above and cliffs from the side.
    bool sideways = steep > SIDEWAYS_FROM;
    vec2 side = vec2(abs(normal.x) > abs(normal.z) ? stretched.z : stretched.x, stretched.y);
    vec4 fine = noise_at(sideways ? side / CRACK_SCALE : position.xz, GRAIN_SIZE,
                         blur - (sideways ? CRACK_LEVELS : 0.0));
    vec4 gravel = vec4(0.0);
    vec4 grain = mix(lumps_from_above(fine), CRACKS * lumps_from_above(fine).xzyw, steep);
#endif
    grain *= 1.0 - BEDDED_SMOOTHING * saturate(4.0 * strata) * steep * ramp(-2.0, 0.5, blur); // or its repeats would show
    grain += RIPPLES * (1.0 - steep) * sand_ripples(position, fine.a, length(offset));
    return Detail(steep, blur, broad.a, fine.a, crags, grain, gravel * (1.0 - 0.7 * steep));
}

// A factor on the rock's colour: thin beds within thick ones, which are in no simple ratio.
vec3 beds_at(float height, Detail detail)
{
    const vec3 THICKNESSES = vec3(17.3, 71.0, 830.0); // metres
    const vec3 PALE = vec3(1.35, 1.65, 2.0), DARK = vec3(0.78, 0.6, 0.52);
    vec3 waves = abs(fract((height + 8.0 * detail.broad + 7.0 * detail.crags.w) / THICKNESSES) - 0.5) - 0.25;
    float paleness = dot(waves, vec3(0.6 * ramp(3.0, 1.5, detail.blur), 0.7 * ramp(5.0, 3.5, detail.blur), 1.5));
    return mix(vec3(1.0), mix(DARK, PALE, saturate(0.36 + paleness)), strata);
}

// From afar, scrub stipples the lower slopes. Gives how much of the ground it hides, and a factor on its colour.
vec2 scrub_at(Ground ground, Detail detail, vec3 position)
{
    const float SIZE = 53.0, GROVES_SIZE = 610.0; // metres across one repeat of the noise
    float groves = noise_at(position.xz, GROVES_SIZE, detail.blur).a + 0.3 * ground.hollow + 0.5 * (detail.broad - 0.5);
    float thicket = ramp(0.45, 0.6, groves - 0.6 * position.y / max(grass_line, 1.0) + 0.26) * ramp(0.55, 0.68, ground.normal.y) *
                    ramp(4.0, 14.0, position.y - max(sand_line, u_water_level)) * step(position.y, grass_line);
    float crowns = noise_at(position.xz + 0.6 * position.y, SIZE, detail.blur - 1.0).b;
    return vec2(ramp(0.0, 0.15, crowns - 0.75 + 0.42 * thicket) * saturate(4.0 * thicket) * ramp(-2.6, -1.2, detail.blur), 0.1 + 2.6 * square(crowns));
}

// A factor on the rock's colour: black where water runs down a cliff, and pale where slabs have come away.
float stains_at(vec3 position, Detail detail)
{
#if FINE
    const vec2 RUNS_SIZE = vec2(190.0, 2300.0); // metres across one repeat of the noise
    const float SLABS_SIZE = 1130.0;
    vec2 wall = vec2(position.x + position.z + 9.0 * detail.crags.w, position.y);
    float runs = noise_at(wall * RUNS_SIZE.x / RUNS_SIZE, RUNS_SIZE.x, detail.blur).a;
    float slabs = crags_at(wall, SLABS_SIZE, detail.blur).b;
    return mix(1.0, (1.15 + 2.0 * slabs) * mix(1.0, 0.45, ease(0.5, 0.64, runs - 0.4 * slabs)), detail.steep * (1.0 - strata));
#else
    return 1.0;
#endif
}

vec3 dry_color(Ground ground, Detail detail, Cover cover, vec3 position)
{
    // How far the grain changes each colour, and the patches the rock's.
    const float SAND_MOTTLE = 0.4, SOIL_MOTTLE = 0.9, GRASS_MOTTLE = 0.6, ROCK_MOTTLE = 0.5, ROCK_PATCHES = 0.8;
    const float TURF_SHADE = 0.9;                        // against the blades that stand on it
    const float CREASE_SHADE = 0.35, RIDGE_SHADE = 1.15, SCREE_SHADE = 1.25; // factors on the rock's colour
    const vec3 CLUMPS = vec3(0.62, 0.55, 0.7), MOSS = vec3(0.62, 0.62, 0.7); // factors on the turf's
    const vec3 WRACK = vec3(0.06, 0.045, 0.025);
    const vec3 COLD_ROCK = vec3(0.8, 0.97, 1.25), WARM_ROCK = vec3(1.02, 1.0, 1.02);

    float patches = detail.broad - 0.5, grain = detail.grain.w;
    float pebbles = ease(0.1, 0.2, detail.gravel.w + 0.4 * grain);
    vec3 sand = sand_color * max(1.0 + SAND_MOTTLE * (grain + detail.gravel.w + patches), 0.2);
    sand = mix(sand, WRACK, wrack_at(position.y - u_water_level, detail.fine, grain + detail.gravel.w));
    vec3 soil = soil_color * (1.0 + SOIL_MOTTLE * ((FINE == 1 ? 0.3 : 1.4) * grain + 0.4 * detail.gravel.w));
    soil = mix(soil, vec3(1.7 * luminance(soil_color)), 0.25 * pebbles);
    vec3 turf = meadow_color(patches + MEADOW_GRAIN * (detail.fine - 0.5), position.y) *
                (TURF_SHADE + GRASS_MOTTLE * grain);
    // Heather and rushes darken the turf in clumps, most where no blades are drawn.
    float clumped = ease(0.02, -0.14, detail.fine - 0.5 + 0.6 * patches + 0.5 * grain);
    turf *= mix(vec3(1.0), CLUMPS, clumped * ramp(-5.0, -3.0, detail.blur) * ramp(0.15, -0.1, patches + 2.0 * detail.crags.w));
#if FINE
    // Near by, what shows between the blades is thatch in their shade.
    const vec3 THATCH = vec3(0.72, 0.6, 0.6);
    turf *= mix(vec3(1.0), THATCH * (1.0 + 2.0 * detail.gravel.w), ramp(-4.0, -5.5, detail.blur));
#endif
    float creases = ease(-0.55, 0.2, detail.crags.w + grain - 0.35 * ground.hollow);
    vec3 rock = rock_color * mix(CREASE_SHADE, RIDGE_SHADE, creases) *
                (1.0 + ROCK_MOTTLE * grain + ROCK_PATCHES * patches) * mix(COLD_ROCK, WARM_ROCK, detail.broad);
    rock *= beds_at(position.y, detail) * stains_at(position, detail);
    // Scree lies at its angle of rest, in hollows.
    float scree = saturate(4.0 * strata) * ease(0.74, 0.8, ground.normal.y) * ease(-0.1, 0.2, ground.hollow + patches);
    rock = mix(rock, rock_color * (SCREE_SHADE + SOIL_MOTTLE * grain), scree);
    // Moss climbs on from the grass into the ledges and gullies.
    float mossy = ease(0.58, 0.7, ground.normal.y + 0.25 * ground.hollow - 0.35 * detail.crags.y - 0.2 * grain + 0.3 * patches);
    rock = mix(rock, turf * MOSS, mossy * cover.grass * (1.0 - dryness) * ramp(0.3, -0.4, (position.y - grass_line) / max(abs(grass_line), 1.0)));
    vec3 color = mix(mix(mix(sand, soil, cover.soil), turf, cover.grass), rock, cover.rock);
#if FINE
    vec2 scrub = scrub_at(ground, detail, position);
    color = mix(color, broadleaf_color * scrub.y, scrub.x * (1.0 - dryness));
#endif
    vec4 seen_from_above = imagery_at(position.xz, detail.blur);
    return mix(color, seen_from_above.rgb * (1.0 + ROCK_MOTTLE * grain), seen_from_above.a);
}

// The slope to take from the ground's normal.
vec3 bumps_of(Detail detail, Cover cover)
{
    // How much of the noise's slopes each cover has.
    const float SOFT_CRAGS = 0.6, ROCK_CRAGS = 1.5;
    const float SAND_GRAIN = 0.8, SOIL_GRAIN = FINE == 1 ? 0.4 : 0.8, ROCK_GRAIN = 1.7, GRAVEL = 0.25;
    const float FAR_GRAIN = 0.6; // the share of the rock's that is left from afar, where it would look like sponge
    float rock_grain = ROCK_GRAIN * mix(1.0, FAR_GRAIN, ramp(-1.5, 0.5, detail.blur));
    return detail.crags.xyz * mix(SOFT_CRAGS, ROCK_CRAGS, cover.rock) +
           detail.grain.xyz * mix(mix(SAND_GRAIN, SOIL_GRAIN, cover.soil), rock_grain, cover.rock) +
           detail.gravel.xyz * GRAVEL;
}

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
                 (1.0 - PATH_THINNING * ground.worn);
    float drowned = ground.worn * u_wetness * (1.0 - snow_cover_at(height)); // water lies level on a path
    return Lie(hold, normalize(ground.normal - SHOWN_BUMPS * (1.0 - drowned) * bumps),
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
    float strength = (1.0 - detail.steep) * ramp(0.25, 0.6, detail.broad + 0.5 * ridges.a + 0.1) * snow_cover_at(position.y);
    vec2 slope = STEEPNESS * strength * ridges.xy * ALONG_WIND;
    lie.normal = normalize(lie.normal - vec3(slope.x, 0.0, slope.y));
    occlusion *= 1.0 + HOLLOWS * strength * min(ridges.z, 0.0);
#endif
#if SNOW_COVER
    const float DIMPLES = 0.42; // or snow in shade would be one flat colour
    occlusion *= 1.0 + DIMPLES * min(detail.grain.w + 0.7 * (detail.fine - 0.5), 0.0) * snow_cover_at(position.y);
#endif
    return lie;
}

// On open slopes it blows the snow off tussocks and stones.
float scoured(Ground ground, Detail detail, vec3 position)
{
#if FINE && SNOW_COVER
    const float SIZE = 23.0, FROM = 0.24, FULL = 0.36; // the first in metres across one repeat
    float exposure = 0.7 * (detail.broad - 0.5) + 0.45 * (detail.fine - 0.5) + 0.14 * ramp(0.99, 0.9, ground.normal.y);
    float height = crags_at(position.xz, SIZE, detail.blur).b + 0.5 * detail.gravel.w;
    float bare = ramp(FROM, FULL, height + exposure - ground.worn) * (1.0 - detail.steep);
    return max(bare, 0.62 * scrub_at(ground, detail, position).x) * winter_at(position.y);
#else
    return 0.0;
#endif
}

// Feet churn a path, and stray from it in snow. Dry sand keeps old prints as dimples.
float tread_on(Ground ground, Detail detail, Cover cover, vec3 position)
{
    const float IN_MUD = 0.3, IN_SAND = 0.8;
    float snow = snow_cover_at(position.y), above_water = position.y - u_water_level;
    float path = ramp(0.0, 0.5, ground.worn * (0.6 + 3.0 * (detail.fine - 0.4))) * mix(IN_MUD * cover.soil, 1.0, snow);
    float sand = (1.0 - cover.soil) * (1.0 - snow) * ramp(0.18, 0.3, luminance(sand_color)) * ramp(0.25, 0.55, above_water) *
                 ramp(0.3, 0.55, detail.fine);
    return max(path, IN_SAND * sand) * (1.0 - cover.rock);
}

// Stones lie in patches on soil, and all over a dark shore. Pale sand has a few.
float gravel_on(Detail detail, Cover cover)
{
    float on_sand = mix(1.0, 0.16, ramp(0.145, 0.2, luminance(sand_color)));
    return mix(on_sand, mix(0.45, 1.0, ramp(0.38, 0.58, detail.fine)), cover.soil) * (1.0 - cover.grass) * (1.0 - detail.steep);
}

Surface shaped_surface(vec3 offset)
{
    const float DRY_ABOVE = 0.6, DAMP_BELOW = 0.25; // metres over the water: the tide and the spray darken the shore
    const float SHORE_GRAIN = 0.8;                  // metres by which the grain moves that line
    const float DAMP_DARKENING = 0.45;              // the share of its colour that it loses
    const float DRY_ROUGHNESS = 0.88, DAMP_ROUGHNESS = 0.3;
    const float GULLY_OCCLUSION = 0.45, CRAG_OCCLUSION = 0.5; // shares of the sky that are hidden
    const float THAWED = 0.35;                                // the share of its colour that rock loses among snow
    const float PATH_DARKENING = 0.22, FOOTPRINTS = 0.5;      // of trodden snow: evenly, and by the grain

    vec3 position = u_eye + offset;
    Ground ground = ground_at(position.xz);
    Detail detail = detail_at(position, offset, ground);
    Cover cover = cover_at(ground, position.y, detail.broad - 0.5, detail.fine - 0.5 + detail.crags.w);
    float shore = position.y - u_water_level + SHORE_GRAIN * (0.3 * detail.grain.w + detail.fine - 0.56);
    float damp = ease(DRY_ABOVE, DAMP_BELOW, shore) * ease(-1.0, 0.0, shore);

    vec3 albedo = dry_color(ground, detail, cover, position) * (1.0 - DAMP_DARKENING * damp);
    vec3 bumps = bumps_of(detail, cover);
    float roughness = mix(mix(DRY_ROUGHNESS, 1.0, cover.grass * (1.0 - cover.rock)), DAMP_ROUGHNESS, damp);
    Surface surface = plain_surface(albedo, normalize(ground.normal - bumps), roughness);
    surface.occlusion = saturate(1.0 - GULLY_OCCLUSION * max(ground.hollow, 0.0) +
                                 CRAG_OCCLUSION * min(detail.crags.w, 0.0) * cover.rock);
#if FINE
    surface = gravelled(surface, position, detail.blur, gravel_on(detail, cover));
#endif
    // From afar the bare strip under the snow is kept over a pixel wide, or it would be a dashed line.
    float rise = pixel_span(range_of(offset)) * saturate(2.0 * length(ground.normal.xz)); // metres in a pixel
    float strip = shore / max(rise * max(2.2 + 14.0 * (detail.broad - 0.5) + 6.0 * (detail.fine - 0.5), 1.2), 1.0);
    Lie lie = lie_on_ground(ground, detail, bumps, position.y, strip);
    lie.hold *= 1.0 - scoured(ground, detail, position);
    lie = carved(lie, position, detail, surface.occlusion);
    surface.albedo *= 1.0 - THAWED * snow_cover_at(position.y) * cover.rock;
    surface = weathered(surface, position, lie);
    // Wet turf is too broken to have any gloss, and from afar so is all ground.
    float turf = cover.grass * (1.0 - cover.rock) * (1.0 - snow_cover_at(position.y));
    surface.roughness = mix(surface.roughness, max(surface.roughness, mix(DRY_ROUGHNESS, 1.0, turf)), max(ramp(-2.5, 0.0, detail.blur), turf));
    surface.albedo *= 1.0 + 0.5 * turf * u_wetness; // and darkens no more than its blades
    surface.albedo *= 1.0 - ground.worn * snow_cover_at(position.y) * (PATH_DARKENING - FOOTPRINTS * detail.grain.w);
#if FINE
    surface = trodden(surface, position, direction_of(offset), detail.blur, tread_on(ground, detail, cover, position));
#endif
#if WOODS
    const float CROWNS_SIZE = 97.0; // metres across one repeat of the noise
    const float REPEATS_FROM = 2.0, REPEATS_AT = 3.5; // blurs at which that would show as a pattern
    vec4 crowns = lumps_from_above(noise_at(position.xz + 40.0 * detail.broad, CROWNS_SIZE, detail.blur - 0.5));
    surface = wooded(surface, ground, position.y, distance(position, u_focus),
                     crowns * ramp(REPEATS_AT, REPEATS_FROM, detail.blur), detail.broad - 0.5);
#endif
    return surface;
}

Surface flat_surface(vec3 offset)
{
    const vec3 UP = vec3(0.0, 1.0, 0.0);
    const float ROUGHNESS = 0.9;
    vec3 position = u_eye + offset;
    Lie lie = lie_on(UP, noise_at(position.xz, LIE_SIZE, blur_of(offset, UP)));
    return weathered(plain_surface(floor_color, UP, ROUGHNESS), position, lie);
}

Surface ground_surface(vec3 offset)
{
#if LAND
    return shaped_surface(offset);
#else
    return flat_surface(offset);
#endif
}
