// Uploads the clouds' noise, and marches the map of their shadows. Writes SLOT_CLOUD_SHAPE, _DETAIL, _WEATHER
// and _SHADOW.
#include "render/sky/cloud_layer.h"

#include <stdlib.h>

#include "base/noise.h"
#include "render/sky/cloud_noise.h"

static const float LIGHT_TOLERANCE = 0.1F; // degrees

struct cloud_layer {
    struct texture shape, detail, weather, shadow;
    struct cloud_inputs shadow_inputs;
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

struct cloud_inputs cloud_inputs_of(const struct job *job)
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

bool cloud_layers_equal(const struct cloud_inputs *a, const struct cloud_inputs *b)
{
    return a->cover == b->cover && a->density == b->density && a->type == b->type && a->base == b->base &&
           a->thickness == b->thickness && a->variety == b->variety;
}

struct cloud_constants cloud_constants_of(const struct job *job, const struct cloud_inputs *inputs)
{
    const struct daylight *daylight = job->daylight;
    vec3s tint = color_to_linear(job->state->sky.cloud_color);
    return (struct cloud_constants){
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
        .strike = daylight->strike.ground,
    };
}

float cloud_near_height(const struct job *job)
{
    float base = (float)job->state->sky.cloud_base;
    return base - clampf((base - job->daylight->fog_floor) / 4, 30, 400);
}

// The map covers the noise's whole period, so drifting only moves it.
static bool cast_shadows(struct job *job, struct cloud_layer *layer, const struct cloud_inputs *inputs)
{
    int size = job->tier->cloud_shadow_size;
    bool fresh =
        texture_ensure(job->gpu, &layer->shadow,
                       (struct texture_desc){.format = GL_R32F, size, size, .wrap_x = GL_REPEAT, GL_REPEAT});
    gpu_bind(SLOT_CLOUD_SHADOW, &layer->shadow);
    if (!fresh && cloud_layers_equal(inputs, &layer->shadow_inputs) &&
        !job_light_moved(job, layer->shadow_inputs.light, LIGHT_TOLERANCE))
        return false;
    struct cloud_constants constants = cloud_constants_of(job, inputs);
    gpu_constants(job->gpu, BLOCK_CLOUDS, &layer->block, &constants, sizeof constants);
    gpu_target(job->gpu, (struct target){&layer->shadow});
    gpu_use(job->gpu, (struct pipeline){"sky/cloud_shadow.prog"});
    gpu_fill(job->gpu);
    layer->shadow_inputs = *inputs;
    return true;
}

static bool run(struct job *job, void *memory)
{
    struct cloud_layer *layer = memory;
    struct cloud_inputs inputs = cloud_inputs_of(job);
    if (!layer->detail.id && (inputs.cover > 0 || job->state->water.enabled))
        upload_noise(job->gpu, &layer->detail, CLOUD_DETAIL_SIZE, true, cloud_noise_detail());
    if (layer->detail.id)
        gpu_bind(SLOT_CLOUD_DETAIL, &layer->detail); // which spray has too
    if (inputs.cover == 0)
        return false;
    if (!layer->shape.id) {
        upload_noise(job->gpu, &layer->shape, CLOUD_SHAPE_SIZE, true, cloud_noise_shape());
        upload_noise(job->gpu, &layer->weather, CLOUD_WEATHER_SIZE, false, cloud_noise_weather());
    }
    gpu_bind(SLOT_CLOUD_SHAPE, &layer->shape);
    gpu_bind(SLOT_CLOUD_WEATHER, &layer->weather);
    return cast_shadows(job, layer, &inputs);
}

static void finish(struct gpu *gpu, void *memory)
{
    struct cloud_layer *layer = memory;
    struct texture *textures[] = {&layer->shape, &layer->detail, &layer->weather, &layer->shadow};
    for (size_t i = 0; i < COUNT_OF(textures); i++)
        texture_finish(gpu, textures[i]);
    buffer_finish(gpu, &layer->block);
}

const struct pass cloud_layer_pass = {"cloud shadows", sizeof(struct cloud_layer), .run = run,
                                      .finish = finish};
