// The ground's surface: sand, soil, grass and rock by height and slope, under the weather's snow and puddles.

#define LASTING_SNOW
#include "common/canvas.glsl"
#include "land/asphalt.glsl"
#include "land/color.glsl"
#include "land/gravel.glsl"
#include "land/shore.glsl"
#include "land/snow.glsl"
#include "land/tread.glsl"
#include "water/runoff.glsl"
#include "weather/marks.glsl"

const float DRY_ROUGHNESS = 0.88, DAMP_ROUGHNESS = 0.5;

// The slope to take from the ground's normal.
vec3 bumps_of(Detail detail, Cover cover)
{
    // How much of the noise's slopes each cover has.
    const float SOFT_CRAGS = 0.6, ROCK_CRAGS = 1.5;
    const float SAND_GRAIN = 0.8, SOIL_GRAIN = FINE == 1 ? 0.4 : 0.8, ROCK_GRAIN = 1.7, GRAVEL = 0.25, SPECKS = 0.45;
    const float FAR_GRAIN = 0.6; // the share of the rock's that is left from afar, where it would look like sponge
    float rock_grain = ROCK_GRAIN * mix(1.0, FAR_GRAIN, ramp(-1.5, 0.5, detail.blur));
    return detail.crags.xyz * mix(SOFT_CRAGS, ROCK_CRAGS, cover.rock) +
           detail.grain.xyz * mix(mix(SAND_GRAIN, SOIL_GRAIN, cover.soil), rock_grain, cover.rock) +
           detail.gravel.xyz * GRAVEL + detail.specks.xyz * SPECKS;
}

// Feet churn a path, and stray from it in snow. Dry sand keeps old prints as dimples.
float tread_on(Ground ground, Detail detail, Cover cover, vec3 position)
{
    const float IN_MUD = 0.3, IN_SAND = 0.8;
    float snow = snow_cover_at(position.y), above_water = position.y - u_water_level;
    float path = ramp(0.0, 0.5, ground.worn * (0.6 + 3.0 * (detail.fine - 0.4))) *
                 mix(IN_MUD * cover.soil, unburied(), snow);
    float sand = (1.0 - cover.soil) * (1.0 - snow) * ramp(0.18, 0.3, luminance(sand_color)) * ramp(0.25, 0.55, above_water) *
                 ramp(0.3, 0.55, detail.fine);
    return max(path, IN_SAND * sand) * (1.0 - cover.rock);
}

// Near a lane, people and dogs have crossed the snow. Their trails are the contours of smooth noise.
float trails_at(vec3 position, Detail detail, Ruts ruts)
{
    const float SIZE = 310.0, APART = 0.085, HALF_WIDTH = 0.3; // metres across one repeat; in the noise; and metres
    vec2 place = position.xz / SIZE;
    float level = textureLod(noise_map, place, 3.0).a;
    vec2 slope = vec2(textureLod(noise_map, place + vec2(0.5 / SIZE, 0.0), 3.0).a,
                      textureLod(noise_map, place + vec2(0.0, 0.5 / SIZE), 3.0).a) - level;
    float aside = 0.5 * APART * abs(fract(level / APART) - 0.5) / (length(slope) + 1e-5);
    return ruts.homely * snow_cover_at(position.y) * unburied() * (1.0 - detail.steep) *
           ramp(1.6 * HALF_WIDTH, 0.5 * HALF_WIDTH, abs(aside + 1.2 * (detail.fine - 0.5)));
}

// Stones lie in patches on soil, and all over a dark shore. Pale sand has a few.
float gravel_on(Detail detail, Cover cover)
{
    float on_sand = mix(0.16, 1.0, shingle_share());
    float on_soil = mix(0.25, 0.8, ramp(0.42, 0.6, detail.fine));
    return mix(on_sand, on_soil, cover.soil) * (1.0 - cover.grass) * (1.0 - detail.steep);
}

