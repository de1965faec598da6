// Boulders and crags, above the lowest tier. Their grain is of one size, whatever their scale.

#include "common/pebbles.glsl"
#include "common/stone.glsl"
#include "model/material.glsl"
#include "water/runoff.glsl"
#include "water/wrack.glsl"

#pragma option WET 1 late spare

#if defined(FRAGMENT)
// Crusts in round patches, which keep to what faces the sky and stands out.
vec3 lichened(vec3 albedo, float height, Stone stone, float colony, float blur)
{
    const vec3 PALE = vec3(0.3, 0.31, 0.27), OCHRE = vec3(0.27, 0.19, 0.06), BLACK = vec3(0.03);
    const float SIZE = 3.1, HIGH_WATER = 0.9; // metres
    vec4 spots = pebbles_at(squarely(v_place + 0.15 * stone.paleness, v_normal * v_axes), SIZE, blur);
    float crust = ramp(0.04, 0.1, spots.z + 0.5 * colony + 0.08 * (v_normal.y - 0.7) + 0.3 * stone.prominence);
    vec3 kind = spots.w < -0.12 ? BLACK : spots.w > 0.33 ? OCHRE : PALE;
    return mix(albedo, kind * (1.0 + 2.0 * stone.paleness), 0.42 * crust * step(HIGH_WATER, height));
}

// Under water, all of it is grown over: knobs and crusts, each of its own colour, with holes between and silt on top.
Surface encrusted(Surface s, float height, float colony, float blur)
{
    const vec3 PINK = vec3(1.5, 0.8, 0.95), OCHRE = vec3(1.35, 1.05, 0.45), PALE = vec3(1.7, 1.6, 1.4);
    const vec3 SILT = vec3(0.4, 0.36, 0.26);
    const float CRUSTS_SIZE = 4.3, KNOBS_SIZE = 0.61, LOW_WATER = -0.7; // metres
    const float RELIEF = 2.2, PORES = 3.9;
    vec3 facet = cross(dFdx(v_offset), dFdy(v_offset)) * v_axes; // the smooth normal would smear them on a ledge's side
    vec2 place = squarely(v_place, facet);
    vec4 crusts = pebbles_at(place, CRUSTS_SIZE, blur);
    float sunk = ramp(LOW_WATER, 2.0 * LOW_WATER, height);
    vec4 knobs = sunk * pebbles_at(place, KNOBS_SIZE, blur);
    float crust = sunk * ramp(-0.05, 0.2, crusts.z + 0.5 * colony + 0.5 * knobs.z);
    s.albedo *= mix(vec3(1.0), crusts.w < -0.1 ? PINK : crusts.w < 0.15 ? OCHRE : PALE, 0.4 * crust);
    s.albedo = mix(s.albedo, SILT, 0.55 * sunk * ramp(0.5, 0.95, v_normal.y + colony));
    s.albedo *= max(1.0 + PORES * knobs.z + 0.25 * knobs.w, 0.3);
    s.albedo *= 1.0 - 0.6 * sunk * ramp(-0.06, -0.16, crusts.z + 0.4 * knobs.z + 0.08 * v_normal.y);
    s.normal = normalize(s.normal - RELIEF * (v_axes * unsquared(knobs.xy + 0.5 * sunk * crusts.xy, facet)));
    return s;
}

// Out of the sea's reach, turf takes hold on ledges, and high on a cliff in every crack.
Surface turfed(Surface s, float height, Stone stone, float colony)
{
    const vec3 TURF = vec3(0.11, 0.125, 0.04);
    float ledge = v_normal.y + 1.3 * colony - 0.5 * stone.prominence - 0.4 * ramp(7.0, 2.0, height) +
                  ramp(4.0, 14.0, v_height) * (0.17 - 1.2 * stone.slope.y) + ramp(9.0, 17.0, height) * (0.2 + 1.5 * colony);
    float turf = 0.9 * ramp(0.62, 0.76, ledge) * step(1.5, height);
    s.albedo = mix(s.albedo, TURF * max(1.0 + 3.0 * stone.paleness, 0.3), turf);
    s.normal = normalize(s.normal + vec3(0.0, turf, 0.0));
    return s;
}

