// The ground's surface: sand, soil, grass and rock by height and slope, under the weather's snow and puddles.

#define LASTING_SNOW
#include "common/canvas.glsl"
#include "land/asphalt.glsl"
#include "land/color.glsl"
#include "land/gravel.glsl"
#include "land/shore.glsl"
#include "land/snow.glsl"
#include "land/traffic.glsl"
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

// Against the bumps: how much later puddles come. Turf drains, and a lane's lie in its ruts.
float drainage(Ground ground, Cover cover, Ruts ruts, float height, float asphalt)
{
    const float TURF = 0.2, BANKS = FINE == 1 ? 0.16 : 0.0, RUTS = 0.44;
    return u_wetness * (TURF * cover.grass * (1.0 - snow_cover_at(height)) +
                        (BANKS - RUTS * mix(1.0, 0.55, asphalt) * ruts.depth) * ground.worn);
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

// Wet turf is too broken to have any gloss, and from afar so is all ground. A slope holds no film.
Surface dulled(Surface s, Detail detail, Cover cover, Ruts ruts, float height, float rise)
{
    float turf = cover.grass * (1.0 - cover.rock) * (1.0 - snow_cover_at(height));
    float broken = max(ramp(-2.5, 0.0, detail.blur), turf);
    s.roughness = mix(s.roughness, max(s.roughness, mix(DRY_ROUGHNESS, 1.0, turf)), broken);
    float drained = u_wetness * ramp(-5.5, -4.0, detail.blur) * ramp(0.98, 0.9, rise) * (1.0 - snow_cover_at(height));
    s.roughness = mix(s.roughness, 1.0, drained);
    s.albedo *= 1.0 - 0.55 * drained * (1.0 - turf) * ramp(0.5, -1.0, detail.blur); // as dark as the rocks beside it
    s.albedo *= 1.0 + 0.3 * turf * u_wetness; // and darkens no more than its blades
#if FINE && WET
    // So is gravel, beside the film of water in its ruts.
    const vec3 MUD = vec3(0.3, 0.32, 0.35); // a tint
    float sodden = ramp(0.25, 0.38, s.roughness) * ramp(0.6, 0.4, s.roughness) * cover.soil * (1.0 - cover.rock);
    float film = ramp(0.1, 0.5, ruts.depth + 2.5 * (detail.fine - 0.5) + 1.5 * detail.gravel.w + detail.specks.w);
    s.roughness = mix(s.roughness, mix(0.92, 0.2, film), sodden);
    s.normal = normalize(mix(s.normal, vec3(0.0, 1.0, 0.0), 0.5 * film * sodden * ruts.driven));
    float verge = ramp(0.1, 0.75, u_wetness) * ramp(-1.8, -1.0, ruts.inset) * cover.soil * ramp(1.0, 0.85, turf) *
                  (1.0 - snow_cover_at(height));
    s.albedo *= mix(vec3(1.0), MUD, max(sodden, verge));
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
    const float ROLLED = 0.5;                                 // the share of snow's relief that wheels press out
    const float CAMBER = 0.06;                                // and how much later one comes on asphalt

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
#if FINE
    const float WASHED = 2.4; // times as high, on the points of a steep shore that the sea gets at, seen from afar
    float exposed = ramp(0.4, 0.62, detail.broad + 0.4 * (detail.fine - 0.5)) * ramp(30.0, 60.0, range_of(offset));
    strip /= mix(1.0, WASHED, exposed * ramp(0.99, 0.95, ground.normal.y));
#endif
    Lie lie = lie_on_ground(ground, detail, bumps, position.y, strip);
    lie.hold *= 1.0 - scoured(ground, detail, position, scrub);
    lie.hold *= 1.0 - asphalt * cleared(detail, ruts);
    lie.normal = ASPHALT == 1 ? normalize(mix(lie.normal, surface.normal, asphalt * u_wetness)) : lie.normal;
    lie.bumps += drainage(ground, cover, ruts, position.y, asphalt);
    lie.bumps += u_wetness * mix(SHORE_STONES * ground.worn * (detail.gravel.w + detail.specks.w), CAMBER, asphalt);
    lie = carved(lie, position, detail, surface.occlusion);
    lie.normal = FINE == 1 ? normalize(mix(lie.normal, ground.normal, ROLLED * ruts.driven)) : lie.normal;
    surface.albedo = wintry(surface.albedo, ground, detail, cover, position);
    cover.soil *= 1.0 - asphalt;
    surface = dulled(weathered(surface, position, lie), detail, cover, ruts, position.y, ground.normal.y);
    surface = filmed(surface, ground, detail, ruts, -direction_of(offset).y, asphalt);
    surface = travelled(surface, ground, detail, cover, ruts, offset, asphalt);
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