vec3 speckled(vec3 albedo, Detail detail, Cover cover)
{
    const float ON_SAND = 0.75, ON_TURF = 1.9, ON_ROCK = 0.5; // how far specks change the colour
    float strength = mix(mix(ON_SAND, ON_TURF - farness(detail), cover.soil), ON_ROCK, cover.rock);
    return albedo * (1.0 + max(detail.specks.w, -0.22) * strength);
}

// Wheels pack snow into grey ice, and press the stones of a road into its soil. Water lies level in their tracks.
Surface rutted(Surface s, Ruts ruts, float worn)
{
    const float PACKED = 0.2, SCORED = 0.75; // how far each changes the colour
    worn *= ramp(0.1, 0.3, s.roughness);
    s.albedo *= 1.0 + worn * (SCORED * ruts.scores - PACKED * ruts.depth);
    s.normal = normalize(s.normal - worn * vec3(ruts.slope.x, 0.0, ruts.slope.y));
    return s;
}

// Against the bumps: how much later puddles come. Turf drains, and a lane's lie in its ruts.
float drainage(Ground ground, Cover cover, Ruts ruts, float height, float asphalt)
{
    const float TURF = 0.2, BANKS = FINE == 1 ? 0.16 : 0.0, RUTS = 0.44;
    return u_wetness * (TURF * cover.grass * (1.0 - snow_cover_at(height)) + 
                        (BANKS - RUTS * mix(1.0, 0.55, asphalt) * ruts.depth) * ground.worn);
}

// The share of the snow on asphalt that wheels have worn away.
float cleared(Detail detail, Ruts ruts)
{
    float wear = 0.62 * ruts.depth + 0.2 * ruts.driven + 1.1 * (ruts.scores + detail.fine - 0.5) + 0.7 * detail.specks.w;
    return FINE == 1 ? unburied() * ramp(0.3, 0.85, wear) : -0.2;
}

// The tide and the spray darken the shore. `shore` is metres over the water.
float damp_at(float shore)
{
    const float DRY_ABOVE = 0.6, DAMP_BELOW = 0.25, SWASH = 0.6; // metres; the last is added in a gale
    const float LAST_WAVE = 0.4;                                 // which has left a sharp line
    float height = shore - SWASH * ramp(10.0, 20.0, length(u_wind));
    float damp = ease(DRY_ABOVE, DAMP_BELOW, height);
    return (FINE == 1 ? mix(damp, ramp(LAST_WAVE + 0.02, LAST_WAVE, height), 0.65) : damp) * ease(-1.0, 0.0, shore);
}

// Wet turf is too broken to have any gloss, and from afar so is all ground.
Surface dulled(Surface s, Detail detail, Cover cover, Ruts ruts, float height)
{
    float turf = cover.grass * (1.0 - cover.rock) * (1.0 - snow_cover_at(height));
    float broken = max(ramp(-2.5, 0.0, detail.blur), turf);
    s.roughness = mix(s.roughness, max(s.roughness, mix(DRY_ROUGHNESS, 1.0, turf)), broken);
    s.albedo *= 1.0 + 0.3 * turf * u_wetness; // and darkens no more than its blades
#if FINE && WET
    // So is gravel, beside the film of water in its ruts.
    const vec3 MUD = vec3(0.4, 0.36, 0.31); // a tint
    float sodden = ramp(0.25, 0.38, s.roughness) * ramp(0.6, 0.4, s.roughness) * cover.soil * (1.0 - cover.rock);
    float film = ramp(0.1, 0.5, ruts.depth + 2.5 * (detail.fine - 0.5) + 1.5 * detail.gravel.w + detail.specks.w);
    s.roughness = mix(s.roughness, mix(0.92, 0.2, film), sodden);
    s.normal = normalize(mix(s.normal, vec3(0.0, 1.0, 0.0), 0.5 * film * sodden * ruts.driven));
    float verge = u_wetness * ramp(-1.2, -0.5, ruts.inset) * cover.soil * (1.0 - turf) * (1.0 - snow_cover_at(height));
    s.albedo *= mix(vec3(1.0), MUD, max(sodden, verge));
#endif
    return s;
}

