// Marches the clouds into a map of the whole sky, as seen from the origin, and into a map of their shadows.
// Live frames march a band of the next map each while the last two cross-fade. The maps hold amounts of light
// and not colours, so colour and exposure never lag. Writes BLOCK_CLOUDS and the SLOT_CLOUD textures.
#include <stdlib.h>
#include <string.h>

#include "base/noise.h"
#include "render/pass.h"
#include "render/sky/cloud_noise.h"

enum {
    MAP_ASPECT = 6,
    BANDS = 128,       // each a strip from the horizon to the zenith, so that all cost about the same
    HURRIED_BANDS = 9, // marched in each frame while the clouds or the light are changing fast
    SHADOW_SIZE = 256,
};

// A new map is begun once the newest is this far out, and hurried at ten times the angle.
static const float STALE_DRIFT = 30;   // metres
static const float STALE_LIGHT = 0.4F; // degrees

// All that a map depends on.
struct cloud_inputs {
    float cover, density, type, base, thickness, variety, steps;
    vec2s drift;
    vec3s light;
};

struct cloud_map {
    struct texture texture;
    struct cloud_inputs inputs;
};

struct clouds {
    struct texture shape, detail, weather, shadow, rough;
    struct cloud_inputs shadow_inputs;
    struct cloud_map older, newer;
    struct cloud_inputs next; // of the map that is being marched into `rough`
    int bands_done;           // of that; also how far `newer` has faded in
    bool fading;              // false while `newer` is the only finished map
    bool rested;              // in the last frame: the CPU marches in every second one
    struct buffer block;
};

static void upload_noise(struct gpu *gpu, struct texture *texture, int size, bool volume, uint8_t *texels)
{
    texture_ensure(gpu, texture,
                   (struct texture_desc){volume ? GL_TEXTURE_3D : GL_TEXTURE_2D, volume ? GL_R8 : GL_RGBA8,
                                         size, size, volume ? size : 1, FILTER_LINEAR, GL_REPEAT, GL_REPEAT});
    texture_upload(texture, 0, texels);
    free(texels);
}

static struct cloud_inputs inputs_of(const struct job *job)
{
    const struct sky *sky = &job->state->sky;
    return (struct cloud_inputs){
        .cover = job->daylight->clouds,
        .density = (float)sky->cloud_density,
        .type = (float)sky->cloud_type,
        .base = (float)sky->cloud_base,
        .thickness = (float)sky->cloud_thickness,
        .variety = hash_unit(hash32((uint32_t)job->state->clock.seed)),
        .steps = (float)job->tier->cloud_steps,
        .drift = {{(float)wrap(sky->cloud_offset[0], CLOUD_PERIOD),
                   (float)wrap(sky->cloud_offset[1], CLOUD_PERIOD)}},
        .light = job->daylight->key_direction,
    };
}

static bool same_layer(const struct cloud_inputs *a, const struct cloud_inputs *b)
{
    return a->cover == b->cover && a->density == b->density && a->type == b->type && a->base == b->base &&
           a->thickness == b->thickness && a->variety == b->variety;
}

static bool same_view(const struct cloud_inputs *a, const struct cloud_inputs *b)
{
    return same_layer(a, b) && a->steps == b->steps && glms_vec2_eqv(a->drift, b->drift) &&
           glms_vec3_eqv(a->light, b->light);
}

static vec2s drift_since(const struct cloud_inputs *now, const struct cloud_map *map)
{
    vec2s moved = glms_vec2_adds(glms_vec2_sub(now->drift, map->inputs.drift), CLOUD_PERIOD / 2);
    return glms_vec2_subs((vec2s){{(float)wrap(moved.x, CLOUD_PERIOD), (float)wrap(moved.y, CLOUD_PERIOD)}},
                          CLOUD_PERIOD / 2);
}

