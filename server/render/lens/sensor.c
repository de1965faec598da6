// The marks that a real camera leaves on a picture: dark corners, softness and noise.
#include "render/lens/lens.h"

static const float USUAL_VIGNETTE = 0.25F, USUAL_GRAIN = 0.3F;

// Whoever calibrates a camera, or chooses another projection or curve, is measuring.
static bool is_photograph(const struct job *job)
{
    const struct view *view = job->view;
    return tier_averages(job->tier) && view->post.tonemap == TONEMAP_AGX &&
           view->camera.projection == PROJECTION_PERSPECTIVE && !camera_is_calibrated(&view->camera);
}

static float vignette_of(const struct job *job)
{
    double asked = job->view->post.vignette;
    return !isnan(asked) ? (float)asked : is_photograph(job) ? USUAL_VIGNETTE : 0;
}

// Noise costs a stream many bytes.
static float grain_of(const struct job *job)
{
    double asked = job->view->post.grain;
    return !isnan(asked) ? (float)asked : is_photograph(job) && !job->live ? USUAL_GRAIN : 0;
}

static bool run(struct job *job, void *memory)
{
    float vignette = vignette_of(job), grain = grain_of(job);
    if (vignette == 0 && grain == 0)
        return false;
    float width = (float)job->frame->width, height = (float)job->frame->height;
    gpu_option(job->gpu, "GRAIN", grain > 0);
    lens_begin(job, memory, GL_RGBA8, "lens/sensor.prog");
    GPU_SET(job->gpu, "vignette", vignette);
    GPU_SET(job->gpu, "grain", grain);
    GPU_SET(job->gpu, "to_corner", 2 * width / hypotf(width, height), 2 * height / hypotf(width, height));
    gpu_fill(job->gpu);
    return true;
}

static float reach(const struct job *job)
{
    return grain_of(job) > 0 ? SENSOR_REACH : 0;
}

const struct pass sensor_pass = {"sensor", sizeof(struct texture), .per_view = true,
                                 run,      pass_finish_texture,    reach};
