// From light to 8-bit sRGB, with bloom, exposure, a tone curve and dither in one pass.
#include "render/lens/lens.h"

enum {
    BLOOM_LEVELS = 7,
    SMALLEST_LEVEL = 12, // rows: the glow spreads over the same share of a picture of any size
};

struct tonemap_targets {
    struct texture levels[BLOOM_LEVELS], output;
};

// Shrinks what is brighter than white again and again, then adds each level into the one above it. Returns
// the number of levels summed in the first.
static int draw_bloom(struct job *job, struct texture levels[BLOOM_LEVELS], float exposure)
{
    struct gpu *gpu = job->gpu;
    const struct texture *scene = job->picture;
    int count = 0;
    for (; count < BLOOM_LEVELS && (count == 0 || job->picture->desc.height > SMALLEST_LEVEL); count++) {
        int divisor = count == 0 ? 4 : 2;
        struct texture_desc desc = {
            .format = GL_RGBA16F, job->picture->desc.width / divisor, job->picture->desc.height / divisor};
        lens_begin_sized(job, &levels[count], desc, "lens/bloom_down.prog");
        GPU_SET(gpu, "threshold", count == 0 ? 1 / exposure : 0);
        gpu_fill(gpu);
    }
    for (int level = count - 1; level > 0; level--) {
        gpu_target(gpu, (struct target){&levels[level - 1]});
        gpu_use(gpu, (struct pipeline){"lens/bloom_up.prog", BLEND_ADD});
        lens_read(gpu, &levels[level]);
        gpu_fill(gpu);
    }
    job->picture = scene;
    return count;
}

static bool run(struct job *job, void *memory)
{
    struct tonemap_targets *targets = memory;
    const struct post *post = &job->view->post;
    float exposure = post->tonemap == TONEMAP_NONE ? 1 : exp2f((float)post->exposure);
    int levels = post->bloom > 0 ? draw_bloom(job, targets->levels, exposure) : 1;

    gpu_option(job->gpu, "BLOOM", post->bloom > 0);
    gpu_option(job->gpu, "CURVE", (int)post->tonemap);
    lens_begin(job, &targets->output, GL_RGBA8, "lens/tonemap.prog");
    gpu_bind(1, &targets->levels[0]);
    GPU_SET(job->gpu, "exposure", exposure);
    GPU_SET(job->gpu, "bloom", 2 * (float)post->bloom / (float)levels);
    gpu_fill(job->gpu);
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct tonemap_targets *targets = memory;
    for (int i = 0; i < BLOOM_LEVELS; i++)
        texture_finish(gpu, &targets->levels[i]);
    texture_finish(gpu, &targets->output);
}

const struct pass tonemap_pass = {"tone map", sizeof(struct tonemap_targets), .per_view = true, run, finish};