static void publish(const struct job *job, struct clouds *clouds, const struct cloud_inputs *inputs)
{
    const struct daylight *daylight = job->daylight;
    const struct cloud_map *older = clouds->fading ? &clouds->older : &clouds->newer;
    vec3s tint = color_to_linear(job->state->sky.cloud_color);
    struct cloud_constants constants = {
        .cloud_cover = inputs->cover,
        .cloud_density = inputs->density,
        .cloud_type = inputs->type,
        .cloud_base = inputs->base,
        .cloud_thickness = inputs->thickness,
        .cloud_variety = inputs->variety,
        .cloud_steps = inputs->steps,
        .cloud_drift = inputs->drift,
        .cloud_light = inputs->light,
        // The eye opens up under an overcast, and a sunlit gap would burn out.
        .cloud_key =
            glms_vec3_scale(glms_vec3_mul(daylight->key_color_high, tint), 1 - 0.6F * daylight->overcast),
        .cloud_ambient = glms_vec3_mul(daylight->cloud_ambient, tint),
        .cloud_fade = (float)clouds->bands_done / BANDS,
        .older_drift = drift_since(inputs, older),
        .newer_drift = drift_since(inputs, &clouds->newer),
        .strike = daylight->strike.ground,
    };
    gpu_constants(job->gpu, BLOCK_CLOUDS, &clouds->block, &constants, sizeof constants);
    gpu_bind(SLOT_CLOUDS_OLDER, &older->texture);
    gpu_bind(SLOT_CLOUDS_NEWER, &clouds->newer.texture);
}

static void march(const struct job *job, struct clouds *clouds, int first_band, int bands)
{
    struct gpu *gpu = job->gpu;
    int width = job->tier->cloud_map_width;
    int band_width = width / BANDS;
    struct texture_desc desc = {.format = GL_RGBA16F, width, width / MAP_ASPECT / 2 * 2, .wrap_x = GL_REPEAT};
    texture_ensure(gpu, &clouds->rough, desc);
    publish(job, clouds, &clouds->next);
    gpu_target(gpu, (struct target){&clouds->rough, .scissor = {first_band * band_width, 0,
                                                                bands * band_width, desc.height}});
    gpu_use(gpu, (struct pipeline){"sky/cloud_map.prog"});
    gpu_fill(gpu);
}

static void finish_map(struct gpu *gpu, const struct clouds *clouds, struct cloud_map *map)
{
    struct texture_desc desc = clouds->rough.desc;
    map->inputs = clouds->next;
    texture_ensure(gpu, &map->texture, desc);
    gpu_target(gpu, (struct target){&map->texture});
    gpu_use(gpu, (struct pipeline){"sky/cloud_smooth.prog"});
    gpu_bind(0, &clouds->rough);
    GPU_SET(gpu, "texel", 1 / (float)desc.width, 1 / (float)desc.height);
    gpu_fill(gpu);
}

static bool march_at_once(const struct job *job, struct clouds *clouds, const struct cloud_inputs *inputs)
{
    bool stale = !clouds->newer.texture.id || !same_view(inputs, &clouds->newer.inputs);
    clouds->fading = false;
    clouds->bands_done = 0;
    clouds->next = *inputs;
    if (stale) {
        march(job, clouds, 0, BANDS);
        finish_map(job->gpu, clouds, &clouds->newer);
    }
    return stale;
}

static bool out_of_date(const struct cloud_inputs *now, const struct cloud_map *map, float light_degrees)
{
    return !same_layer(now, &map->inputs) ||
           glms_vec3_distance(now->light, map->inputs.light) > radians(light_degrees);
}

// After a jump that has hardly touched the clouds, a live frame can carry on with the maps that it has.
static bool will_do(const struct job *job, const struct clouds *clouds, const struct cloud_inputs *inputs)
{
    const struct cloud_map *shown = clouds->fading ? &clouds->older : &clouds->newer;
    return job->live && inputs->steps == shown->inputs.steps &&
           !out_of_date(inputs, shown, 4 * STALE_LIGHT) &&
           !out_of_date(inputs, &clouds->newer, 4 * STALE_LIGHT) &&
           glms_vec2_norm(drift_since(inputs, shown)) < 10 * STALE_DRIFT;
}

