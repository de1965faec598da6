// One bounce of light between the surfaces in the picture, found at half size and added to the lit picture.
#include "render/light/occlusion.h"

static const float WIDEST = 0.25F;    // of the picture's height: how far rays are followed
static const float MOST_PIXELS = 256; // which bounds a tile's margin

// It is a part of SSAO, and too noisy for a tier that takes one sample.
static float amount_of(const struct job *job)
{
    return tier_averages(job->tier) ? occlusion_detail(job) : 0;
}

static float widest(const struct job *job)
{
    return glm_min(WIDEST * job_height(job), MOST_PIXELS);
}

static float reach(const struct job *job)
{
    const float blur = 8;
    return amount_of(job) > 0 ? widest(job) + blur : 0;
}

static bool run(struct job *job, void *memory)
{
    struct texture *gains = memory;
    struct gpu *gpu = job->gpu;
    const struct eye *eye = job->eye;
    if (amount_of(job) == 0)
        return false;

    texture_ensure(gpu, gains,
                   (struct texture_desc){.format = GL_RGBA16F, (eye->width + 1) / 2, (eye->height + 1) / 2});
    gpu_target(gpu, (struct target){gains});
    gpu_use(gpu, (struct pipeline){"light/bounce_rays.prog"});
    gpu_bind_sampled(gpu, 0, &eye->canvas->light, FILTER_NEAREST, 0, 0);
    GPU_SET(gpu, "widest", widest(job));
    gpu_fill(gpu);

    gpu_target(gpu, eye_light_target(eye));
    gpu_use(gpu, (struct pipeline){"light/bounce.prog", .blend = BLEND_ADD, .depth = DEPTH_BEHIND});
    gpu_bind(0, gains);
    GPU_SET(gpu, "amount", amount_of(job));
    gpu_fill(gpu);
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    texture_finish(gpu, memory);
}

const struct pass bounce_pass = {"bounce", sizeof(struct texture), .per_view = true, run, finish, reach};