// A factor on the colour of a cliff: black as far up as heavy seas reach, then bleached, in pale and dark beds, with
// runs from the ledges.
float zoned(vec3 position, float height, float colony)
{
    const vec2 RUNS_SIZE = vec2(23.0, 130.0); // metres across one repeat of the noise
    float runs = texture(noise_map, vec2(position.x + position.z + 3.0 * colony, position.y) / RUNS_SIZE).a - 0.5;
    float bleached = ramp(2.0, 9.0, height + 14.0 * runs + 6.0 * colony);
    const vec2 BEDS_SIZE = vec2(410.0, 37.0);
    const float DIP = 0.22;
    float beds = texture(noise_map, vec2(position.x - position.z, position.y + DIP * position.x + colony) / BEDS_SIZE).a;
    return mix(1.0, mix(0.55, (1.5 + 2.6 * runs) * mix(0.55, 1.45, ramp(0.42, 0.62, beds)), bleached), ramp(1.5, 4.0, v_height));
}

Surface quarried(Surface s, vec3 position)
{
    const float BLOCKS_SIZE = 14.0, FLAKES_SIZE = 3.7, COLONY_SIZE = 13.0; // metres across one repeat
    const float MEAN_SHADE = 0.52, RELIEF = 1.9, MOTTLE = 0.9, EDGES = 0.7, CREVICES = 1.7, SPECKS = 0.75;
    const vec3 RUST = vec3(0.35, 0.0, -0.4), SOAKED = vec3(0.72, 0.68, 0.6);
    s.normal = shape_normal(); // its own maps would be drawn out round it, into swirls
    float blur = blur_of(v_offset, s.normal), height = position.y - u_water_level;
    vec3 normal = s.normal * v_axes;
    vec4 specks = SPECKS * specks_at(v_place, normal, blur);
    Stone blocks = stone_at(v_place, normal, BLOCKS_SIZE, blur);
    Stone stone = overlaid(blocks, stone_at(v_place + 3.0 * blocks.paleness, normal, FLAKES_SIZE, blur), 0.7);
    stone = overlaid(stone, Stone(0.6 * specks.xyz, 0.5 * specks.w, specks.w), 1.0);
    float colony = texture(noise_map, askew(v_place) / COLONY_SIZE).a - 0.5;
    s.albedo = mix(s.albedo, MEAN_SHADE * v_color.rgb, 0.85) *
               max(1.0 + MOTTLE * stone.paleness + EDGES * stone.prominence + RUST * blocks.paleness, 0.15);
    s.albedo = lichened(s.albedo * zoned(position, height, colony), height, stone, colony, blur);
    const vec3 GREY = vec3(0.9, 0.93, 0.97), TAWNY = vec3(1.12, 1.0, 0.84); // no two are of one stone
    s.albedo *= mix(GREY, TAWNY, v_age.x) * mix(0.88, 1.2, v_age.y);
#if WET
    float soaked = u_wetness * ramp(5.0, 2.0, v_height); // a cliff sheds it
    s.albedo = mix(s.albedo, SOAKED * sqrt(s.albedo * MEAN_SHADE * v_color.rgb), soaked); // and its crusts hardly show
    s.occlusion *= 1.0 - 0.35 * soaked * saturate(0.6 - 3.0 * stone.prominence);
#endif
    s = turfed(s, height, stone, colony);
    s.occlusion *= max(1.0 + CREVICES * min(stone.prominence, 0.0), 0.1);
    s.normal = normalize(s.normal - RELIEF * (v_axes * stone.slope));
    vec2 place = squarely(v_place * vec3(1.0, 0.7, 1.0), v_normal * v_axes);
    float shore = height + 0.7 * colony + 0.45 * stone.prominence, tidal = max(v_tidal, 0.0);
    s = frozen(wracked(s, place, shore, blur, tidal), place, shore, blur, tidal);
    return streaming(encrusted(s, height, colony, blur), position, blur, stone.prominence, tidal);
}
#endif
