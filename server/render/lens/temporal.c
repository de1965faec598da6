// Mixes the sample into those before it: as a plain mean while the picture holds still, and otherwise as
// temporal antialiasing, which follows each pixel back to where the last frame showed it.
#include "render/lens/lens.h"
#include "render/sampling.h"

static const float NEW_SHARE = 0.15F; // the least: a young history is a plain mean, so that it settles sooner

struct temporal {
    struct texture history[2];
    int newest;
    bool valid;
    float share;    // that the newest sample has in it
    struct eye eye; // of the newest, without its jitter
};

// A warped picture can follow the camera's motion, but not a change of its lens.
static bool follows_on(const struct eye *before, const struct eye *now)
{
    return eye_is_warped(now) ? optics_equal(&before->optics, &now->optics)
                              : before->optics.kind == now->optics.kind;
}

static bool run(struct job *job, void *memory)
{
    struct temporal *temporal = memory;
    if (job->lineage || (!job->averaging && job_antialias(job) != ANTIALIAS_TAA)) {
        temporal->valid = false;
        return false;
    }
    const struct texture *history = &temporal->history[temporal->newest];
    bool usable = temporal->valid && history->desc.width == job->eye->width &&
                  history->desc.height == job->eye->height &&
                  (job->averaging ? job->sample > 0 : !job->jumped && follows_on(&temporal->eye, job->eye));
    struct eye eye = sampling_steady_eye(job);

    gpu_option(job->gpu, "REPROJECT", !job->averaging);
    gpu_option(job->gpu, "WARPED", !job->averaging && eye_is_warped(&eye));
    gpu_bind(1, usable ? history : job->picture);
    temporal->newest ^= 1;
    lens_begin(job, &temporal->history[temporal->newest], job->averaging ? GL_RGBA32F : GL_RGBA16F,
               "lens/temporal.prog");
    temporal->share = !usable          ? 1
                      : job->averaging ? 1 / (float)(job->sample + 1)
                                       : fmaxf(temporal->share / (1 + temporal->share), NEW_SHARE);
    GPU_SET(job->gpu, "share", temporal->share);
    lens_set_past(job, usable ? &temporal->eye : &eye, &eye);
    gpu_fill(job->gpu);
    job->has_history = usable;
    temporal->valid = true;
    temporal->eye = eye;
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct temporal *temporal = memory;
    texture_finish(gpu, &temporal->history[0]);
    texture_finish(gpu, &temporal->history[1]);
}

const struct pass temporal_pass = {"temporal", sizeof(struct temporal), .per_view = true, run, finish};
