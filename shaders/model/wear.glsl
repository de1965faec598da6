// What years out of doors do to a prefab: flaking paint, the runs of rain, and the marks of the tide.

#include "model/material.glsl"

#pragma option WEAR 4
#pragma option SNOW_COVER 1 spare
#pragma option WET 1 late spare

#if defined(FRAGMENT)
// Black weed up to high water, and a line of salt above it.
vec3 tide_marked(vec3 albedo, float height, float ragged)
{
    const vec3 WEED = vec3(0.032, 0.033, 0.022), WRACK = vec3(0.1, 0.074, 0.028), SALT = vec3(0.34, 0.33, 0.29);
    const float HIGH_WATER = 0.7, SALTED = 1.1, LOW_WATER = -0.9; // metres from the level
    albedo = mix(albedo, SALT, 0.16 * ramp(SALTED, HIGH_WATER, height) * step(0.0, height));
    vec3 growth = mix(WEED, WRACK, ramp(0.45, 0.1, height) * ramp(-0.1, 0.1, ragged));
    return mix(albedo, growth * min(0.4 + 6.0 * luminance(albedo), 1.5), // it keeps the grain of what it grows on
               0.85 * ramp(HIGH_WATER, HIGH_WATER - 0.15, height) * ramp(LOW_WATER, -0.1, height));
}

// What floats is wet a little above the water, and foul below.
vec3 hull_marked(vec3 albedo, float height)
{
    const vec3 SCUM = vec3(0.62, 0.55, 0.38), FOUL = vec3(0.035, 0.04, 0.025);
#if WEAR == WEAR_PAINT && FINE
    // Rust runs down from every nail and scupper, and quays scuff the paint lengthwise.
    const vec2 RUNS_SIZE = vec2(7.0, 70.0), SCUFFS_SIZE = vec2(19.0, 2.3); // metres across one repeat of each noise
    const vec3 RUST = vec3(0.5, 0.25, 0.1);
    float runs = texture(noise_map, v_wall_uv / RUNS_SIZE).b, scuffs = texture(crag_map, v_wall_uv / SCUFFS_SIZE).b;
    float grime = texture(noise_map, v_wall_uv / 11.0).a, upright = 1.0 - square(v_normal.y);
    albedo *= mix(vec3(1.0), RUST, upright * ramp(0.46, 0.8, 0.7 * runs + 0.4 * grime + 0.2 * (scuffs - 0.5)));
    albedo *= 1.0 - 0.6 * upright * ramp(0.6, 0.75, scuffs + 0.6 * (grime - 0.5));
#endif
    albedo *= mix(vec3(1.0), SCUM, square(ramp(0.55, 0.1, height)));
    return mix(albedo, FOUL, 0.9 * ramp(0.17, 0.11, height) * mix(0.6, 1.0, ramp(-0.25, -0.05, height)));
}

// Stone is broken at every scale, so chips finer than its maps keep it sharp from near by.
Surface grained(Surface s)
{
#if FINE && WEAR == WEAR_STAINS && NORMAL_MAP
    const float REPEATS = 0.9, SHADE = 0.75, RELIEF = 0.6, SHARPER = -1.0;
    const float DRESSED = 0.35; // the share of that on pale stone and plaster
    const float FACETS = 0.27, CRYSTALS = 2.3; // repeats of a coarser layer, which lies the other way, and of a finer
    vec3 grain = texture(crag_map, v_normal_uv * REPEATS, SHARPER).rgb - 0.5;
    grain = 0.7 * grain + 0.7 * (texture(crag_map, v_normal_uv.yx * FACETS, SHARPER).grb - 0.5);
    grain += 0.6 * (texture(crag_map, v_normal_uv * CRYSTALS, 2.0 * SHARPER).rgb - 0.5);
    grain *= mix(1.0, DRESSED, ramp(0.18, 0.4, luminance(s.albedo)));
    s.albedo *= 1.05 + SHADE * grain.b;
    s.occlusion *= saturate(1.08 + 0.9 * grain.b);
    s.normal = normalize(s.normal - RELIEF * (grain.x * v_tangent.xyz - grain.y * cross(v_normal, v_tangent.xyz)));
#endif
    return s;
}

// No two houses were painted in the same year, and mud splashes up the lowest boards.
vec3 aged(vec3 albedo, float ragged)
{
    const float OLDEST = 0.16, DARKEST = 0.78, SPLASHED = 0.34, SPLASH_HEIGHT = 1.3; // the last in metres
    const float TINTS = 0.14; // between two tins of one colour
    const vec3 MUD = vec3(0.045, 0.045, 0.03);
    float grey = luminance(albedo), colourful = saturate(4.0 * (largest(albedo) - grey) / (grey + 0.01));
    albedo = mix(albedo, vec3(grey), OLDEST * v_age.x) * mix(1.0, DARKEST, v_age.y * mix(0.4, 1.0, colourful));
    albedo.g *= 1.0 + TINTS * colourful * (fract(7.0 * v_age.y) - 0.5);
    return mix(albedo, MUD, SPLASHED * square(ramp(SPLASH_HEIGHT, 0.0, v_height + 1.5 * ragged)));
}

