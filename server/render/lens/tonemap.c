// From light to 8-bit sRGB, with bloom, exposure, a tone curve and dither in one pass.
#include "render/lens/lens.h"
#include "render/meter.h"

static bool run(struct job *job, void *memory)
{
    gpu_option(job->gpu, "BLOOM", job->glow != NULL);
    gpu_option(job->gpu, "CURVE", (int)job->view->post.tonemap);
    lens_begin(job, memory, GL_RGBA8, "lens/tonemap.prog");
    if (job->glow) {
        gpu_bind(1, job->glow);
        lens_wrap(job, 1, job->glow);
    }
    GPU_SET(job->gpu, "exposure", meter_gain(job));
    GPU_SET(job->gpu, "bloom", job->glow_share);
    gpu_fill(job->gpu);
    return true;
}

const struct pass tonemap_pass = {"tone map", sizeof(struct texture), .per_view = true, run,
                                  pass_finish_texture};
