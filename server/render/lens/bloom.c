// The glow round what is brighter than white: that is shrunk again and again, and each level is then added
// into the one above it. The levels always show the whole picture, and each tile fills its part of the first.
#include "render/lens/lens.h"
#include "render/meter.h"

enum {
    LEVELS = 7,
    FIRST_SHRINKING = 4,
    MOVING_FRAMES = 2, // that one glow serves, among many small frames
    RESTING_FRAMES = 5,
    SMALLEST_LEVEL = 12, // rows: the glow spreads over the same share of a picture of any size
};

struct bloom {
    struct texture levels[LEVELS];
    int summed, frames_kept;
};

// `window` is where the target lies in the source, as shares of it: left, top, width and height.
static void shrink(struct job *job, const struct texture *source, vec4s window, float threshold)
{
    struct gpu *gpu = job->gpu;
    gpu_use(gpu, (struct pipeline){"lens/bloom_down.prog"});
    lens_read(gpu, source);
    if (window.z == 1)
        lens_wrap(job, 0, source);
    gpu_set(gpu, "window", window.raw);
    GPU_SET(gpu, "threshold", threshold);
    gpu_fill(gpu);
}

// The texels of the first level that belong to a tile.
static struct rectangle texels_of(const struct tile *tile, const struct texture_desc *level)
{
    struct rectangle core = tile->core;
    int width = tile->whole->width, height = tile->whole->height;
    int left = core.x * level->width / width, top = core.y * level->height / height;
    return (struct rectangle){left, top, (core.x + core.width) * level->width / width - left,
                              (core.y + core.height) * level->height / height - top};
}

static void gather(struct job *job, struct texture *first)
{
    const struct eye *whole = job_whole_eye(job);
    texture_ensure(job->gpu, first,
                   (struct texture_desc){.format = GL_RGBA16F,
                                         whole->width / FIRST_SHRINKING,
                                         whole->height / FIRST_SHRINKING});
    struct target target = {first};
    vec4s window = {{0, 0, 1, 1}};
    if (job->tile) {
        vec4s part = job_window(job, job->tile->drawn);
        window = (vec4s){{-part.x / part.z, -part.y / part.w, 1 / part.z, 1 / part.w}};
        target.scissor = texels_of(job->tile, &first->desc);
        if (target.scissor.width == 0)
            return;
    }
    gpu_target(job->gpu, target);
    shrink(job, job->picture, window, 1 / meter_gain(job));
}

// Returns the number of levels summed in the first.
static int spread(struct job *job, struct texture levels[LEVELS])
{
    struct gpu *gpu = job->gpu;
    int count = 1;
    for (; count < LEVELS && levels[count - 1].desc.height > SMALLEST_LEVEL; count++) {
        const struct texture *larger = &levels[count - 1];
        texture_ensure(
            gpu, &levels[count],
            (struct texture_desc){.format = GL_RGBA16F, larger->desc.width / 2, larger->desc.height / 2});
        gpu_target(gpu, (struct target){&levels[count]});
        shrink(job, larger, (vec4s){{0, 0, 1, 1}}, 0);
    }
    for (int level = count - 1; level > 0; level--) {
        gpu_target(gpu, (struct target){&levels[level - 1]});
        gpu_use(gpu, (struct pipeline){"lens/bloom_up.prog", BLEND_ADD});
        lens_read(gpu, &levels[level]);
        lens_wrap(job, 0, &levels[level]);
        gpu_fill(gpu);
    }
    return count;
}

static bool run(struct job *job, void *memory)
{
    struct bloom *bloom = memory;
    job->glow = NULL;
    if (job->view->post.bloom == 0) {
        bloom->summed = 0;
        return false;
    }
    bool kept = job_is_fleeting(job) && job->lineage->follows &&
                bloom->levels[0].desc.width == job->eye->width / FIRST_SHRINKING && bloom->summed > 0 &&
                ++bloom->frames_kept < (job->frame->resting ? RESTING_FRAMES : MOVING_FRAMES);
    if (!kept) {
        gather(job, &bloom->levels[0]);
        bloom->summed = !job->tile || job->tile->last ? spread(job, bloom->levels) : 0;
        bloom->frames_kept = 0;
    }
    if (bloom->summed > 0) {
        job->glow = &bloom->levels[0];
        job->glow_share = 2 * (float)job->view->post.bloom / (float)bloom->summed;
    }
    return true;
}

static float reach(const struct job *job)
{
    return job->view->post.bloom > 0 ? 2 * FIRST_SHRINKING : 0;
}

static void finish(struct gpu *gpu, void *memory)
{
    for (int i = 0; i < LEVELS; i++)
        texture_finish(gpu, &((struct bloom *)memory)->levels[i]);
}

const struct pass bloom_pass = {"bloom", sizeof(struct bloom), .per_view = true, run, finish, reach};
