// Lights every surface once, by the key light and the sky, and veils it in haze and fog.
#include "render/land/ground.h"
#include "render/land/palette.h"
#include "render/light/occlusion.h"

struct lighting {
    struct pipeline pipeline; // a mark of 0 takes every surface
    void (*prepare)(const struct job *job);
};

static void light_rows(struct job *job, const struct lighting *lighting, struct target target, int from,
                       int to)
{
    struct rectangle *area = &target.scissor;
    from = from > area->y ? from : area->y;
    to = to < area->y + area->height ? to : area->y + area->height;
    if (from >= to)
        return;
    *area = (struct rectangle){area->x, from, area->width, to - from};
    gpu_target(job->gpu, target);
    gpu_use(job->gpu, lighting->pipeline);
    lighting->prepare(job);
    gpu_fill(job->gpu);
}

// Only the rows that may show water pay for what it does to light.
static void light(struct job *job, struct lighting lighting)
{
    const struct eye *eye = job->eye;
    struct target target = eye_light_target(eye);
    if (!target.scissor.width)
        target.scissor = (struct rectangle){0, 0, eye->width, eye->height};
    int mark = lighting.pipeline.mark;
    if (mark && !eye_narrow(eye, mark, &target))
        return;
    struct rectangle wet = mark == MARK_FAR_GROUND ? (struct rectangle){0} : eye->water_cover;
    light_rows(job, &lighting, target, wet.y, wet.y + wet.height);
    int water = gpu_option(job->gpu, "WATER", 0);
    light_rows(job, &lighting, target, 0, wet.y);
    light_rows(job, &lighting, target, wet.y + wet.height, eye->height);
    gpu_option(job->gpu, "WATER", water);
}

static void light_surfaces(struct job *job, int mark)
{
    light(job, (struct lighting){{"light/lighting.prog", .depth = DEPTH_BEHIND, .mark = mark},
                                 occlusion_set_contact});
}

// Works out the ground's material and its light in one step.
static void light_ground(struct job *job)
{
    static const char *const near_only[] = {"CASCADES", "SHADOW_FILTER", "OVERHEAD"};
    light(job, (struct lighting){{"land/lit_ground.prog", .mark = MARK_GROUND}, palette_set});
    int values[COUNT_OF(near_only)];
    for (size_t i = 0; i < COUNT_OF(near_only); i++)
        values[i] = gpu_option(job->gpu, near_only[i], 0);
    light(job, (struct lighting){{"land/lit_ground.prog", .mark = MARK_FAR_GROUND}, palette_set});
    for (size_t i = 0; i < COUNT_OF(near_only); i++)
        gpu_option(job->gpu, near_only[i], values[i]);
}

static bool run(struct job *job, void *memory)
{
    (void)memory;
    bool split = job_has_matte(job);
    if (split) {
        gpu_option(job->gpu, "MATTE", 1);
        light_surfaces(job, MARK_MATTE);
        if (ground_is_lit_at_once(job))
            light_ground(job);
        else
            light_surfaces(job, MARK_GROUND);
        gpu_option(job->gpu, "MATTE", 0);
    }
    gpu_option(job->gpu, "LAYERED", job_has_layers(job));
    light_surfaces(job, split ? MARK_GLOSSY : job->eye->layer == LAYER_LIVELY ? MARK_MATTE : 0);
    gpu_option(job->gpu, "LAYERED", 0);
    return true;
}

const struct pass lighting_pass = {"lighting", .run = run};
