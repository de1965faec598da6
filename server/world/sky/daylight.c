#include "world/sky/daylight.h"

#include "base/noise.h"

static const float SUN_LUX = 128000; // above the air
static const float SKY_GAIN = 1.4F;  // for the damp air and bright ground that the model leaves out
static const float NOON_LUX = 100000;
static const float NOON_WHITE = 1.2F;
static const float DARKEST_LUX = 1.2F;  // the eye opens no further, so lamps look alike on any night
static const float ADAPTATION = 0.785F; // 1 would show every hour equally bright

// Brighter than nature's by about fifteen times, so that a street lamp and the moonlit snow fit one picture,
// and blue, as dim light looks to us.
static const vec3s FULL_MOON_LUX = {{3.2F, 4.7F, 8.0F}};
static const vec3s NIGHT_GLOW = {{0.27F, 0.44F, 0.88F}}; // candelas per square metre

static const double SUN_HANDOVER = -6; // elevation at which the key light passes to the moon
static const double STRIKE_INTERVAL = 2.5;

// A mean sky and key light, in candelas per square metre and lux.
struct sources {
    vec3s key, key_high, sky, glow;
};

// A camera's white balance takes some of the yellow from a low sun, but leaves a sunset its colour.
static vec3s balanced(vec3s key, double elevation)
{
    const float taken = 0.27F;
    return glms_vec3_lerp(key, glms_vec3_broadcast(luminance(key)),
                          taken * smoothstep(1.5F, 6, (float)elevation));
}

static struct sources find_sources(struct daylight *daylight, const struct atmosphere *atmosphere,
                                   const struct sky *sky)
{
    const struct almanac *almanac = &daylight->almanac;
    float moon = smoothstep(-7, -15, (float)almanac->sun.elevation) *
                 smoothstep(-1, 5, (float)almanac->moon.elevation) *
                 smoothstep(0, 0.1F, (float)almanac->moon_lit) * (0.35F + 0.65F * (float)almanac->moon_lit);
    struct sources sources = {.glow = glms_vec3_scale(NIGHT_GLOW, 1 + 0.35F * moon)};
    sources.sky = glms_vec3_muladds(daylight->sky.average, SKY_GAIN * SUN_LUX, sources.glow);

    if (almanac->sun.elevation < SUN_HANDOVER) {
        daylight->key_direction = direction_of(almanac->moon.azimuth, almanac->moon.elevation);
        sources.key = sources.key_high = glms_vec3_scale(FULL_MOON_LUX, moon);
        return sources;
    }
    double elevation = almanac->sun.elevation;
    daylight->key_direction = direction_of(almanac->sun.azimuth, elevation);
    // Refraction and the disc's width keep light coming for a degree after the geometric sunset.
    double cloud_middle = sky->cloud_base + sky->cloud_thickness / 2;
    float ground_share = smoothstep(-1, 1, (float)elevation);
    float cloud_share = smoothstep(-4, -0.5F, (float)elevation);
    sources.key = glms_vec3_scale(atmosphere_transmittance(atmosphere, 200, fmax(elevation, 0.6)),
                                  SUN_LUX * ground_share);
    sources.key_high =
        glms_vec3_scale(atmosphere_transmittance(atmosphere, cloud_middle, fmax(elevation, -0.4)),
                        SUN_LUX * cloud_share * cloud_share);
    sources.key = balanced(sources.key, elevation);
    sources.key_high = balanced(sources.key_high, elevation);
    return sources;
}

// Light that has come through a thick, white layer: even, and nearly without colour.
static vec3s diffused(vec3s sky, vec3s key, float key_height, float share)
{
    vec3s above = glms_vec3_muladds(key, glm_max(key_height, 0.04F) / GLM_PIf, sky);
    vec3s grey = glms_vec3_scale(vec3_of(0.84F, 1, 1.26F), luminance(above));
    return glms_vec3_scale(glms_vec3_lerp(above, grey, 0.65F), share);
}

