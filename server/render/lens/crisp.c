// Sharpens a picture that is a mean of samples, as a camera does behind its low-pass filter.
#include "render/lens/lens.h"

static bool run(struct job *job, void *memory)
{
    if (job->tier->sharpening == 0 || job_needs_fxaa(job) || job_antialias(job) == ANTIALIAS_OFF ||
        job->lineage || job->view->post.tonemap == TONEMAP_NONE)
        return false;
    lens_begin(job, memory, GL_RGBA8, "lens/crisp.prog");
    gpu_fill(job->gpu);
    return true;
}

static float reach(const struct job *job)
{
    return tier_averages(job->tier);
}

const struct pass crisp_pass = {"crispness", sizeof(struct texture), .per_view = true,
                                run,         pass_finish_texture,    reach};