// Lichen and moss take hold on what faces the sky.
vec3 overgrown(vec3 albedo, vec3 position)
{
    const vec3 LICHEN = vec3(0.25, 0.24, 0.19), MOSS = vec3(0.05, 0.058, 0.022);
    const float PATCH_SIZE = 21.0, SPOT_SIZE = 3.1; // metres across one repeat of the noise
    vec2 place = position.xz + 0.7 * position.y;
    float patches = texture(noise_map, place / PATCH_SIZE).a - 0.5, spots = texture(crag_map, place / SPOT_SIZE).b - 0.5;
    float hold = ramp(0.2, 0.6, v_normal.y) * (0.5 + 0.5 * v_age.x);
    albedo = mix(albedo, LICHEN, 0.28 * hold * ramp(0.02, 0.2, patches + spots));
    return mix(albedo, MOSS, (WEAR == WEAR_PAINT ? 0.25 : 0.5) * hold * ramp(0.08, 0.26, -patches - 0.8 * spots));
}

// Metres on the wall, from a start that differs between boards, since each takes the weather in its own way.
vec2 board_place(float apart)
{
#if WEAR == WEAR_PAINT && FINE && NORMAL_MAP
    return v_wall_uv + apart * (textureLod(normal_map, v_normal_uv, 0.0).a - 0.5) * vec2(1.0, 3.0);
#else
    return v_wall_uv;
#endif
}

// A wall is repainted and mended piecemeal, so it is blotched on a scale that its maps would repeat at. And paint
// has a finer grain than they hold.
float board_tone()
{
    const float LENGTHS = 29.0, PATCHES = 17.0, GRAIN = 0.53; // metres across one repeat of each noise
    return 0.98 + 0.5 * (textureLod(noise_map, board_place(40.0) / LENGTHS, 0.0).a - 0.5) +
           0.5 * (texture(noise_map, v_wall_uv / PATCHES).a - 0.5) +
           0.25 * (texture(crag_map, v_wall_uv / GRAIN, -1.0).b - 0.5);
}

// On an old wall the paint has gone from the boards' lower ends and from whole lengths of some, and left them grey.
vec3 weather_beaten(vec3 albedo, float runs)
{
    const vec3 SILVERED = vec3(0.17, 0.155, 0.14);
    const vec2 LENGTHS = vec2(13.0, 31.0), FIBRES = vec2(0.9, 9.0); // metres across one repeat of each noise
    float white = ramp(0.25, 0.45, luminance(albedo)); // which is kept up better
    albedo *= mix(board_tone(), 1.0, mix(0.1, 0.7, white));
    float beaten = 0.8 * textureLod(noise_map, board_place(1.1) / LENGTHS, 0.0).a + 0.25 * runs +
                   0.25 * texture(crag_map, v_wall_uv / FIBRES, -0.5).b + 0.16 * square(ramp(1.7, 0.0, v_height));
    float kept_afloat = 1.0 - 0.8 * max(-v_tidal, 0.0); // a boat is painted every spring
    beaten = ramp(0.0, 0.17, beaten - mix(0.76, 0.54, v_age.x));
    return mix(albedo, SILVERED * (0.4 + runs + luminance(albedo)), mix(0.5, 0.16, white) * beaten * kept_afloat);
}

// A factor on the sky that a wet roof mirrors: water runs down it in strands, and no two of its sheets lie alike.
float roof_sheen()
{
    const vec2 STRANDS_SIZE = vec2(17.0, 60.0); // metres across one repeat of the noise
    vec2 downhill = normalize((v_normal * v_axes).xz + 1e-4);
    vec2 place = vec2(dot(v_place.xz, vec2(-downhill.y, downhill.x)), v_place.y);
    float strands = texture(noise_map, place / STRANDS_SIZE).a + 0.5 * (board_place(1.0) - v_wall_uv).x;
    float pitched = ramp(0.4, 0.55, v_normal.y) * ramp(0.98, 0.95, v_normal.y);
    return mix(1.0, mix(0.3, 0.7, ramp(0.35, 0.68, strands)), u_wetness * pitched);
}

