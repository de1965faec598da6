// The lumps and grain of the ground, at every scale.

#include "common/stone.glsl"
#include "land/palette.glsl"
#include "water/sand.glsl"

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
    vec4 specks;               // and those that are about a pixel across, however far off
    float paleness;            // of a cliff's slabs, about 0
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

// Cliffs have split into buttresses, blocks and flakes. Bedded rock is less broken.
Detail fractured(Detail d, vec3 position, vec3 normal)
{
    const float BUTTRESSES = 1030.0, BLOCKS = 210.0, FLAKES = 19.0; // metres across one repeat
    const float RELIEF = 2.0;
    float jointing = d.steep * mix(1.0, 0.7, strata);
    Stone buttress = stone_at(position, normal, BUTTRESSES, d.blur);
    Stone stone = overlaid(buttress, stone_at(position + 30.0 * buttress.paleness, normal, BLOCKS, d.blur), 0.7);
    Stone flakes = stone_at(position, normal, FLAKES, d.blur);
    d.crags = mix(d.crags, 0.65 * d.crags + vec4(RELIEF * stone.slope, stone.prominence), jointing);
    d.grain = mix(d.grain, 0.55 * d.grain + 0.8 * vec4(flakes.slope, flakes.prominence), jointing);
    d.paleness = jointing * (stone.paleness + 0.6 * flakes.paleness);
    return d;
}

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
    float stony = shingle_share() * ramp(1.6, 0.8, position.y - sand_line);
    vec3 stones = crags_at(position.xz, SHINGLE_SIZE, blur);
    gravel += mix((0.35 + 0.9 * ground.worn) * ramp(0.5, 1.5, position.y - sand_line), 3.6, stony) * vec4(stones.x, 0.0, stones.yz);
    vec4 cracks = lumps_from_the_side(stretched, normal, CRACK_SCALE * GRAIN_SIZE, blur);
    grain = mix(grain, CRACKS * cracks + CHIPS * lumps_from_the_side(position, normal, CHIP_SIZE, blur), steep);
    grain += PEBBLES * steep * lumps_from_the_side(position, normal, GRIT_SIZE, blur);
    // On a cliff they would be drawn out into fur, and far off into brush strokes.
    vec4 specks = specks_at(position, normal, blur) * mix(1.0, 0.4, max(steep, ramp(-2.5, -0.5, blur)));
#else
    // One lookup serves gentle ground from above and cliffs from the side.
    bool sideways = steep > SIDEWAYS_FROM;
    vec2 side = vec2(abs(normal.x) > abs(normal.z) ? stretched.z : stretched.x, stretched.y);
    vec4 fine = noise_at(sideways ? side / CRACK_SCALE : position.xz, GRAIN_SIZE,
                         blur - (sideways ? CRACK_LEVELS : 0.0));
    vec4 gravel = vec4(0.0), specks = vec4(0.0);
    vec4 grain = mix(lumps_from_above(fine), CRACKS * lumps_from_above(fine).xzyw, steep);
#endif
    grain *= 1.0 - BEDDED_SMOOTHING * saturate(4.0 * strata) * steep * ramp(-2.0, 0.5, blur); // or its repeats would show
    grain += RIPPLES * (1.0 - steep) * sand_ripples(position, fine.a, length(offset));
    Detail detail = Detail(steep, blur, broad.a, fine.a, crags, grain, gravel * (1.0 - 0.7 * steep), specks, 0.0);
    return FINE == 1 ? fractured(detail, position, normal) : detail;
}
