// The colour of dry ground: sand, soil, turf, rock and scrub.

#include "land/detail.glsl"

// A factor on the rock's colour: thin beds within thick ones, which are in no simple ratio.
vec3 beds_at(float height, Detail detail)
{
    const vec3 THICKNESSES = vec3(17.3, 71.0, 830.0); // metres
    const vec3 PALE = vec3(1.35, 1.65, 2.0), DARK = vec3(0.78, 0.6, 0.52);
    vec3 waves = abs(fract((height + 8.0 * detail.broad + 7.0 * detail.crags.w) / THICKNESSES) - 0.5) - 0.25;
    float paleness = dot(waves, vec3(0.6 * ramp(3.0, 1.5, detail.blur), 0.7 * ramp(5.0, 3.5, detail.blur), 1.5));
    return mix(vec3(1.0), mix(DARK, PALE, saturate(0.36 + paleness)), strata);
}

// A factor on the rock's colour: black where water runs down a cliff, and pale where slabs have come away.
float stains_at(vec3 position, Detail detail)
{
#if FINE
    const vec2 RUNS_SIZE = vec2(190.0, 2300.0); // metres across one repeat of the noise
    const float BEDDED = 0.8;                   // a factor on rock that its beds have already made pale
    vec2 wall = vec2(position.x + position.z + 9.0 * detail.crags.w, position.y);
    float runs = noise_at(wall * RUNS_SIZE.x / RUNS_SIZE, RUNS_SIZE.x, detail.blur).a;
    float stain = max(1.3 + 1.4 * detail.paleness, 0.3) * mix(1.0, 0.55, ease(0.5, 0.64, runs - 0.4 * detail.paleness));
    return mix(1.0, stain * mix(1.0, BEDDED, strata), detail.steep);
#else
    return 1.0;
#endif
}

// 1 where the ground is so far off that only its broad forms show.
float farness(Detail detail) { return ramp(-2.0, -1.0, detail.blur); }

vec3 turf_at(Detail detail, vec3 position)
{
    const float MOTTLE = 0.6, SHADE = 0.9; // by the grain; and against the blades that stand on it
    const vec3 CLUMPS = vec3(0.62, 0.55, 0.7);
    float patches = detail.broad - 0.5, grain = detail.grain.w;
    vec3 turf = meadow_color(patches + MEADOW_GRAIN * (detail.fine - 0.5), position.y) * (SHADE + MOTTLE * grain);
    // Heather and rushes darken the turf in clumps, most where no blades are drawn.
    float clumped = ease(0.02, -0.14, detail.fine - 0.5 + 0.6 * patches + 0.5 * grain);
    clumped *= ramp(0.15, -0.1, patches + 2.0 * detail.crags.w); // or from above their repeats would show
    turf *= mix(vec3(1.0), CLUMPS, clumped * ramp(-5.0, -3.0, detail.blur));
#if FINE
    // Near by, what shows between the blades is thatch in their shade. Farther off it is tussocks with bleached tops.
    const vec3 THATCH = vec3(0.72, 0.6, 0.6), BLEACHED = vec3(1.45, 1.4, 1.9);
    const float TUSSOCK_SIZE = 7.0;
    turf *= mix(vec3(1.0), THATCH * (1.0 + 2.0 * detail.gravel.w), ramp(-4.0, -5.5, detail.blur));
    float tussocks = noise_at(position.xz + 2.0 * position.y, TUSSOCK_SIZE, detail.blur - 1.0).b + 0.6 * patches;
    turf *= mix(vec3(1.0), mix(vec3(0.85), BLEACHED, ramp(0.25, 0.85, tussocks)), ramp(-5.0, -3.8, detail.blur));
#else
    turf *= mix(vec3(1.0), vec3(0.72, 0.64, 0.66), ramp(-2.5, -4.0, detail.blur)); // in the shade of its tufts
#endif
    return turf;
}

