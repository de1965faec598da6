// Hands the moment's light and weather to the shaders, and compiles out what the scene does not have.
// Writes BLOCK_WORLD.
#include "render/sky/cloud_layer.h"
#include "world/stage/walker.h"

static const float SUN_WIDTH = 0.0093F; // radians
static const float SHORE_SHARE = 0.45F; // of the ground that lights things from below
static const float NO_WATER = -1e6F;

static vec3s ground_albedo(const struct job *job)
{
    const struct terrain *terrain = &job->state->terrain;
    vec3s bare = color_to_linear(terrain->kind == TERRAIN_FLAT ? terrain->color : terrain->grass);
    if (terrain->kind == TERRAIN_SHAPED && job->state->water.enabled)
        bare = glms_vec3_lerp(bare, color_to_linear(terrain->sand), SHORE_SHARE);
    return glms_vec3_lerp(bare, vec3_of(0.62F, 0.64F, 0.68F), job_snow_cover(job, job->daylight->fog_floor));
}

static struct world_constants gather(const struct job *job)
{
    const struct state *state = job->state;
    const struct weather *weather = &state->weather;
    const struct daylight *daylight = job->daylight;
    vec3s wind = glms_vec3_scale(direction_of(weather->wind_direction, 0), -(float)weather->wind_speed);
    vec3s sunward = direction_of(daylight->almanac.sun.azimuth, 0);
    float shadow_height = (float)state->sky.cloud_base; // at which their map is
    vec2s lean = cloud_shadow_lean(daylight->key_direction);
    struct land_site site = job->grid ? job->grid->site : (struct land_site){.scale = 1, .warp = 1};
    struct belt winter = season_snow_belt(&daylight->season);
    return (struct world_constants){
        .key_direction = daylight->key_direction,
        .key_width = SUN_WIDTH * (2 + 8 * daylight->overcast), // the bright sky round the disc widens it
        .key_color = glms_vec3_scale(daylight->key_color, daylight->fog_dimming),
        .key_color_high = daylight->key_color_high,
        .fog_floor = daylight->fog_floor,
        .cloud_shade_span = {{daylight->cloud_top,
                              daylight->clouds > 0 ? 1.4F / (daylight->cloud_top - shadow_height) : 0}},
        .sunward = {{sunward.x, sunward.z}},
        .fog_color = daylight->fog_color,
        .fog_key =
            glms_vec3_scale(daylight->key_color, (1 - daylight->overcast) * sqrtf(daylight->fog_dimming)),
        .fog_density = daylight->fog_density,
        .fog_thinning = 1 / daylight->fog_height,
        .skybox_tint = daylight->skybox_tint,
        .skybox_turn = (float)radians(state->sky.skybox_rotation),
        .ground_albedo = ground_albedo(job),
        .cloud_shadow_lean = lean,
        .cloud_shadow_origin =
            {{(float)wrap(lean.x * shadow_height - state->sky.cloud_offset[0], CLOUD_PERIOD),
              (float)wrap(lean.y * shadow_height - state->sky.cloud_offset[1], CLOUD_PERIOD)}},
        .wind = {{wind.x, wind.z}},
        .wind_offset = {{(float)wrap(weather->wind_offset[0], WIND_PERIOD),
                         (float)wrap(weather->wind_offset[1], WIND_PERIOD)}},
        .seconds = (float)wrap(state->clock.seconds, TIME_PERIOD),
        .snow_cover = (float)weather->snow_cover,
        .winter = {{winter.start, 1 / winter.span, WINTER_COVER}},
        .aurora = copysignf(daylight->aurora, (float)state->time.latitude),
        .walker = walker_is_shown(state) ? vec3_from_doubles(state->walker.position) : vec3_of(0, 0, 0),
        .surf = job_surf(job),
        .wetness = (float)weather->wetness,
        .rain = (float)weather->rain,
        .flash = daylight->strike.flash * mix(0.25F, 0.6F, daylight->night),
        .land_center = site.center,
        .land_warp = {{1 / site.scale, 0.5F / site.warp}},
        .water_level = state->water.enabled ? (float)state->water.level : NO_WATER,
    };
}

static bool run(struct job *job, void *memory)
{
    const struct state *state = job->state;
    struct world_constants constants = gather(job);
    gpu_constants(job->gpu, BLOCK_WORLD, memory, &constants, sizeof constants);

    bool shadowed = job_shadows(job) != SHADOWS_OFF;
    gpu_option(job->gpu, "PHONG", state->render.shading == SHADING_PHONG);
    gpu_option(job->gpu, "LAND_SHADOW", job->stage->land && shadowed);
    gpu_option(job->gpu, "CLOUDS", job->daylight->clouds > 0);
    gpu_option(job->gpu, "CLOUD_SHADOW", job->daylight->clouds > 0);
    gpu_option(job->gpu, "FOG", job->daylight->fog_density > 0);
    gpu_option(job->gpu, "SKYBOX", 0);
    gpu_option(job->gpu, "SNOW_COVER",
               !job->surfaces_only && (state->weather.snow_cover > 0 || state->terrain.seasons));
    gpu_option(job->gpu, "WALKER", !job->surfaces_only && walker_is_shown(state));
    gpu_option(job->gpu, "AURORA", job->daylight->aurora > 0);
    gpu_option(job->gpu, "SURROUNDINGS", 0);
    gpu_option(job->gpu, "WET", !job->surfaces_only && state->weather.wetness > 0);
    gpu_option(job->gpu, "RUNOFF",
               constants.surf > 0 && !job->surfaces_only && job->tier->quality > QUALITY_LOW);
    gpu_option(job->gpu, "OVERHEAD", 0);
    gpu_option(job->gpu, "FINE", job->tier->quality > QUALITY_LOW);
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    buffer_finish(gpu, memory);
}

const struct pass globals_pass = {"prepare", sizeof(struct buffer), .run = run, .finish = finish};
