// Falling snow and rain, and the motes under water. Each flake's place is a function of the clock and of how
// far the air has moved, in a box that wraps round the camera.
#include "render/light/lamps.h"
#include "render/meter.h"

enum { BATCH = 128 }; // flakes in one instance: llvmpipe sets each instance up separately

enum fall { FALL_SNOW, FALL_RAIN, FALL_MOTES };

static const double DROPS_A_FLAKE = 2; // since they are finer
static const double MOTES_A_FLAKE = 0.06;
static const float LAMP_REACH = 6; // metres round the eye in which lamps are chosen to light the flakes

// A flake is in no two frames alike, so a picture that is gathered gets them afterwards.
static bool is_overlaid(const struct job *job)
{
    return job->lineage && !focus_is_on(&job->view->post.depth_of_field);
}

static bool fall(struct job *job, enum fall kind, double amount)
{
    bool rain = kind == FALL_RAIN;
    float count = (float)(amount * job->tier->flakes);
    if (count < 1)
        return false;
    vec3s eye = job->eye->focus;
    gpu_option(job->gpu, "RAIN", rain);
    gpu_option(job->gpu, "MOTES", kind == FALL_MOTES);
    gpu_option(job->gpu, "OVERLAID", is_overlaid(job));
    gpu_option(job->gpu, "CURVE", is_overlaid(job) ? (int)job->view->post.tonemap : 0);
    gpu_target(job->gpu, is_overlaid(job) ? (struct target){job_print(job)} : eye_light_target(job->eye));
    gpu_use(job->gpu, (struct pipeline){"weather/precipitation.prog", BLEND_OVER,
                                        is_overlaid(job) ? DEPTH_IGNORE : DEPTH_TEST});
    if (is_overlaid(job))
        gpu_bind(0, &job->eye->canvas->light);
    GPU_SET(job->gpu, "exposure", meter_gain(job));
    GPU_SET(job->gpu, "count", count);
    GPU_SET(job->gpu, "gustiness", kind == FALL_SNOW ? job->daylight->blowing : 0);
    GPU_SET(job->gpu, "seed", (float)(job->state->clock.seed & 0xffff));
    GPU_SET(job->gpu, "whole_box", clampf(exp2f(ceilf(log2f(2 * eye_radius(job->eye) + 1))), 1, WIND_PERIOD));
    // A light fall is a fine one. A tier with fewer flakes makes them larger, so that it looks as thick.
    float size = kind != FALL_SNOW ? 1
                                   : mix(job->tier->quality > QUALITY_LOW ? 0.19F : 0.42F, 1,
                                         smoothstep(0.12F, 0.3F, job->daylight->snowfall));
    GPU_SET(job->gpu, "coarseness",
            size * cbrtf((float)tier_of(QUALITY_HIGH)->flakes / (float)job->tier->flakes));
    lamps_set_brightest(job, (struct box){glms_vec3_subs(eye, LAMP_REACH), glms_vec3_adds(eye, LAMP_REACH)});
    gpu_draw(job->gpu, (struct draw){.count = 3 * BATCH, .instances = (unsigned)ceilf(count / BATCH)});
    return true;
}

static bool draw(struct job *job)
{
    const struct state *state = job->state;
    if (job->eye->water == WATER_FROM_BELOW)
        return fall(job, FALL_MOTES, MOTES_A_FLAKE);
    float base = (float)state->sky.cloud_base; // it forms in the lower half of the clouds
    float share = smoothstep((base + job->daylight->cloud_top) / 2, base, job->eye->focus.y);
    // A few flakes under broken cloud are blown off the land, and from the air they would pass for stars.
    float aloft = smoothstep(40, 120, job_clearance(job)) * smoothstep(0.4F, 0.2F, job->daylight->snowfall);
    bool snowed =
        fall(job, FALL_SNOW, share * (1 - aloft) * job->daylight->snowfall * (1 + job->daylight->blowing));
    return fall(job, FALL_RAIN, share * state->weather.rain * DROPS_A_FLAKE) || snowed;
}

static bool run(struct job *job, void *memory)
{
    (void)memory;
    return !is_overlaid(job) && draw(job);
}

static bool run_overlaid(struct job *job, void *memory)
{
    (void)memory;
    return is_overlaid(job) && draw(job);
}

const struct pass precipitation_pass = {"snow and rain", .run = run};
const struct pass overlaid_flakes_pass = {"snow and rain", .run = run_overlaid};
