// The marks that weather leaves on a surface: lying snow, wetness and puddles.

#include "common/pebbles.glsl"
#include "common/surface.glsl"
#include "weather/ripples.glsl"
#include "weather/shelter.glsl"

#pragma option SNOW_COVER 1 spare
#pragma option WET 1 late spare

const vec3 SNOW_COLOR = vec3(0.84, 0.87, 0.91);
const float SNOW_ROUGHNESS = 0.7;

// How snow and water would lie at a point.
struct Lie {
    float hold;    // 1 where snow stays, 0 where it slides off
    vec3 normal;   // of the snow's own surface
    float bumps;   // noise about 0.5: its hollows fill first and dry last
    float lasting; // snow cover that no weather changes
};

const float LIE_SIZE = 19.0; // metres across one repeat of the noise that lie_on is given

// For a surface whose shape, without its fine detail, has this normal.
Lie lie_on(vec3 normal, vec4 noise)
{
    const float SLIDES_AT = 0.2, HOLDS_AT = 0.7; // cosines of the slope: 78 and 46 degrees
    const float LUMPINESS = 0.25;                // how far the noise's slopes tilt the snow
    return Lie(ease(SLIDES_AT, HOLDS_AT, normal.y),
               normalize(normal - LUMPINESS * vec3(noise.x - 0.5, 0.0, noise.y - 0.5)), noise.a, 0.0);
}

// Snow lies on a crown in patches, and more on its upper boughs. `position` is in metres or, for a distant
// picture of one, in whatever keeps the patches larger than a pixel.
Lie lie_on_foliage(vec3 normal, vec3 position)
{
    const mat3 FOLDS = mat3(0.4, 1.3, 0.2, -0.7, 0.9, 0.5, 0.3, 0.4, -0.9); // three waves, in cycles a metre
    const float HOLD_BELOW = 0.45, HOLD_ABOVE = 0.85;                       // on the crown's underside, and on its top
    vec3 folds = abs(fract(position * FOLDS) - 0.5);
    float patchiness = 0.42 + 0.7 * (folds.x + folds.y + folds.z);
    return Lie(mix(HOLD_BELOW, HOLD_ABOVE, ease(-0.2, 0.8, normal.y)),
               normalize(normal + vec3(0.0, 0.6, 0.0)), patchiness, 0.0);
}

Surface wetted(Surface s, vec3 position, Lie lie, float wetness)
{
    const float PUDDLE_LEVEL = 0.47;                 // the height in the bumps that water reaches when all is soaked
    const float PUDDLE_EDGE = 0.015;                 // and the depth over which a puddle's edge fades
    const float DRAINS_AT = 0.975, POOLS_AT = 0.992; // cosines of the slope: 13 and 7 degrees
    const float WET_DARKENING = 0.5, PUDDLE_DARKENING = 0.35; // shares of a porous surface's colour
    const vec3 WET_LEAVES = vec3(0.48, 0.5, 0.43);
    const float WET_ROUGHNESS = FINE == 1 ? 0.39 : 0.45, PUDDLE_ROUGHNESS = 0.03;

    float porous = (1.0 - s.metallic) * ramp(0.2, 0.7, s.roughness);
    float puddle = ease(0.0, PUDDLE_EDGE, PUDDLE_LEVEL * wetness - lie.bumps) * ease(DRAINS_AT, POOLS_AT, lie.normal.y);
    // Light that the film sends back meets the surface again, which costs a white one little.
    float trapped = porous * (WET_DARKENING * wetness + PUDDLE_DARKENING * puddle);
    s.albedo *= (1.0 - trapped) / (1.0 - trapped * s.albedo);
    s.albedo *= mix(vec3(1.0), WET_LEAVES, wetness * step(0.01, s.translucency));
    s.translucency *= 1.0 - WET_DARKENING * wetness;
    float glossed = wetness * ramp(-0.6, 0.15, lie.normal.y) * step(s.translucency, 0.0); // a whole crown is not
    float pitted = FINE == 1 ? 0.2 * ramp(0.93, 1.0, s.roughness) : 0.0; // or wet rock would be like foil
    s.roughness = mix(s.roughness, min(s.roughness, WET_ROUGHNESS + pitted), glossed);
    float of_foliage = s.roughness < 0.42 ? 0.3 : 1.0; // but a leaf that was waxy is
    s.roughness = mix(s.roughness, of_foliage, wetness * step(0.01, s.translucency));
#if FINE
    // Round a puddle the ground is sodden, and only its highest grains break the film.
    const float SODDEN_WITHIN = 0.075, FILM_ROUGHNESS = 0.17;
    float sodden = square(ramp(-SODDEN_WITHIN, 0.0, PUDDLE_LEVEL * wetness - lie.bumps)) * wetness * porous *
                   ease(DRAINS_AT - 0.03, POOLS_AT, lie.normal.y);
    s.albedo *= 1.0 - 0.3 * sodden;
    s.roughness = mix(s.roughness, FILM_ROUGHNESS, sodden);
    s.normal = normalize(mix(s.normal, lie.normal, 0.7 * sodden));
#endif
    s.roughness = mix(s.roughness, PUDDLE_ROUGHNESS, puddle);
    vec2 rings = rain_rings(position.xz, distance(position, u_eye));
    s.normal = normalize(mix(s.normal, vec3(rings.x, 1.0, rings.y), puddle));
    return s;
}

