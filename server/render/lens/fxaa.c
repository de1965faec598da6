// Smooths jagged edges in the finished picture.
#include "render/lens/lens.h"

static bool run(struct job *job, void *memory)
{
    if (!job_needs_fxaa(job))
        return false;
    lens_begin(job, memory, GL_RGBA8, "lens/fxaa.prog");
    gpu_fill(job->gpu);
    return true;
}

static float reach(const struct job *job)
{
    (void)job;
    return 2;
}

const struct pass fxaa_pass = {"fxaa", sizeof(struct texture), .per_view = true,
                               run,    pass_finish_texture,    reach};
