// The ground's surface: sand, soil, grass and rock by height and slope, under the weather's snow and puddles.

#define LASTING_SNOW
#include "common/canvas.glsl"
#include "land/palette.glsl"
#include "water/sand.glsl"
#include "weather/marks.glsl"

const float CRAG_SIZE = 230.0;

// Neighbouring pixels may be far apart, so the mipmap comes from `blur`: log2 of the metres that a pixel covers.
vec4 noise_at(vec2 metres, float size, float blur) { return textureLod(noise_map, metres / size, blur + log2(256.0 / size)); }

float blur_of(vec3 offset, vec3 normal)
{
    float squared = dot(offset, offset);
    float facing = max(square(dot(offset, normal)) / squared, 1e-3);
    return 0.5 * quick_log2(vec3(squared * square(u_pixel_angle) * inversesqrt(facing))).x;
}

// A slope in xyz to take from the normal, and a height about 0 in w. The noise is laid on from two sides,
// since from above it would smear down a cliff.
vec4 lumps_from_the_side(vec3 position, vec3 normal, float size, float blur)
{
    position.y += 0.35 * (position.x + position.z); // tilted strata
    float share = ease(0.35, 0.65, abs(normal.x) / (abs(normal.x) + abs(normal.z) + 1e-4));
#if FINE
    vec3 east = noise_at(position.zy, size, blur).rgb - 0.5;
    vec3 south = noise_at(position.xy, size, blur).rgb - 0.5;
#else
    share = round(share);
    vec3 east = noise_at(mix(position.xy, position.zy, share), size, blur).rgb - 0.5;
    vec3 south = east;
#endif
    return mix(vec4(south.x, south.y, 0.0, south.z), vec4(0.0, east.y, east.x, east.z), share);
}

vec4 lumps_from_above(vec4 texel) { return vec4(texel.x, 0.5, texel.y, texel.z) - 0.5; }

Surface shaped_surface(vec3 offset)
{
    vec3 position = u_eye + offset;
    Ground ground = ground_at(position.xz);
    float blur = blur_of(offset, ground.normal);
    float steep = ease(0.93, 0.75, ground.normal.y);
    vec4 broad = noise_at(position.xz, PATCH_SIZE, blur);
    #if FINE
    vec4 fine = noise_at(position.xz, GRAIN_SIZE, blur);
#else
    // One lookup serves gentle ground from above and cliffs from the side.
    vec2 side = vec2(abs(ground.normal.x) > abs(ground.normal.z) ? position.z : position.x, position.y);
    vec4 fine = noise_at(steep > 0.8 ? side / 4.3 : position.xz, GRAIN_SIZE, blur - (steep > 0.8 ? 2.1 : 0.0));
#endif
    vec4 crags = mix(0.25 * lumps_from_above(broad), lumps_from_the_side(position, ground.normal, CRAG_SIZE, blur), steep);
    vec4 grain = lumps_from_above(fine);
#if FINE
    grain += 0.5 * lumps_from_above(noise_at(position.zx, 1.9, blur));
    vec4 cracks = lumps_from_the_side(position, ground.normal, 4.3 * GRAIN_SIZE, blur);
    grain = mix(grain, 1.2 * cracks + 0.6 * lumps_from_the_side(position, ground.normal, 0.6 * GRAIN_SIZE, blur), steep);
#else
    grain = mix(grain, 1.2 * lumps_from_above(fine).xzyw, steep);
#endif
    grain += 1.3 * (1.0 - steep) * sand_ripples(position, fine.a, length(offset));
    float patches = broad.a - 0.5;
    Cover cover = cover_at(ground, position.y, patches, fine.a - 0.5 + crags.w);

    vec3 albedo = mix(sand_color * (1.0 + 0.2 * grain.w), soil_color * (1.0 + 0.9 * grain.w), cover.soil);
    albedo = mix(albedo, meadow_color(patches + 0.35 * (fine.a - 0.5)) * (0.9 + 0.6 * grain.w), cover.grass);
    float creases = ease(-0.4, 0.1, crags.w + grain.w - 0.35 * ground.hollow);
    vec3 rock = rock_color * mix(0.55, 1.15, creases) * (1.0 + 0.5 * grain.w + 0.8 * patches) * mix(vec3(0.8, 0.97, 1.25), vec3(1.02, 1.0, 1.02), broad.a);
    albedo = mix(albedo, rock, cover.rock);
    // The tide and the spray darken the shore, and keep it free of snow.
    float shore = position.y - u_water_level + 0.8 * grain.w;
    float damp = ease(0.6, 0.15, shore) * ease(-1.0, 0.0, shore);

    vec3 bumps = crags.xyz * mix(0.6, 1.5, cover.rock) + grain.xyz * mix(mix(0.35, 0.8, cover.soil), 1.7, cover.rock);
    Surface surface = plain_surface(albedo * (1.0 - 0.45 * damp), normalize(ground.normal - bumps), mix(mix(0.88, 1.0, cover.grass * (1.0 - cover.rock)), 0.45, damp), TAG_TERRAIN);
    surface.occlusion = saturate(1.0 - 0.45 * max(ground.hollow, 0.0) + 0.5 * min(crags.w, 0.0) * cover.rock);

    // Snow clings to steeper ground on a mountain than on a roof, and gathers in gullies and on ledges.
    float ledge = ground.normal.y + 0.16 * ground.hollow - 0.1 * crags.w - 0.12 * grain.w - 0.3 * crags.y - 0.55 * grain.y;
    ledge += 0.07 * steep;
    Lie lie = Lie(ease(0.44, 0.8, ledge) * ease(0.25, 1.0, shore) * (1.0 - 0.16 * ground.worn), normalize(ground.normal - 0.33 * bumps),
                  0.75 * fine.a + 0.25 * broad.a - 0.1 * ground.worn * u_wetness, ease(-120.0, 120.0, position.y - snow_line));
    surface = weathered(surface, position, lie);
    surface.albedo *= 1.0 - ground.worn * u_snow_cover * (0.22 - 0.5 * grain.w); // trodden
    return surface;
}

Surface flat_surface(vec3 offset)
{
    const vec3 UP = vec3(0.0, 1.0, 0.0);
    vec3 position = u_eye + offset;
    Lie lie = lie_on(UP, noise_at(position.xz, LIE_SIZE, blur_of(offset, UP)));
    return weathered(plain_surface(floor_color, UP, 0.9, TAG_TERRAIN), position, lie);
}

Surface ground_surface(vec3 offset)
{
#if LAND
    return shaped_surface(offset);
#else
    return flat_surface(offset);
#endif
}