// The marks of traffic that only snow takes.
Surface packed_down(Surface s, Ground ground, Detail detail, Ruts ruts, vec3 position, float trail)
{
    // Wheels throw crumbs of snow aside, and grit is strewn on what they pack.
    const vec3 GRIT = vec3(0.42, 0.36, 0.3);
    float snow = step(0.1, snow_cover_at(position.y)) * ramp(0.3, 0.5, s.albedo.b) * ramp(0.0, 0.4, ground.worn);
    s = clodded(s, position, detail.blur, 0.7 * snow * (1.0 - 0.8 * ruts.depth));
    float grit = ramp(0.12, 0.35, detail.specks.w + 0.5 * (detail.fine - 0.5));
    s.albedo *= mix(vec3(1.0), GRIT, snow * unburied() * ground.worn * grit);
    // Tyres grind it in, and leave all of a lane greyer and browner than the fields.
    const vec3 SOILED = vec3(0.8, 0.71, 0.6);
    s.albedo *= mix(vec3(1.0), SOILED, snow * unburied() * ruts.driven * saturate(0.8 + 2.0 * (detail.fine - 0.5)));
    // Where most have run, it is polished into dark ice with ragged edges.
    const vec3 ICE = vec3(0.5, 0.49, 0.5);
    float polish = 0.5 * ruts.depth + 1.3 * ruts.scores + 0.9 * detail.specks.w + 1.2 * (detail.fine - 0.5);
    float ice = snow * unburied() * ground.worn * ramp(0.42, 0.52, polish);
    s.albedo *= mix(vec3(1.0), ICE, ice);
    s.roughness = mix(s.roughness, 0.45, ice);
    // From afar single prints are lost, and what shows is their shade.
    const vec3 TRODDEN = vec3(0.56, 0.6, 0.66);
    float prints = ramp(-5.0, -3.0, detail.blur) * saturate(0.7 + 2.5 * detail.specks.w);
    s.albedo *= mix(vec3(1.0), TRODDEN, prints * max(trail, 0.75 * snow * unburied() * ground.worn));
    return s;
}

// What feet and wheels do to a surface that has had its weather.
Surface travelled(Surface s, Ground ground, Detail detail, Cover cover, Ruts ruts, vec3 offset)
{
    const float DARKENING = 0.08, FOOTPRINTS = 0.5; // of trodden snow: evenly, and by the grain
    vec3 position = u_eye + offset;
    float grain = detail.grain.w + 0.8 * detail.specks.w;
    s.albedo *= 1.0 - ground.worn * snow_cover_at(position.y) * (DARKENING - FOOTPRINTS * grain);
#if FINE
    float trail = SNOW_COVER == 1 ? min(2.0 * trails_at(position, detail, ruts), 1.0) * (1.0 - ground.worn) : 0.0;
    float tread = max(tread_on(ground, detail, cover, position) * (1.0 - 0.8 * ruts.depth), trail);
    s = rutted(trodden(s, position, direction_of(offset), detail.blur, tread), ruts, ground.worn * unburied());
#if SNOW_COVER
    s = packed_down(s, ground, detail, ruts, position, trail);
#endif
#endif
    return s;
}

