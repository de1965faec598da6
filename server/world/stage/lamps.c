#include "world/stage/lamps.h"

#include "base/noise.h"
#include "content/model/pose.h"

static const float FAINTEST = 0.004F;    // of the picture's white: where a lamp without a range ends
static const float LONGEST_RANGE = 2000; // metres
static const float MODEL_LAMP_SIZE = 0.15F;
static const double USUAL_CONE[2] = {15, 25}; // degrees

// As KHR_lights_punctual has it. Without a direction the lamp shines all round.
static vec4s beam_of(vec3s direction, double inner, double outer)
{
    const double sharpest = 1e-5; // between the two cosines
    if (glms_vec3_norm2(direction) == 0)
        return (vec4s){{0, 0, 0, 1}};
    double scale = 1 / fmax(cos(inner) - cos(outer), sharpest);
    return glms_vec4(glms_vec3_scale(direction, (float)scale / glms_vec3_norm(direction)),
                     (float)(-cos(outer) * scale));
}

float lamp_share_toward(const struct lamp *lamp, vec3s point)
{
    vec3s toward = glms_vec3_normalize(glms_vec3_sub(point, lamp->position));
    return glm_pow2(saturate(glms_vec3_dot(toward, glms_vec3(lamp->beam)) + lamp->beam.w));
}

// How far away white paper facing the lamp falls to FAINTEST.
static float visible_range(const struct lamp *lamp)
{
    float divisor = glms_vec3_max(lamp->color) / (GLM_PIf * FAINTEST) - lamp->attenuation.x;
    float linear = lamp->attenuation.y;
    if (divisor <= 0)
        return 0;
    return glm_min(2 * divisor /
                       (linear + sqrtf(linear * linear + 4 * lamp->attenuation.z * divisor) + 1e-9F),
                   LONGEST_RANGE);
}

// `lamp.range` is the most that is asked for, or 0.
static void add(lamp_list *lamps, struct lamp lamp, float lumens, const struct daylight *daylight)
{
    lamp.color = glms_vec3_scale(lamp.color, lumens / (4 * GLM_PIf) * daylight->exposure);
    lamp.range = glm_min(visible_range(&lamp), lamp.range > 0 ? lamp.range : LONGEST_RANGE);
    if (lamp.range > lamp.size)
        ARRAY_PUSH(lamps, lamp);
}

static vec4s light_beam(const struct light *light, mat4s axes)
{
    bool aimed = !isnan(light->direction[0]), coned = !isnan(light->cone[0]);
    const double *cone = coned ? light->cone : USUAL_CONE;
    vec3s direction = aimed ? vec3_from_doubles(light->direction) : vec3_of(0, coned ? -1 : 0, 0);
    return beam_of(glms_mat4_mulv3(axes, direction, 0), radians(cone[0]), radians(cone[1]));
}

// `axes` are those of what carries it.
static void add_light(lamp_list *lamps, const struct light *light, mat4s axes,
                      const struct daylight *daylight)
{
    vec3s attenuation = vec3_from_doubles(light->attenuation);
    struct lamp lamp = {
        .position = glms_mat4_mulv3(axes, vec3_from_doubles(light->position), 1),
        .beam = light_beam(light, axes),
        .color = color_to_linear(light->color),
        .attenuation = glms_vec3_norm2(attenuation) > 0 ? attenuation : vec3_of(0, 0, 1),
        .range = isnan(light->range) ? 0 : (float)light->range,
        .size = (float)light->size,
        .shadows = light->shadows,
    };
    float share = light->on == LIGHT_ON ? 1 : light->on == LIGHT_AT_NIGHT ? daylight->lamps : 0;
    add(lamps, lamp, (float)light->intensity * share, daylight);
}

// Flames are as bright as the picture's white at any hour. So that the ground round them agrees, a fire's
// light keeps up with them until the day is bright.
static float fire_gain(const struct model *model, const struct daylight *daylight)
{
    const float dusk = 0.022F, most = 43; // the first is an exposure
    return model_has_fire(model) ? clampf(dusk / daylight->exposure, 1, most) : 1;
}

static void add_model_lights(lamp_list *lamps, const struct instance *instance, struct pose *pose,
                             double seconds, const struct daylight *daylight)
{
    enum { FLICKER_PERIOD = 4096, FLICKERS_PER_SECOND = 6 };
    const struct model *model = instance->model;
    if (model->light_count)
        pose_evaluate(pose, model, instance->animation, instance->animation_seconds);
    for (uint32_t i = 0; i < model->light_count; i++) {
        const struct model_light *light = &model->lights[i];
        mat4s transform = light->node >= 0 ? glms_mat4_mul(instance->transform, pose->nodes[light->node])
                                           : instance->transform;
        vec4s beam = beam_of(glms_mat4_mulv3(transform, light->direction, 0), light->cone[0], light->cone[1]);
        struct lamp lamp = {glms_mat4_mulv3(transform, light->position, 1),
                            light->color,
                            vec3_of(0, 0, 1),
                            beam,
                            light->range,
                            MODEL_LAMP_SIZE,
                            .fitted = true,
                            .volunteer = light->shadows ? instance : NULL};
        float phase = (float)wrap(seconds * FLICKERS_PER_SECOND, FLICKER_PERIOD);
        float flicker =
            1 + 0.45F * light->flicker * fractal2(phase, 0.5F, FLICKER_PERIOD, 2, instance->member + i);
        flicker *= light->flicker > 0 ? fire_gain(model, daylight) : 1;
        add(lamps, lamp, light->lumens * flicker * (light->at_night ? daylight->lamps : 1), daylight);
    }
}

void lamps_gather(lamp_list *lamps, const struct state *state, struct stage *stage,
                  const struct daylight *daylight)
{
    lamps->count = 0;
    for (size_t i = 0; i < collection_count(state->lights); i++) {
        const struct light *light = collection_at(state->lights, i);
        mat4s axes = glms_mat4_identity();
        if (!light->object[0] || stage_axes(stage, state, light->object, &axes))
            add_light(lamps, light, axes, daylight);
    }
    struct pose pose = {0};
    for (size_t i = 0; i < stage->featured.count; i++)
        add_model_lights(lamps, stage->featured.items[i], &pose, state->clock.seconds, daylight);
    pose_finish(&pose);
}
