// The bolt of a lightning strike. Its flash on clouds and land is part of the daylight.
#include "render/pass.h"

enum { BRANCHES = 6, SEGMENTS = 48 };

static bool run(struct job *job, void *memory)
{
    (void)memory;
    const struct strike *strike = &job->daylight->strike;
    if (strike->flash <= 0)
        return false;
    const double *camera = job->view->camera.position;
    gpu_target(job->gpu, eye_light_target(job->eye));
    gpu_use(job->gpu, (struct pipeline){"weather/bolt.prog", BLEND_ADD, DEPTH_TEST});
    GPU_SET(job->gpu, "ground", (float)camera[0] + strike->ground.x, 0, (float)camera[2] + strike->ground.z);
    GPU_SET(job->gpu, "height", (float)job->state->sky.cloud_base);
    GPU_SET(job->gpu, "seed", (float)(strike->seed & 0xffffU));
    GPU_SET(job->gpu, "segments", SEGMENTS);
    GPU_SET(job->gpu, "strength", strike->flash);
    gpu_draw(job->gpu, (struct draw){.count = 6 * SEGMENTS, .instances = BRANCHES});
    return true;
}

const struct pass lightning_pass = {"lightning", .run = run};
