// Marches the clouds into a map of the whole sky, as seen from near the camera. Live frames march a band of
// the next map each while the last two cross-fade. The maps hold amounts of light and not colours, so colour
// and exposure never lag. Writes BLOCK_CLOUDS, SLOT_CLOUDS_OLDER and SLOT_CLOUDS_NEWER.
#include "render/sky/cloud_layer.h"

enum {
    MAP_ASPECT = 6,
    BANDS = 128, // each a strip from the horizon to the zenith, so that all cost about the same
    SKETCH_SHRINKING = 4,
    HURRIED_BANDS = 9, // marched in each frame while the clouds or the light are changing fast
};

// A new map is begun once the newest is this far out, and hurried at ten times the angle.
static const float STALE_DRIFT = 30;   // metres
static const float STALE_LIGHT = 0.4F; // degrees

// Shares of the way up to the clouds: how far from its origin a map is hurried, and past which it is of no
// use.
static const float FAR_OFF = 0.35F, TOO_FAR_OFF = 1.5F;

struct cloud_map {
    struct texture texture;
    struct cloud_inputs inputs;
    bool sketch; // it is small, and stands in until a full one has been marched
};

struct clouds {
    struct texture rough;
    struct cloud_map older, newer;
    struct cloud_inputs next; // of the map that is being marched into `rough`
    int bands_done;           // of that; also how far `newer` has faded in
    bool fading;              // false while `newer` is the only finished map
    bool rested;              // in the last frame: the CPU marches in every second one
    struct buffer block;
};

// An eye among the clouds or above them still needs a map, for the light and the reflections under them.
static vec3s eye_of(const struct job *job)
{
    vec3s eye = job->eye->focus;
    eye.y = glm_min(eye.y, cloud_near_height(job));
    return eye;
}

static double pixels_in_a_radian(const struct camera *camera, int width, int height)
{
    return camera->projection == PROJECTION_ORTHOGRAPHIC ? INFINITY
                                                         : optics_of(camera, width, height).focal[1];
}

// A small picture is mostly the work of this map, and shows nothing of one that is finer than its own pixels.
// Live views share theirs.
static int width_for(const struct job *job)
{
    double finest = pixels_in_a_radian(&job->view->camera, job->frame->width, job->frame->height);
    for (size_t i = 0; job->live && i < collection_count(job->state->views); i++) {
        const struct view *view = collection_at(job->state->views, i);
        finest = fmax(finest, pixels_in_a_radian(&view->camera, view->stream.width, view->stream.height));
    }
    int full = job->tier->cloud_map_width, width = full;
    while (width > full / SKETCH_SHRINKING && width > 2 * (2 * M_PI * finest))
        width /= 2;
    return width;
}

static struct cloud_inputs inputs_of(const struct job *job)
{
    const float steps_up = 6;
    struct cloud_inputs inputs = cloud_inputs_of(job);
    inputs.width = width_for(job);
    vec3s eye = eye_of(job);
    float step = exp2f(floorf(log2f((inputs.base - eye.y) / steps_up)));
    for (int axis = 0; axis < 3; axis++)
        inputs.origin.raw[axis] = step * roundf(eye.raw[axis] / step);
    return inputs;
}

static bool same_view(const struct cloud_inputs *a, const struct cloud_inputs *b)
{
    return cloud_layers_equal(a, b) && a->steps == b->steps && a->width == b->width &&
           glms_vec2_eqv(a->drift, b->drift) && glms_vec3_eqv(a->light, b->light) &&
           glms_vec3_eqv(a->origin, b->origin);
}

// How far the clouds have moved against an eye.
static vec3s drift_since(const struct cloud_inputs *now, vec3s eye, const struct cloud_map *map)
{
    vec2s moved = glms_vec2_sub(now->drift, map->inputs.drift);
    return glms_vec3_add(vec3_of(remainderf(moved.x, CLOUD_PERIOD), 0, remainderf(moved.y, CLOUD_PERIOD)),
                         glms_vec3_sub(map->inputs.origin, eye));
}

static float way_off(const struct job *job, const struct cloud_inputs *now, const struct cloud_map *map)
{
    return cloud_is_near(job)
               ? 0
               : glms_vec3_distance(now->origin, map->inputs.origin) / (now->base - now->origin.y);
}

static void publish(const struct job *job, struct clouds *clouds, const struct cloud_inputs *inputs)
{
    const struct cloud_map *older = clouds->fading ? &clouds->older : &clouds->newer;
    struct cloud_constants constants = cloud_constants_of(job, inputs);
    constants.cloud_fade = (float)clouds->bands_done / BANDS;
    constants.cloud_headroom = inputs->base - eye_of(job).y;
    constants.older_drift = drift_since(inputs, eye_of(job), older);
    constants.newer_drift = drift_since(inputs, eye_of(job), &clouds->newer);
    gpu_constants(job->gpu, BLOCK_CLOUDS, &clouds->block, &constants, sizeof constants);
    gpu_bind(SLOT_CLOUDS_OLDER, &older->texture);
    gpu_bind(SLOT_CLOUDS_NEWER, &clouds->newer.texture);
}