Surface snowed(Surface s, Lie lie, float cover)
{
    const float EDGE = 0.12;                    // the depth, in units of the bumps, over which a patch fades in
    const float ONSET = 8.0;                    // the first dusting is complete at a cover of 1 / this
    const float ON_FOLIAGE = 0.7, FROST = 0.04; // how white a patch gets there, and all the rest
    const float OPACITY = 0.6; // to light from behind a leaf
    const float BOUNCE = 0.5;  // the share of the occlusion that light off the snow makes up for
    const float MOST_ON_FOLIAGE = 0.8; // of the cover: beyond that it slides off, and undersides stay dark

    cover = s.translucency > 0.0 ? min(cover, MOST_ON_FOLIAGE) : cover;
    // Snow shows where more has fallen than it takes to bury the bumps, which count for less as it deepens.
    float fallen = lie.hold * (0.25 + cover) * min(ONSET * cover, 1.0);
    float snow = ease(0.0, EDGE, fallen - EDGE - 0.9 * lie.bumps * (1.1 - 0.3 * cover));
    snow = s.translucency > 0.0 ? ON_FOLIAGE * snow * snow + FROST * cover : snow; // needles show through it
    s.albedo = mix(s.albedo, SNOW_COLOR, snow);
    s.normal = normalize(mix(s.normal, lie.normal, snow));
    s.roughness = mix(s.roughness, SNOW_ROUGHNESS, snow);
    s.metallic *= 1.0 - snow;
    s.coat *= 1.0 - snow;
    s.emissive *= 1.0 - snow;
    s.translucency *= 1.0 - OPACITY * snow;
    s.occlusion = mix(s.occlusion, 1.0, BOUNCE * snow);
    return s;
}

// The share of old marks in the snow that a fresh fall leaves to be seen.
float unburied() { return 1.0 - 0.75 * ramp(0.5, 1.0, u_snow_cover); }

// Snow that has been shovelled or kicked lies in clods of all sizes. `blur` is log2 of the metres that a pixel covers.
Surface clodded(Surface s, vec3 position, float blur, float amount)
{
    const float SIZE = 2.3, STEEPNESS = 1.3; // the first in metres across one repeat
    const vec3 CREVICES = vec3(1.0, 0.9, 0.7);
    vec4 clods = amount * unburied() * pebbles_at(position.xz, SIZE, blur);
    s.normal = normalize(s.normal - STEEPNESS * vec3(clods.x, 0.0, clods.y));
    s.albedo *= 1.0 + CREVICES * min(clods.z, 0.02);
    return s;
}

// Snow that has a shape of its own. Where it is steep, `crumbled` from 0 to 1 breaks it into clods.
Surface heaped_snow(vec3 position, vec3 normal, vec4 noise, float crumbled)
{
    const float LUMPINESS = FINE == 1 ? 0.75 : 0.5, GRAIN_SIZE = 2.3; // how far the noise tilts it; and metres across one repeat
#if FINE && defined(FRAGMENT)
    const vec2 SCOURS = vec2(17.0, 11.3); // and of the hollows that the wind makes
    noise += texture(noise_map, position.xz / GRAIN_SIZE) - 0.5;
    noise += vec4(0.8, 0.8, 0.9, 0.0) * (texture(noise_map, position.xz / SCOURS) - 0.5);
#endif
    normal = normalize(normal - LUMPINESS * vec3(noise.x - 0.5, 0.0, noise.y - 0.5));
    Surface s = plain_surface(SNOW_COLOR, normal, SNOW_ROUGHNESS);
    s.occlusion = shelter_at(position).occlusion;
#if FINE
    const float HOLLOWS = 0.45; // or in shade it would be one flat colour
    float open = (1.0 + HOLLOWS * min(noise.z - 0.55, 0.0)) * mix(0.8, 1.0, square(saturate(normal.y)));
    s.occlusion *= mix(1.0, open, unburied());
    s = clodded(s, position, blur_of(position - u_eye, normal), crumbled * ramp(0.3, 0.55, noise.a));
#endif
    return s;
}

Surface weathered(Surface s, vec3 position, Lie lie)
{
    Shelter shelter = shelter_at(position);
    float outdoors = s.unlit ? 0.0 : step(u_water_level, position.y);
    // A crown would shelter all of itself but the tip.
    float open = outdoors * max(shelter.open, step(0.01, s.translucency));
#if WET
    const float DRIVEN_IN = 1.4; // metres under eaves
    float driven = outdoors * ramp(0.5, 0.2, abs(lie.normal.y)) * shelter_at(position + DRIVEN_IN * lie.normal).open;
    s = wetted(s, position, lie, u_wetness * max(open, driven));
#endif
#if SNOW_COVER
    float cover = max(snow_cover_at(position.y), lie.lasting) * open;
#if defined(LASTING_SNOW)
    const float BLOWN_IN = 0.75; // the share of a whole winter's snow that gets under trees and eaves
    cover = max(cover, BLOWN_IN * winter_at(position.y) * step(u_water_level, position.y));
    const float RIME = 0.03; // the share of white that what stays bare takes on, away from the water
    s.albedo = mix(s.albedo, SNOW_COLOR, RIME * winter_at(position.y) * ramp(1.0, 3.0, position.y - u_water_level));
#endif
    s = snowed(s, lie, cover);
#elif defined(LASTING_SNOW) && LAND
    s = snowed(s, lie, lie.lasting * open);
#endif
#if defined(FRAGMENT) && !defined(LASTING_SNOW) && (FINE || defined(UNDER_EAVES))
    // Eaves hide the sky from the top of a wall.
    const float EAVES = 0.72, EAVES_GRIME = 0.22;
    float eaves = ramp(-0.02, 0.1, shelter.headroom) * square(ramp(2.5, 0.55, shelter.headroom)) * step(s.translucency, 0.0) *
                  ramp(0.5, 0.2, lie.normal.y);
    s.occlusion *= 1.0 - EAVES * eaves;
    s.albedo *= s.unlit ? 1.0 : 1.0 - EAVES_GRIME * eaves;
#endif
    s.occlusion *= shelter.occlusion * past_walker(position);
    return s;
}
