// Gathers small frames, each of which samples other places within its pixels, into a picture of full size.
#include "render/lens/lens.h"

enum { SLOT_HISTORY = 1, SLOT_PAST_DEPTH = 3, SLOT_LIGHT, SLOT_MOTION };

struct gathering {
    struct texture history[2], past_depth, print;
    int newest;
};

static void finish(struct gpu *gpu, void *memory)
{
    struct gathering *gathering = memory;
    texture_finish(gpu, &gathering->history[0]);
    texture_finish(gpu, &gathering->history[1]);
    texture_finish(gpu, &gathering->past_depth);
    texture_finish(gpu, &gathering->print);
}

static void gather(struct job *job, struct gathering *gathering, struct texture_desc full)
{
    struct gpu *gpu = job->gpu;
    const struct lineage *lineage = job->lineage;
    const struct canvas *canvas = job->eye->canvas;
    const struct texture *history = &gathering->history[gathering->newest];
    bool follows =
        lineage->follows && history->desc.width == full.width && history->desc.height == full.height;
    struct rectangle movers = job->eye->movers;
    gpu_bind(SLOT_HISTORY, follows ? history : job->picture);
    gpu_bind(SLOT_PAST_DEPTH, follows ? &gathering->past_depth : &canvas->depth);
    gpu_bind(SLOT_LIGHT, &canvas->light);
    gpu_bind(SLOT_MOTION, movers.width ? &canvas->motion : &canvas->surfaces);
    gathering->newest ^= 1;
    lens_begin_sized(job, &gathering->history[gathering->newest], full, "lens/gather.prog");
    gpu_set(gpu, "unprojection", lineage->unprojection[0]);
    gpu_set(gpu, "past_projection", lineage->past_projection[0]);
    gpu_set(gpu, "jitter", lineage->jitter.raw);
    GPU_SET(gpu, "follows", follows);
    GPU_SET(gpu, "full_size", (float)full.width, (float)full.height);
    GPU_SET(gpu, "movers", (float)movers.x, (float)movers.y, (float)(movers.x + movers.width),
            (float)(movers.y + movers.height));
    gpu_fill(gpu);
}

static bool run(struct job *job, void *memory)
{
    struct gathering *gathering = memory;
    if (!job->lineage) {
        finish(job->gpu, memory);
        return false;
    }
    struct texture_desc full = {.format = GL_RGBA16F, job->frame->width, job->frame->height};
    gather(job, gathering, full);
    texture_ensure(job->gpu, &gathering->past_depth, job->eye->canvas->depth.desc);
    texture_copy(&job->eye->canvas->depth, 0, &gathering->past_depth, 0, (struct rectangle){0});

    // What is drawn on the picture from here on must stay out of the history.
    full.format = GL_RGBA8;
    lens_begin_sized(job, &gathering->print, full, "lens/upscale.prog");
    gpu_fill(job->gpu);
    return true;
}

const struct pass gather_pass = {"gathering", sizeof(struct gathering), .per_view = true, run, finish};