static bool march_a_band(const struct job *job, struct clouds *clouds, const struct cloud_inputs *inputs)
{
    if (clouds->bands_done == 0) {
        if (!clouds->fading && !out_of_date(inputs, &clouds->newer, STALE_LIGHT) &&
            glms_vec2_norm(drift_since(inputs, &clouds->newer)) < STALE_DRIFT)
            return false;
        clouds->next = *inputs;
    }
    const struct cloud_map *shown = clouds->fading ? &clouds->older : &clouds->newer;
    bool hurried = !job->gpu->software || out_of_date(inputs, shown, 10 * STALE_LIGHT);
    clouds->rested = !hurried && !clouds->rested;
    if (clouds->rested)
        return false;
    int bands = (int)glm_min(hurried ? HURRIED_BANDS : 1, (float)(BANDS - clouds->bands_done));
    march(job, clouds, clouds->bands_done, bands);
    clouds->bands_done += bands;
    if (clouds->bands_done == BANDS) {
        struct cloud_map spare = clouds->older;
        clouds->older = clouds->newer;
        clouds->newer = spare;
        finish_map(job->gpu, clouds, &clouds->newer);
        clouds->bands_done = 0;
        clouds->fading = !same_view(&clouds->older.inputs, &clouds->newer.inputs);
    }
    return true;
}

// The map covers the noise's whole period, so drifting only moves it.
static void cast_shadows(struct gpu *gpu, struct clouds *clouds, const struct cloud_inputs *inputs)
{
    bool fresh = texture_ensure(
        gpu, &clouds->shadow,
        (struct texture_desc){.format = GL_R32F, SHADOW_SIZE, SHADOW_SIZE, .wrap_x = GL_REPEAT, GL_REPEAT});
    if (fresh || !same_layer(inputs, &clouds->shadow_inputs)) {
        gpu_target(gpu, (struct target){&clouds->shadow});
        gpu_use(gpu, (struct pipeline){"sky/cloud_shadow.prog"});
        gpu_fill(gpu);
        clouds->shadow_inputs = *inputs;
    }
    gpu_bind(SLOT_CLOUD_SHADOW, &clouds->shadow);
}

static bool run(struct job *job, void *memory)
{
    struct clouds *clouds = memory;
    struct cloud_inputs inputs = inputs_of(job);
    if (inputs.cover == 0) {
        clouds->newer.inputs = inputs;
        publish(job, clouds, &inputs);
        return false;
    }
    if (!clouds->shape.id) {
        upload_noise(job->gpu, &clouds->shape, CLOUD_SHAPE_SIZE, true, cloud_noise_shape());
        upload_noise(job->gpu, &clouds->detail, CLOUD_DETAIL_SIZE, true, cloud_noise_detail());
        upload_noise(job->gpu, &clouds->weather, CLOUD_WEATHER_SIZE, false, cloud_noise_weather());
    }
    gpu_bind(SLOT_CLOUD_SHAPE, &clouds->shape);
    gpu_bind(SLOT_CLOUD_DETAIL, &clouds->detail);
    gpu_bind(SLOT_CLOUD_WEATHER, &clouds->weather);
    bool at_once = clouds->newer.inputs.cover == 0 || (job->jumped && !will_do(job, clouds, &inputs));
    bool marched = at_once ? march_at_once(job, clouds, &inputs) : march_a_band(job, clouds, &inputs);
    publish(job, clouds, &inputs);
    cast_shadows(job->gpu, clouds, &inputs);
    return marched;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct clouds *clouds = memory;
    struct texture *textures[] = {&clouds->shape,        &clouds->detail, &clouds->weather,
                                  &clouds->shadow,       &clouds->rough,  &clouds->older.texture,
                                  &clouds->newer.texture};
    for (size_t i = 0; i < COUNT_OF(textures); i++)
        texture_finish(gpu, textures[i]);
    buffer_finish(gpu, &clouds->block);
}

const struct pass clouds_pass = {"clouds", sizeof(struct clouds), .run = run, .finish = finish};
