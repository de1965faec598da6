// Adds each lamp's light within the rectangle and the depths that it can reach, so a pixel pays only for the
// lamps near it.
#include "render/light/lamps.h"

#include <stdlib.h>

struct lamp_quad {
    struct lamp_record lamp;
    vec4s corners; // left, top, right and bottom in clip space
    float depth;   // of the farthest point that it lights
};

struct lamp_quads {
    ARRAY(struct lamp_quad) quads;
    struct records records;
};

static const struct attribute attributes[] = {
    {0, 4, .offset = offsetof(struct lamp_quad, lamp.position)},
    {0, 4, .offset = offsetof(struct lamp_quad, lamp.color)},
    {0, 4, .offset = offsetof(struct lamp_quad, lamp.attenuation)},
    {0, 4, .offset = offsetof(struct lamp_quad, lamp.beam)},
    {0, 4, .offset = offsetof(struct lamp_quad, corners)},
    {0, 1, .offset = offsetof(struct lamp_quad, depth)},
};
static const struct record_format FORMAT = {attributes, COUNT_OF(attributes), sizeof(struct lamp_quad),
                                            .per_instance = true};

// Its shadows fade as the next catches up with it, so that none pop.
static struct caster nearest_volunteer(const struct job *job, vec3s camera)
{
    const float fading = 5, ahead = 8; // the second in metres: the shadows that are in sight matter
    camera = glms_vec3_muladds(direction_of(job->view->camera.yaw, 0), ahead, camera);
    const struct lamp *chosen = NULL;
    float nearest = INFINITY, next = INFINITY;
    for (const struct lamp *lamp = job->lamps->items; lamp < job->lamps->items + job->lamps->count; lamp++) {
        float distance = lamp->volunteer ? glms_vec3_distance(lamp->position, camera) : INFINITY;
        chosen = distance < nearest ? lamp : chosen;
        next = fminf(next, fmaxf(distance, nearest));
        nearest = fminf(nearest, distance);
    }
    return (struct caster){chosen, chosen ? saturate(fading * (1 - nearest / (next + FLT_MIN))) : 0};
}

struct caster lamps_caster(const struct job *job)
{
    if (job_shadows(job) == SHADOWS_OFF)
        return (struct caster){0};
    vec3s camera = vec3_from_doubles(job->view->camera.position);
    const struct lamp *nearest = NULL;
    for (size_t i = 0; i < job->lamps->count; i++) {
        const struct lamp *lamp = &job->lamps->items[i];
        if (lamp->shadows && (!nearest || glms_vec3_distance2(lamp->position, camera) <
                                              glms_vec3_distance2(nearest->position, camera)))
            nearest = lamp;
    }
    return nearest || job->tier->quality < QUALITY_HIGH ? (struct caster){nearest, 1}
                                                        : nearest_volunteer(job, camera);
}

void lamps_set_brightest(struct job *job, struct box bounds)
{
    struct lamp_record chosen[BLENDED_LAMPS] = {0};
    float strengths[BLENDED_LAMPS] = {0};
    for (size_t i = 0; i < job->lamps->count; i++) {
        const struct lamp *lamp = &job->lamps->items[i];
        float distance = box_distance(bounds, lamp->position);
        float strength = distance < lamp->range ? luminance(lamp->color) / (distance * distance + 1) : 0;
        int weakest = 0;
        for (int j = 1; j < BLENDED_LAMPS; j++)
            weakest = strengths[j] < strengths[weakest] ? j : weakest;
        if (strength > strengths[weakest]) {
            strengths[weakest] = strength;
            chosen[weakest] = lamp_record(lamp, job->eye);
        }
    }
    gpu_set(job->gpu, "lamps", chosen[0].position.raw);
}

static void add_quad(struct lamp_quads *list, const struct lamp *lamp, const struct eye *eye)
{
    struct box reach = {glms_vec3_subs(lamp->position, lamp->range),
                        glms_vec3_adds(lamp->position, lamp->range)};
    struct rectangle cover = eye_cover(eye, reach);
    if (cover.width == 0)
        return;
    struct lamp_quad quad = {lamp_record(lamp, eye)};
    vec4s pixels = {
        {(float)cover.x, (float)cover.y, (float)(cover.x + cover.width), (float)(cover.y + cover.height)}};
    for (int i = 0; i < 4; i++)
        quad.corners.raw[i] = 2 * pixels.raw[i] / (float)(i % 2 ? eye->height : eye->width) - 1;
    // The test passes what is nearer than the lamp's far side, which leaves out the sky and the distance.
    float far_side = glms_vec3_dot(glms_vec3(quad.lamp.position), eye->axis) + lamp->range;
    quad.depth = eye_depth(eye, far_side);
    ARRAY_PUSH(&list->quads, quad);
}

static void draw_quads(struct job *job, struct lamp_quads *list, unsigned first, unsigned count,
                       struct caster caster)
{
    if (count == 0)
        return;
    gpu_option(job->gpu, "LAMP_SHADOW", caster.lamp ? 1 + (int)job_shadows(job) - SHADOWS_HARD : 0);
    gpu_option(job->gpu, "LAYERED", job_has_layers(job));
    gpu_use(job->gpu, (struct pipeline){"light/lamps.prog", BLEND_ADD, DEPTH_BEHIND,
                                        .mark = job->eye->layer == LAYER_LIVELY ? ANY_MARK : 0});
    gpu_option(job->gpu, "LAYERED", 0);
    GPU_SET(job->gpu, "shadow_strength", caster.strength);
    gpu_draw(job->gpu, (struct draw){&list->records.layout, .count = 6, .first_instance = first,
                                     .instances = count, .cover = INFINITY});
}

static bool run(struct job *job, void *memory)
{
    struct lamp_quads *list = memory;
    struct caster caster = lamps_caster(job);
    list->quads.count = 0;
    if (caster.lamp)
        add_quad(list, caster.lamp, job->eye);
    unsigned shadowed = (unsigned)list->quads.count;
    for (size_t i = 0; i < job->lamps->count; i++)
        if (&job->lamps->items[i] != caster.lamp)
            add_quad(list, &job->lamps->items[i], job->eye);
    if (list->quads.count == 0)
        return false;

    records_write(job->gpu, &list->records, &FORMAT, list->quads.items, list->quads.count);
    gpu_target(job->gpu, eye_light_target(job->eye));
    draw_quads(job, list, 0, shadowed, caster);
    draw_quads(job, list, shadowed, (unsigned)list->quads.count - shadowed, (struct caster){0});
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct lamp_quads *list = memory;
    records_finish(gpu, &list->records);
    free(list->quads.items);
}

const struct pass lamps_pass = {"lamps", sizeof(struct lamp_quads), .run = run, .finish = finish};
