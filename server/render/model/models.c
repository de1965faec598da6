// Draws the surfaces of opaque models.
#include "render/model/draws.h"

// Metres within which the wind moves a crown by more than half a pixel.
static float sway_reach(const struct job *job)
{
    const float swing = 0.03F, fullest_wind = 12; // metres for each metre a second of wind, up to so many
    float pixels = swing * fminf((float)job->state->weather.wind_speed, fullest_wind) / job->eye->pixel_angle;
    return eye_is_parallel(job->eye) && 2 * pixels > job->eye->apparent_range ? INFINITY : 2 * pixels;
}

static bool run(struct job *job, void *memory)
{
    (void)memory;
    struct viewpoint viewpoint = viewpoint_of_eye(job->eye);
    if (job->eye->layer == LAYER_LIVELY && isfinite(sway_reach(job)))
        viewpoint.frustum.planes[viewpoint.frustum.count++] =
            glms_vec4(glms_vec3_negate(job->eye->axis),
                      glms_vec3_dot(job->eye->axis, job->eye->position) + sway_reach(job));
    draws_begin(job, &(struct draw_list_desc){
                         .viewpoint = viewpoint,
                         .filter = job->covering ? DRAW_ALL : DRAW_OPAQUE,
                         .pipeline = {"model/opaque.prog",
                                      .depth = job->covering ? DEPTH_IGNORE : DEPTH_WRITE, .clip = true},
                         .marks = !job->covering,
                         .motion = job->prospects && job_labels(job) && !job->covering,
                         .shaded = true,
                         .layer = job->eye->layer,
                         .sway_reach = sway_reach(job),
                     });
    for (int set = 0; set < STAGE_SETS; set++)
        if (set != STAGE_MOVING || !job_gathers(job)) // or else they have a pass of their own
            draws_add_set(job, set);
    job_target_surfaces(job);
    return draws_submit(job);
}

// A point is left out once its middle leaves the picture.
static float reach(const struct job *job)
{
    return stage_has(job->stage, TRAIT_POINTS) ? (float)WIDEST_POINT / 2 : 0;
}

const struct pass models_pass = {"models", .run = run, .reach = reach};