static void march(const struct job *job, struct clouds *clouds, int first_band, int bands, bool sketch)
{
    struct gpu *gpu = job->gpu;
    int width = sketch ? job->tier->cloud_map_width / SKETCH_SHRINKING : clouds->next.width;
    int band_width = width / BANDS;
    struct texture_desc desc = {.format = GL_RGBA16F, width, width / MAP_ASPECT / 2 * 2, .wrap_x = GL_REPEAT};
    texture_ensure(gpu, &clouds->rough, desc);
    publish(job, clouds, &clouds->next);
    gpu_target(gpu, (struct target){&clouds->rough, .scissor = {first_band * band_width, 0,
                                                                bands * band_width, desc.height}});
    gpu_use(gpu, (struct pipeline){"sky/cloud_map.prog"});
    gpu_set(gpu, "origin", clouds->next.origin.raw);
    gpu_fill(gpu);
}

static void finish_map(struct gpu *gpu, const struct clouds *clouds, struct cloud_map *map, bool sketch)
{
    struct texture_desc desc = clouds->rough.desc;
    map->inputs = clouds->next;
    map->sketch = sketch;
    texture_ensure(gpu, &map->texture, desc);
    gpu_target(gpu, (struct target){&map->texture});
    gpu_use(gpu, (struct pipeline){"sky/cloud_smooth.prog"});
    gpu_bind(0, &clouds->rough);
    GPU_SET(gpu, "texel", 1 / (float)desc.width, 1 / (float)desc.height);
    gpu_fill(gpu);
}

static bool march_at_once(const struct job *job, struct clouds *clouds, const struct cloud_inputs *inputs)
{
    bool stale =
        !clouds->newer.texture.id || clouds->newer.sketch || !same_view(inputs, &clouds->newer.inputs);
    clouds->fading = false;
    clouds->bands_done = 0;
    clouds->next = *inputs;
    if (stale) {
        march(job, clouds, 0, BANDS, job_is_streamed_small(job));
        finish_map(job->gpu, clouds, &clouds->newer, job_is_streamed_small(job));
    }
    return stale;
}

static bool out_of_date(const struct cloud_inputs *now, const struct cloud_map *map, float light_degrees)
{
    return map->sketch || now->width != map->inputs.width || !cloud_layers_equal(now, &map->inputs) ||
           glms_vec3_distance(now->light, map->inputs.light) > radians(light_degrees);
}

// After a jump that has hardly touched the clouds, a live frame can carry on with the maps that it has.
static bool will_do(const struct job *job, const struct clouds *clouds, const struct cloud_inputs *inputs)
{
    const struct cloud_map *shown = clouds->fading ? &clouds->older : &clouds->newer;
    return job->live && inputs->steps == shown->inputs.steps &&
           !out_of_date(inputs, shown, 4 * STALE_LIGHT) &&
           !out_of_date(inputs, &clouds->newer, 4 * STALE_LIGHT) &&
           glms_vec3_norm(drift_since(inputs, shown->inputs.origin, shown)) < 10 * STALE_DRIFT;
}

// A small frame on the CPU can afford fewer, and fewest for a map that a flight has only left behind.
static int hurried_bands(const struct job *job, const struct cloud_map *shown)
{
    if (!job_is_fleeting(job) || job->frame->easing)
        return HURRIED_BANDS;
    return shown->sketch ? HURRIED_BANDS / 2 : HURRIED_BANDS / 4;
}

static bool march_a_band(const struct job *job, struct clouds *clouds, const struct cloud_inputs *inputs)
{
    if (clouds->bands_done == 0) {
        if (!clouds->fading && !out_of_date(inputs, &clouds->newer, STALE_LIGHT) &&
            glms_vec3_norm(drift_since(inputs, inputs->origin, &clouds->newer)) < STALE_DRIFT)
            return false;
        clouds->next = *inputs;
    }
    const struct cloud_map *shown = clouds->fading ? &clouds->older : &clouds->newer;
    bool hurried = !job->gpu->software || out_of_date(inputs, shown, 10 * STALE_LIGHT) ||
                   way_off(job, inputs, shown) > FAR_OFF;
    clouds->rested = !hurried && !clouds->rested;
    if (clouds->rested)
        return false;
    int bands = MIN(hurried ? hurried_bands(job, shown) : 1, BANDS - clouds->bands_done);
    march(job, clouds, clouds->bands_done, bands, false);
    clouds->bands_done += bands;
    if (clouds->bands_done == BANDS) {
        struct cloud_map spare = clouds->older;
        clouds->older = clouds->newer;
        clouds->newer = spare;
        finish_map(job->gpu, clouds, &clouds->newer, false);
        clouds->bands_done = 0;
        clouds->fading = clouds->older.sketch || !same_view(&clouds->older.inputs, &clouds->newer.inputs);
    }
    return true;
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
    float off = way_off(job, &inputs, clouds->fading ? &clouds->older : &clouds->newer);
    bool at_once = clouds->newer.inputs.cover == 0 || (job->jumped && !will_do(job, clouds, &inputs)) ||
                   off > (job_may_lag(job) ? TOO_FAR_OFF : FAR_OFF);
    bool marched = at_once ? march_at_once(job, clouds, &inputs) : march_a_band(job, clouds, &inputs);
    publish(job, clouds, &inputs);
    return marched;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct clouds *clouds = memory;
    struct texture *textures[] = {&clouds->rough, &clouds->older.texture, &clouds->newer.texture};
    for (size_t i = 0; i < COUNT_OF(textures); i++)
        texture_finish(gpu, textures[i]);
    buffer_finish(gpu, &clouds->block);
}

const struct pass clouds_pass = {"clouds", sizeof(struct clouds), .run = run, .finish = finish,
                                 .per_place = true};
