#include "render/live/exposure.h"

#include "render/meter.h"

struct exposure exposure_of(const struct job *job, const struct texture *light, const struct eye *eye)
{
    const struct post *post = &job->view->post;
    const struct texture none = {0};
    return (struct exposure){
        .settings = {job->frame->width, job->frame->height, .exposure = meter_gain(job), job->glow_share,
                     post->tonemap, job_needs_fxaa(job), job->lineage != NULL,
                     job->lineage ? *job->lineage : (struct lineage){0}},
        .light = *light,
        .glow = job->glow ? *job->glow : none,
        .overlay = job->picture == job->overlay ? *job->overlay : none,
        .depth = job->lineage ? eye->canvas->depth : none,
        .motion = eye->movers.width ? eye->canvas->motion : none,
        .movers = eye->movers,
    };
}

// A zeroed `area` is all. `old` gives its memory.
static struct layer download(const struct texture *texture, struct rectangle area, size_t pixel_size,
                             struct layer old)
{
    area = area.width ? area : (struct rectangle){0, 0, texture->desc.width, texture->desc.height};
    void *pixels = layer_resize(&old, area.x, area.y, area.width, area.height, pixel_size);
    if (texture->id)
        texture_download(texture, area, pixels);
    return old;
}

void exposure_take(const struct exposure *exposure, struct negative *negative)
{
    const struct rectangle all = {0};
    struct negative taken = exposure->settings;
    taken.light = download(&exposure->light, all, 4 * sizeof(uint16_t), negative->light);
    taken.glow = download(&exposure->glow, all, 4 * sizeof(uint16_t), negative->glow);
    taken.overlay = download(&exposure->overlay, all, 4, negative->overlay);
    taken.depth = download(&exposure->depth, all, sizeof(float), negative->depth);
    taken.motion = download(&exposure->motion, exposure->movers, 4 * sizeof(float), negative->motion);
    *negative = taken;
}