vec3 rock_at(Ground ground, Detail detail, vec3 position)
{
    const float MOTTLE = 0.5, PATCHES = 0.8, SCREE_MOTTLE = 0.9; // how far the noise changes its colour
    const float CREASE_SHADE = 0.48, RIDGE_SHADE = 1.08, SCREE_SHADE = FINE == 1 ? 1.6 : 1.25;
    const vec3 COLD = vec3(0.86, 0.96, 1.08), WARM = vec3(1.08, 1.0, 0.92);
    float patches = detail.broad - 0.5, grain = detail.grain.w;
    float creases = ease(-0.55, 0.2, detail.crags.w + grain - 0.35 * ground.hollow);
    vec3 rock = rock_color * mix(CREASE_SHADE, RIDGE_SHADE, creases) * (1.0 + MOTTLE * grain + PATCHES * patches) *
                mix(COLD, WARM, detail.broad) * beds_at(position.y, detail) * stains_at(position, detail);
    // Scree lies at its angle of rest, in hollows.
    float scree = saturate(4.0 * strata) * ease(0.74, 0.8, ground.normal.y) * ease(-0.1, 0.2, ground.hollow + patches);
#if FINE
    scree = max(scree, (1.0 - strata) * farness(detail) * ease(0.62, 0.7, ground.normal.y) *
                           ease(0.15, 0.4, ground.hollow + 1.5 * patches));
#endif
    return mix(rock, rock_color * (SCREE_SHADE + SCREE_MOTTLE * grain), scree);
}

// The share of rock that moss covers. It climbs on from the grass into the ledges and gullies.
float moss_at(Ground ground, Detail detail, float height)
{
    float patches = detail.broad - 0.5, climb = (height - grass_line) / max(abs(grass_line), 1.0);
    float ledge = ground.normal.y + 0.25 * (ground.hollow + detail.specks.w) - 0.35 * detail.crags.y -
                  0.2 * detail.grain.w + 0.3 * patches;
#if FINE
    ledge += (0.7 * patches + 0.14 * ramp(-0.4, -0.9, climb)) * farness(detail);
#endif
    return ease(0.62, 0.66, ledge) * ramp(0.3, -0.4, climb) * (1.0 - dryness);
}

vec3 dry_color(Ground ground, Detail detail, Cover cover, vec3 position)
{
    const float SAND_MOTTLE = 0.4, SOIL_MOTTLE = 0.9, IMAGERY_MOTTLE = 0.5; // how far the grain changes each colour
    const vec3 MOSS = vec3(0.62, 0.62, 0.7);                                // a factor on the turf's
    const vec3 WRACK = vec3(0.06, 0.045, 0.025), SEAGRASS = vec3(0.27, 0.21, 0.04);

    float patches = detail.broad - 0.5, grain = detail.grain.w;
    float pebbles = ease(0.1, 0.2, detail.gravel.w + 0.4 * grain);
    vec3 sand = sand_color * max(1.0 + SAND_MOTTLE * (grain + detail.gravel.w + patches), 0.2);
    sand = mix(sand, WRACK, wrack_at(position.y - u_water_level, detail.fine, grain + detail.gravel.w));
    float fronds = FINE == 1 ? detail.gravel.w + detail.specks.w : 0.4 * grain;
    sand = mix(sand, SEAGRASS * (1.0 + 2.0 * fronds),
               0.85 * meadow_at(u_water_level - position.y, patches, detail.fine - 0.5, fronds));
    vec3 soil = soil_color * (1.0 + SOIL_MOTTLE * ((FINE == 1 ? 0.3 : 1.4) * grain + 0.4 * detail.gravel.w));
    soil = mix(soil, vec3(1.7 * luminance(soil_color)), 0.25 * pebbles);
    vec3 turf = turf_at(detail, position);
    vec3 rock = mix(rock_at(ground, detail, position), turf * MOSS, moss_at(ground, detail, position.y) * cover.grass);
    // Turf gives out in crumbs, before its blades do.
    float thin = max(1.0 - cover.grass, 0.4 * ramp(0.0, 0.2, ground.worn));
    float turfed = FINE == 1 ? cover.grass * saturate(1.0 - thin * (1.6 - 7.0 * detail.gravel.w)) : cover.grass;
    vec3 color = mix(mix(mix(sand, soil, cover.soil), turf, turfed), rock, cover.rock);
    vec4 seen_from_above = imagery_at(position.xz, detail.blur);
    return mix(color, seen_from_above.rgb * (1.0 + IMAGERY_MOTTLE * grain), seen_from_above.a);
}
