// Lights every surface once, by the key light and the sky, and veils it in haze and fog.
#include "render/pass.h"

static bool run(struct job *job, void *memory)
{
    (void)memory;
    gpu_target(job->gpu, eye_light_target(job->eye));
    gpu_use(job->gpu, (struct pipeline){"light/lighting.prog", .depth = DEPTH_BEHIND});
    gpu_fill(job->gpu);
    return true;
}

const struct pass lighting_pass = {"lighting", .run = run};