Surface worn(Surface s, vec3 position)
{
    const vec2 RUNS_SIZE = vec2(2.9, 23.0), FLAKES_SIZE = vec2(0.53, 1.7); // metres across one repeat of the noise
    // How far rain darkens a wall in streaks, and the sun bleaches it between.
    const float RUNS = 0.24, FADING = 0.1;
    const float FLAKES_FROM = 0.655, OLD_FLAKES = 0.05, FLAKE_EDGE = 0.05;
    const vec3 BARE_WOOD = vec3(0.2, 0.175, 0.15);

    float ragged = 0.0, upright = 1.0 - square(v_normal.y);
    float kept = WEAR == WEAR_PAINT ? mix(1.0, 0.35, ramp(0.25, 0.45, luminance(v_color.rgb))) : 1.0; // white is washed
#if WEAR >= WEAR_STAINS
    vec2 place = board_place(0.06) / RUNS_SIZE;
    vec4 runs = FINE == 1 ? textureGrad(noise_map, place, dFdx(v_wall_uv) / RUNS_SIZE, dFdy(v_wall_uv) / RUNS_SIZE)
                          : texture(noise_map, place);
    ragged = runs.b - 0.5;
    s.albedo *= 1.0 - RUNS * kept * upright * ramp(0.45, 0.8, 0.5 * (runs.a + runs.b));
    s.albedo = mix(s.albedo, vec3(luminance(s.albedo) + 0.03), FADING * ramp(0.55, 0.25, runs.a));
#endif
#if WEAR == WEAR_PAINT && FINE
    float flakes = 0.55 * texture(noise_map, v_wall_uv / FLAKES_SIZE).b + 0.45 * (1.0 - runs.a) + OLD_FLAKES * v_age.x;
    flakes = 0.45 * kept * upright * ramp(0.0, FLAKE_EDGE, flakes - FLAKES_FROM);
    s.albedo = mix(s.albedo, BARE_WOOD * (0.6 + runs.b), flakes);
    s.albedo = mix(s.albedo, weather_beaten(s.albedo, runs.a), upright);
#if WET
    const float SOAKED = 0.25; // rain darkens a wall in runs and from the ground up
    s.albedo *= 1.0 - SOAKED * kept * kept * u_wetness * upright *
                      ramp(0.3, 0.68, 0.6 * runs.a + 0.4 * runs.b + 0.3 * ramp(1.8, 0.3, v_height));
#endif
#endif
#if WEAR >= WEAR_STAINS && FINE
    s.albedo = overgrown(s.albedo, position);
#if WET
    s.occlusion *= roof_sheen();
#endif
#endif
    s.albedo = mix(s.albedo, aged(s.albedo, ragged), upright);
    s.albedo = mix(s.albedo, tide_marked(s.albedo, position.y - u_water_level + 0.4 * ragged, ragged), max(v_tidal, 0.0));
    s.albedo = mix(s.albedo, hull_marked(s.albedo, position.y - u_water_level + 0.15 * ragged), max(-v_tidal, 0.0));
    return grained(s);
}

// Snow that the wind has pressed onto walls and into the grain, most of it low down and on one side.
Surface plastered(Surface s, vec3 position)
{
#if FINE && SNOW_COVER
    const vec3 WINDWARD = vec3(-0.8, 0.3, 0.5), FROST = vec3(0.74, 0.77, 0.82);
    const float PATCH_SIZE = 7.3, CRYSTAL_SIZE = 0.83; // metres across one repeat of the noise
    const float DRIVEN = 0.42;                         // what a blizzard adds on the side that faces it
    float lodged = texture(noise_map, v_wall_uv / PATCH_SIZE).a + 0.14 * dot(s.normal, WINDWARD) +
                   0.2 * ramp(0.5, 0.0, abs(v_height)) + 0.8 * (s.normal.y - v_normal.y);
    float facing = dot(s.normal.xz, -u_wind) / max(length(u_wind), 14.0);
    lodged += DRIVEN * u_snow_cover * (WEAR == WEAR_ROCK ? max(facing, 0.0) : facing);
    lodged += 0.75 * (texture(crag_map, v_wall_uv / CRYSTAL_SIZE, -1.0).b - 0.58);
    float fresh = WEAR == WEAR_ROCK ? ramp(0.6, 1.0, u_snow_cover) : 0.0; // it fills every crack, down to the waves
    lodged += fresh * (0.36 + 1.3 * (texture(crag_map, askew(position) / PATCH_SIZE, -1.0).b - 0.5));
    float cover = ramp(0.4, 0.9, snow_cover_at(position.y)) * ramp(0.6, 1.0, position.y - u_water_level + 0.5 * fresh);
    const float OPENED = 0.5; // the shade that is baked in near the ground takes that to be dark
    const vec3 THAWED = vec3(0.8, 0.82, 0.86); // but rock among snow is wet
    s.albedo *= WEAR == WEAR_ROCK ? mix(vec3(1.0), THAWED, cover)
                                  : vec3(1.0 + OPENED * cover * ramp(2.2, 0.3, abs(v_height)) * (1.0 - largest(s.albedo)));
    s.albedo = mix(s.albedo, FROST, 0.6 * cover * square(ramp(0.68, 1.1, lodged)));
#endif
    return s;
}
#endif
