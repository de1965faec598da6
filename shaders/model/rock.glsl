// Boulders and crags, above the lowest tier. Their grain is laid on in the world's own metres, whatever their scale.

#include "common/stone.glsl"
#include "model/material.glsl"

#if defined(FRAGMENT)
// Crusts in round patches, which keep to what faces the sky and stands out.
vec3 lichened(vec3 albedo, vec3 position, Stone stone, float blur)
{
    const vec3 PALE = vec3(0.4, 0.4, 0.35), OCHRE = vec3(0.36, 0.24, 0.06), BLACK = vec3(0.025);
    const float SPOTS_SIZE = 4.3, COLONY_SIZE = 17.0; // metres across one repeat
    vec2 place = position.xz + position.y * vec2(0.8, -0.5) + 0.1 * stone.paleness;
    vec4 spots = textureLod(gravel_map, place / SPOTS_SIZE, blur + log2(GRAVEL_TEXELS / SPOTS_SIZE)) - 0.5;
    float colony = textureLod(noise_map, place / COLONY_SIZE, blur + log2(NOISE_TEXELS / COLONY_SIZE)).a - 0.5;
    float crust = ramp(0.03, 0.07, spots.z + 0.7 * colony + 0.1 * (v_normal.y - 0.7) + 0.25 * stone.prominence);
    vec3 kind = spots.w < -0.14 ? BLACK : spots.w > 0.28 ? OCHRE : PALE;
    return mix(albedo, kind * (1.0 + 2.0 * stone.paleness), 0.6 * crust * step(u_water_level + 0.8, position.y));
}

Surface quarried(Surface s, vec3 position)
{
    const float BLOCKS_SIZE = 19.0, FLAKES_SIZE = 3.7; // metres across one repeat
    const float MEAN_SHADE = 0.55, RELIEF = 1.5, MOTTLE = 1.9, EDGES = 0.8, CREVICES = 1.7;
    const vec3 RUST = vec3(0.7, 0.0, -0.8);
    float blur = blur_of(v_offset, s.normal);
    Stone blocks = stone_at(position, s.normal, BLOCKS_SIZE, blur);
    Stone stone = overlaid(blocks, stone_at(position + 3.0 * blocks.paleness, s.normal, FLAKES_SIZE, blur), 0.65);
    s.albedo *= MEAN_SHADE * max(1.0 + MOTTLE * stone.paleness + EDGES * stone.prominence + RUST * blocks.paleness, 0.15);
    s.albedo = lichened(s.albedo, position, stone, blur);
    s.occlusion *= max(1.0 + CREVICES * min(stone.prominence, 0.0), 0.1);
    s.normal = normalize(s.normal - RELIEF * stone.slope);
    return s;
}
#endif