static void find_fog(struct daylight *daylight, const struct weather *weather, float floor)
{
    // Visibility runs from 40 km down to 50 m, and is where contrast has fallen to 5 %.
    float fog = 3 / 40000.0F * (powf(800, (float)weather->fog) - 1);
    float falling = 0.7e-3F * powf((float)weather->rain, 1.5F) + 4e-3F * powf(daylight->snowfall, 3);
    daylight->fog_density = fog + falling;
    daylight->fog_height = mix(mix(330, 140, (float)weather->fog), 260, falling / (fog + falling + 1e-9F));
    daylight->fog_floor = floor;
    float slant =
        daylight->fog_density * daylight->fog_height / (glm_max(daylight->key_direction.y, 0) + 0.35F);
    daylight->fog_dimming = expf(-0.6F * slant); // droplets scatter much of it straight on
}

// Wet snow stays where it is.
static void find_snow(struct daylight *daylight, const struct weather *weather, struct altitudes altitudes)
{
    const float lifts_at = 7, blizzard_at = 19; // metres a second
    daylight->snowfall = (float)season_snowfall(&daylight->season, weather, altitudes.eye);
    daylight->snowy = smoothstep(0.4F, 0.8F, season_snow_cover(&daylight->season, weather, altitudes.floor));
    daylight->blowing =
        smoothstep(lifts_at, blizzard_at, (float)weather->wind_speed) *
        mix(0.35F * daylight->snowy * smoothstep(0.3F, 0, (float)weather->wetness), 1, daylight->snowfall);
}

// From their base to their usual tops. shaders/sky/cloud_field.glsl gives each column its own.
static float cloud_stature(const struct sky *sky)
{
    float type = (float)sky->cloud_type;
    return (float)sky->cloud_thickness * mix(0.2F, mix(0.55F, 0.9F, type), smoothstep(0, 0.5F, type));
}

// Each interval of the clock may hold a strike, which flickers through a few return strokes.
static struct strike find_strike(const struct state *state)
{
    double intervals = state->clock.seconds / STRIKE_INTERVAL;
    uint32_t random = hash_cell((int)wrap(floor(intervals), 0x1p30), 0, (uint32_t)state->clock.seed);
    struct strike strike = {.seed = random};
    bool happens = random_unit(&random) < state->weather.lightning;
    float age = (float)((intervals - floor(intervals) - 0.7 * random_unit(&random)) * STRIKE_INTERVAL);
    if (happens && age >= 0)
        strike.flash = smoothstep(0.6F, 0.1F, age) * (0.7F + 0.3F * cosf(age * 42));
    double bearing = 360 * random_unit(&random);
    strike.ground = glms_vec3_scale(direction_of(bearing, 0), mix(1200, 3200, random_unit(&random)));
    return strike;
}

static void finish_sky(struct daylight *daylight, vec3s glow, vec3s overcast)
{
    for (int row = 0; row < SKY_HEIGHT; row++) {
        float root = (float)row / (SKY_HEIGHT - 1);
        vec3s night = glms_vec3_scale(glow, mix(1.9F, 0.3F, root));
        float greyed = powf(daylight->overcast, 1 + 5 * root); // gaps overhead stay blue the longest
        for (int column = 0; column < SKY_WIDTH; column++) {
            vec4s *texel = &daylight->sky.radiance[row][column];
            vec3s clear = glms_vec3_muladds(glms_vec3(*texel), SKY_GAIN * SUN_LUX, night);
            clear.g = glm_min(clear.g,
                              (clear.r + clear.b) / 2); // damp air whitens the band where pure air is green
            vec3s grey = glms_vec3_scale(overcast, 0.85F);
            *texel = glms_vec4(glms_vec3_scale(glms_vec3_lerp(clear, grey, greyed), daylight->exposure), 1);
        }
    }
}