Surface shaped_surface(vec3 offset)
{
    const float SHORE_GRAIN = 0.8;     // metres by which the grain moves the shore's damp
    const float DAMP_DARKENING = 0.52; // the share of its colour that it loses
    const vec3 SODDEN = vec3(0.8, 0.72, 0.6); // a tint, where it is out of the water
    const float GULLY_OCCLUSION = 0.45, CRAG_OCCLUSION = FINE == 1 ? 1.3 : 0.5; // shares of the sky that are hidden
    const float SHORE_STONES = 0.09;                          // how far grit breaks up a puddle's edge

    vec3 position = u_eye + offset;
    Ground ground = ground_at(position.xz);
    Detail detail = detail_at(position, offset, ground);
    Ruts ruts = ruts_at(position.xz, detail.blur);
    ground.worn *= left_bare(ruts, detail.fine - 0.5);
    Cover cover = cover_at(ground, position.y, detail.broad - 0.5, detail.fine - 0.5 + detail.crags.w);
    float shelving = mix(0.25, 1.0, ramp(0.997, 0.97, ground.normal.y)); // or a flat beach would be damp in patches
    float shore = position.y - u_water_level + SHORE_GRAIN * shelving * (0.3 * detail.grain.w + detail.fine - 0.56);
    float damp = damp_at(shore);
    Scrub scrub = scrub_at(ground, detail, offset);

    vec3 albedo = dry_color(ground, detail, cover, position) * (1.0 - DAMP_DARKENING * damp);
    albedo *= FINE == 1 ? mix(vec3(1.0), SODDEN, damp * ramp(0.0, 0.12, shore)) : vec3(1.0);
    vec3 bumps = bumps_of(detail, cover);
    float roughness = mix(mix(DRY_ROUGHNESS, 1.0, cover.grass * (1.0 - cover.rock)), DAMP_ROUGHNESS, damp);
    Surface surface = plain_surface(albedo, normalize(ground.normal - bumps), roughness);
    surface.occlusion = saturate(1.0 - GULLY_OCCLUSION * max(ground.hollow, 0.0) +
                                 CRAG_OCCLUSION * min(detail.crags.w, 0.0) * cover.rock);
#if FINE
    surface.albedo = speckled(surface.albedo, detail, cover);
    surface = gravelled(surface, position, detail.blur, gravel_on(detail, cover) * (1.0 - 0.85 * ruts.depth));
    surface = bouldered(surface, ground, detail, cover, position);
    surface = scrubbed(surface, scrub);
#endif
    float asphalt = asphalt_share(ground, detail, ruts);
    surface = paved(surface, ground, detail, ruts, position.y, asphalt);
    // From afar the bare strip under the snow is kept over a pixel wide, or it would be a dashed line.
    float rise = pixel_span(range_of(offset)) * saturate(2.0 * length(ground.normal.xz)); // metres in a pixel
    float strip = shore / max(rise * max(3.0 + 16.0 * (detail.broad - 0.5) + 6.0 * (detail.fine - 0.5), 1.2), 1.0);
    Lie lie = lie_on_ground(ground, detail, bumps, position.y, strip);
    lie.hold *= 1.0 - scoured(ground, detail, position, scrub);
    lie.hold *= 1.0 - asphalt * cleared(detail, ruts);
    lie.normal = ASPHALT == 1 ? normalize(mix(lie.normal, surface.normal, asphalt * u_wetness)) : lie.normal;
    lie.bumps += drainage(ground, cover, ruts, position.y, asphalt);
    lie.bumps += SHORE_STONES * u_wetness * ground.worn * (detail.gravel.w + detail.specks.w);
    lie = carved(lie, position, detail, surface.occlusion);
    surface.albedo = wintry(surface.albedo, ground, detail, cover, position);
    cover.soil *= 1.0 - asphalt;
    surface = filmed(dulled(weathered(surface, position, lie), detail, cover, ruts, position.y), detail, ruts, asphalt);
    ground.worn *= 1.0 - asphalt * ramp(0.3, 0.15, surface.albedo.b); // nothing leaves a mark on it
    surface = travelled(surface, ground, detail, cover, ruts, offset);
#if ASPHALT && SNOW_COVER && !FINE
    const vec3 DRIVEN = vec3(0.42, 0.38, 0.33); // a tint, in place of ruts
    surface.albedo *= mix(vec3(1.0), DRIVEN, asphalt * unburied() * snow_cover_at(position.y) * (1.25 - 0.8 * detail.fine));
#endif
    surface = streaming(surface, position, detail.blur, detail.grain.w, cover.rock);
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
