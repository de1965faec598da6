// Fills what nothing else has covered: sky, sun, moon, stars and clouds.
#include "render/sky/cloud_layer.h"

// From the world's axes to ones fixed to the stars.
static mat3s star_axes(const struct job *job)
{
    vec3s pole = direction_of(0, job->state->time.latitude);
    mat4s turned = glms_rotate_make((float)radians(job->daylight->almanac.sidereal_angle), pole);
    mat4s upright = glms_rotate_make((float)radians(90 - job->state->time.latitude), vec3_of(1, 0, 0));
    return glms_mat4_pick3(glms_mat4_mul(upright, turned));
}

static void fill(const struct job *job, struct pipeline pipeline, bool discs)
{
    struct gpu *gpu = job->gpu;
    const struct daylight *daylight = job->daylight;
    const struct almanac *almanac = &daylight->almanac;
    gpu_use(gpu, pipeline);
    gpu_set(gpu, "sun", direction_of(almanac->sun.azimuth, almanac->sun.elevation).raw);
    gpu_set(gpu, "moon", direction_of(almanac->moon.azimuth, almanac->moon.elevation).raw);
    gpu_set(gpu, "star_axes", star_axes(job).raw[0]);
    GPU_SET(gpu, "night", daylight->night);
    GPU_SET(gpu, "clear", 1 - daylight->overcast);
    GPU_SET(gpu, "discs", discs);
    gpu_fill(gpu);
}

static bool run(struct job *job, void *memory)
{
    (void)memory;
    struct gpu *gpu = job->gpu;
    const struct daylight *daylight = job->daylight;
    const struct almanac *almanac = &daylight->almanac;
    bool from_camera = job->eye->kind == EYE_CAMERA;
    bool clouds = daylight->clouds > 0 && !cloud_is_near(job); // or else they have a pass of their own
    int all_clouds = gpu_option(gpu, "CLOUDS", clouds);
    gpu_option(gpu, "MARCH", from_camera && job->tier->clouds_per_pixel && clouds);
    gpu_option(gpu, "STARS", daylight->night > 0);
    gpu_option(gpu, "MOON", almanac->moon.elevation > -1 && almanac->moon_lit > 0.02);
    struct target target = eye_light_target(job->eye);
    if (from_camera && job->tile) // clouds are dear, and nothing reads the sky in the widest margin
        target.scissor = rectangle_within(job->tile->lit, job->tile->drawn);
    gpu_target(gpu, target);
    // Water draws its own glitter, which a mirrored disc would double.
    fill(job, (struct pipeline){"sky/sky.prog", .depth = DEPTH_TEST}, job->eye->kind != EYE_WATER);
    if (from_camera && clouds && job->tier->quality > QUALITY_LOW && job->state->weather.rain > 0.1) {
        gpu_option(gpu, "SUMMITS", 1);
        fill(job, (struct pipeline){"sky/sky.prog", BLEND_OVER, DEPTH_BEHIND}, false);
        gpu_option(gpu, "SUMMITS", 0);
    }
    gpu_option(gpu, "CLOUDS", all_clouds);
    return true;
}

const struct pass sky_pass = {"sky", .run = run};
