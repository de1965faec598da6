#include "render/live/live.h"

#include "render/passes.h"
#include "render/sampling.h"

// The darkroom knows the lowest tier's lens, and no filter.
static bool suits_darkroom(const struct job *job)
{
    const struct post *post = &job->view->post;
    return job->gpu->software && job->tier->quality == QUALITY_LOW && !job->averaging &&
           job_antialias(job) != ANTIALIAS_TAA && post->filters.count == 0 && isnan(post->kernel[0]) &&
           !post->composite.image[0] && !(post->vignette > 0) && !(post->grain > 0);
}

// Small frames are to show the detail that large ones would. On the CPU, where triangles are dear, that gives
// way a little while the camera moves.
static struct tier tier_for_gathering(const struct job *job, struct eye *eye, float scale)
{
    // Against a picture of full size.
    const float hurried_coarseness = 1.6F, hurried_reflection = 0.65F;
    struct tier tier = *job->tier;
    bool hurried = job->gpu->software && !job->frame->resting;
    eye->sharpening = -log2f(scale);
    eye->pixel_angle *= scale;
    eye->coarseness = hurried ? hurried_coarseness : 1;
    tier.sea_columns = fminf(tier.sea_columns * (hurried ? fmaxf(0.65F / scale, 1) : 1), 1);
    tier.reflection_scale =
        fminf(tier.reflection_scale * fmaxf((hurried ? hurried_reflection : 1) / scale, 1), 1);
    tier.reflection_frames = tier.reflection_frames * (hurried ? 5 : 12) / 3;
    return tier;
}

static void draw_scene(struct job *job, struct live_memory *memory, struct eye *eye, float scale)
{
    bool resting = job->lineage && job->gpu->software && job->frame->resting && scale >= 0.5F &&
                   job->tier->quality == QUALITY_LOW;
    bool kept = resting && rest_draw(&memory->rest, job, eye, memory->ancestry.frames);
    if (!kept)
        passes_run(job, eye, PHASE_SURFACES, PHASE_AIR);
    if (!kept || job->gpu->catalogue.improvised) // what a stand-in drew must not last
        rest_interrupt(&memory->rest, job->gpu);
}

// What goes on a gathered picture is seen by an eye of its full size, which still tests the small canvas's
// depth.
static void print(struct job *job, struct eye *eye)
{
    struct eye full = job->lineage ? job_camera_eye(job, 1, eye->canvas) : *eye;
    full.water = eye->water;
    passes_run(job, eye, PHASE_FILM, PHASE_FILM);
    passes_run(job, &full, PHASE_PRINT, PHASE_PRINT);
}

static struct exposure draw(struct job *job, struct live_memory *memory, struct eye *eye, float scale)
{
    bool developed = suits_darkroom(job) && (job->lineage || scale == 1) && !eye_is_warped(eye);
    job->overlay = developed ? &memory->overlay : NULL;
    passes_run(job, eye, PHASE_WORLD, PHASE_VIEW);
    eye_jitter(eye, sampling_jitter(job));
    draw_scene(job, memory, eye, scale);
    passes_run(job, eye, PHASE_SAMPLE, PHASE_LENS);
    const struct texture *light = job->picture;
    print(job, eye);
    return developed && !gpu_halted(job->gpu) ? exposure_of(job, light, eye) : (struct exposure){0};
}

static struct exposure draw_gathered(struct job *job, struct live_memory *memory, struct eye *eye,
                                     float scale)
{
    struct lineage lineage = lineage_next(&memory->ancestry, eye, scale, job->jumped);
    struct tier tier = tier_for_gathering(job, eye, scale);
    struct job small = *job;
    small.lineage = &lineage;
    small.tier = &tier;
    struct exposure exposure = draw(&small, memory, eye, scale);
    job->picture = small.picture;
    return exposure;
}

struct exposure live_draw(struct job *job, struct live_memory *memory, struct canvas *canvas)
{
    const struct frame *frame = job->frame;
    float scale = frame->inner_scale > 0 ? frame->inner_scale : 1;
    struct eye eye = job_camera_eye(job, scale, canvas);
    job->averaging = frame->refinement > 0;
    job->sample = job->averaging ? frame->refinement - 1 : 0;
    job->sequence = job->averaging                        ? (unsigned)job->sample
                    : job_antialias(job) == ANTIALIAS_TAA ? memory->frames++
                                                          : 0;
    if (frame->gathered && scale < 1 && !job->averaging && !eye_is_warped(&eye) &&
        job_antialias(job) != ANTIALIAS_OFF)
        return draw_gathered(job, memory, &eye, scale);
    memory->ancestry = (struct ancestry){0};
    return draw(job, memory, &eye, scale);
}

void live_finish(struct live_memory *memory, struct gpu *gpu)
{
    rest_finish(&memory->rest, gpu);
    texture_finish(gpu, &memory->overlay);
    *memory = (struct live_memory){0};
}
