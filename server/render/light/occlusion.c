// Screen-space ambient occlusion, at half size. Writes SLOT_OCCLUSION.
#include "render/light/occlusion.h"

#include "render/lens/lens.h"

struct occlusion {
    struct texture rough, smooth;
};

static const float WIDEST = 0.08F; // of the picture's height: how far away occluders are looked for

static float amount_of(const struct job *job)
{
    return isnan(job->view->post.ssao) ? job->tier->ambient_occlusion : (float)job->view->post.ssao;
}

static float reach(const struct job *job)
{
    const float blur = 8;
    return amount_of(job) > 0 ? WIDEST * job_height(job) + blur : 0;
}

float occlusion_detail(const struct job *job)
{
    const float full_at = 0.6F;
    return saturate(amount_of(job) / full_at);
}

void occlusion_set_contact(const struct job *job)
{
    const float strongest = 0.8F; // the share of the light that is taken
    GPU_SET(job->gpu, "contact_pixels", WIDEST / 2 * job_height(job));
    GPU_SET(job->gpu, "contact_amount",
            job_shadows(job) == SHADOWS_OFF ? 0 : strongest * occlusion_detail(job));
}

static bool run(struct job *job, void *memory)
{
    struct occlusion *occlusion = memory;
    struct gpu *gpu = job->gpu;
    float amount = amount_of(job);
    bool wanted = amount > 0 && job->eye->kind == EYE_CAMERA;
    gpu_option(gpu, "SCREEN_OCCLUSION", wanted);
    if (!wanted)
        return false;

    struct texture_desc desc = {.format = GL_RG32F, (job->eye->width + 1) / 2, (job->eye->height + 1) / 2};
    texture_ensure(gpu, &occlusion->rough, desc);
    gpu_target(gpu, (struct target){&occlusion->rough});
    gpu_use(gpu, (struct pipeline){"light/occlusion.prog"});
    GPU_SET(gpu, "amount", amount);
    GPU_SET(gpu, "widest", WIDEST * (job_height(job) - 1));
    gpu_fill(gpu);

    desc.format = GL_R8;
    texture_ensure(gpu, &occlusion->smooth, desc);
    gpu_target(gpu, (struct target){&occlusion->smooth});
    gpu_use(gpu, (struct pipeline){"light/occlusion_blur.prog"});
    lens_read(gpu, &occlusion->rough);
    gpu_fill(gpu);
    gpu_bind(SLOT_OCCLUSION, &occlusion->smooth);
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct occlusion *occlusion = memory;
    texture_finish(gpu, &occlusion->rough);
    texture_finish(gpu, &occlusion->smooth);
}

const struct pass occlusion_pass = {"ssao", sizeof(struct occlusion), .per_view = true, run, finish, reach};