// Chooses the exposure, and applies it to every colour.
static void expose(struct daylight *daylight, struct sources sources, vec3s tint)
{
    float height = daylight->key_direction.y;
    vec3s overcast = diffused(sources.sky, sources.key_high, height,
                              mix(mix(0.5F, 0.2F, daylight->gloom), 1, daylight->night));
    vec3s sky = glms_vec3_lerp(sources.sky, glms_vec3_mul(overcast, tint), daylight->overcast);
    vec3s key = glms_vec3_scale(sources.key, 1 - daylight->overcast);
    // Walls and slopes face a low sun, so it counts for more than level ground would say.
    float lux = luminance(key) * (0.3F + 0.7F * saturate(height)) + GLM_PIf * luminance(sky) + DARKEST_LUX;
    // When the sky is the brightest thing in the picture, it and not the ground must be kept in range.
    float skylit = GLM_PIf * luminance(sky) / lux;
    float day = 1 - daylight->night;
    float stormy = daylight->gloom * daylight->overcast * mix(0.3F, 1, day);
    daylight->brightness =
        powf(lux / NOON_LUX, 1 - ADAPTATION) *
        mix(1, mix(0.52F, 0.8F, daylight->overcast), glm_max(skylit, daylight->overcast) * day) *
        mix(1, 0.76F, stormy) * mix(1, 0.9F, daylight->aurora);
    // A meter turns snow grey under a dull sky, and a photographer opens up for it.
    daylight->brightness *=
        mix(1, 1.3F, daylight->snowy * daylight->overcast * day * (1 - daylight->blowing));
    // Under a high sun it is the other way round: its shading would burn out.
    daylight->brightness *=
        mix(1, 0.72F, daylight->snowy * (1 - daylight->overcast) * day * smoothstep(0.1F, 0.22F, height));
    float exposure = daylight->exposure = GLM_PIf * NOON_WHITE * daylight->brightness / lux;

    daylight->key_color = glms_vec3_scale(sources.key, exposure);
    daylight->key_color_high = glms_vec3_scale(sources.key_high, exposure);
    daylight->sky.average = glms_vec3_scale(sky, exposure);
    vec3s fair = glms_vec3_muladds(sources.key_high, 0.035F * saturate(height + 0.1F), sources.sky);
    daylight->cloud_ambient = glms_vec3_scale(glms_vec3_lerp(fair, overcast, daylight->overcast), exposure);
    vec3s thick = diffused(sky, key, height, 0.85F);
    daylight->fog_color = glms_vec3_scale(glms_vec3_lerp(thick, sky, daylight->fog_dimming), exposure);
    vec3s dusk = glms_vec3_lerp(vec3_of(1, 1, 1), vec3_of(0.35F, 0.55F, 1), daylight->night);
    daylight->skybox_tint = glms_vec3_scale(dusk, glm_min(daylight->brightness * 1.15F, 1));
    finish_sky(daylight, sources.glow, glms_vec3_mul(overcast, tint));
}

void daylight_at(struct daylight *daylight, struct atmosphere *atmosphere, const struct state *state,
                 struct altitudes altitudes)
{
    const struct weather *weather = &state->weather;
    daylight->almanac = almanac_at(&state->time);
    daylight->season = season_of(state);
    find_snow(daylight, weather, altitudes);
    float sun = (float)daylight->almanac.sun.elevation;
    daylight->night = smoothstep(-3, -12, sun);
    daylight->lamps = smoothstep(1, -2, sun);
    daylight->clouds = state->sky.skybox[0] ? 0 : (float)weather->clouds;
    float base = (float)state->sky.cloud_base;
    daylight->cloud_top = base + cloud_stature(&state->sky);
    daylight->aloft = smoothstep(mix(base, daylight->cloud_top, 0.35F), daylight->cloud_top, altitudes.eye);
    daylight->overcast = smoothstep(0.55F, 0.97F, daylight->clouds) * (1 - daylight->aloft);
    daylight->gloom = saturate((float)(state->sky.cloud_density - 0.5 + 0.9 * weather->rain +
                                       0.35 * daylight->snowfall + 0.5 * weather->lightning));
    daylight->strike = find_strike(state);
    daylight->aurora = state->sky.skybox[0]
                           ? 0
                           : (float)state->sky.aurora * smoothstep(-7, -14, sun) * (1 - daylight->overcast);

    atmosphere_sky(atmosphere, sun, 0, &daylight->sky);
    struct sources sources = find_sources(daylight, atmosphere, &state->sky);
    vec3s from_ground = daylight->sky.average;
    atmosphere_sky(atmosphere, sun, altitudes.eye, &daylight->sky);
    daylight->sky_thinning =
        glms_vec3_div(glms_vec3_muladds(daylight->sky.average, SKY_GAIN * SUN_LUX, sources.glow),
                      glms_vec3_muladds(from_ground, SKY_GAIN * SUN_LUX, sources.glow));
    find_fog(daylight, weather, altitudes.floor);
    expose(daylight, sources, color_to_linear(state->sky.cloud_color));
}
