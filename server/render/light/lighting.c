// Lights every surface once, by the key light and the sky, and veils it in haze and fog.
#include "render/pass.h"

static void light_rows(struct job *job, int from, int to, int water)
{
    const struct eye *eye = job->eye;
    struct target target = eye_light_target(eye);
    struct rectangle area =
        eye->scissor.width ? eye->scissor : (struct rectangle){0, 0, eye->width, eye->height};
    from = from > area.y ? from : area.y;
    to = to < area.y + area.height ? to : area.y + area.height;
    if (from >= to)
        return;
    target.scissor = (struct rectangle){area.x, from, area.width, to - from};
    gpu_target(job->gpu, target);
    gpu_option(job->gpu, "WATER", water);
    gpu_use(job->gpu, (struct pipeline){"light/lighting.prog", .depth = DEPTH_BEHIND});
    gpu_fill(job->gpu);
}

// Only the rows that may show water pay for what it does to light.
static bool run(struct job *job, void *memory)
{
    (void)memory;
    struct rectangle wet = job->eye->water_cover;
    light_rows(job, 0, wet.y, 0);
    light_rows(job, wet.y, wet.y + wet.height, eye_water_option(job->eye));
    light_rows(job, wet.y + wet.height, job->eye->height, 0);
    gpu_option(job->gpu, "WATER", eye_water_option(job->eye));
    return true;
}

const struct pass lighting_pass = {"lighting", .run = run};
