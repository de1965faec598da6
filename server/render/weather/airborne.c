// What varies from place to place in the air: sunbeams in haze, and the snow that the wind drives
// along. All are marched once for a block of pixels. Blocks are aligned in the whole picture, so that tiles
// agree.
#include "render/pass.h"

enum { MARGIN = 3 }; // blocks

static const float CLEAR_FOG = 0.15F, HAZY_FOG = 0.24F; // weather.fog, between which beams come to show
static const float BEAMS_WITHIN = 0.9F;                 // radians of the sun

static float beams_of(const struct job *job)
{
    const struct daylight *daylight = job->daylight;
    if (job_shadows(job) == SHADOWS_OFF || job->state->sky.skybox[0])
        return 0;
    return smoothstep(CLEAR_FOG, HAZY_FOG, (float)job->state->weather.fog) *
           smoothstep(0.8F, 0.3F, daylight->overcast) *
           smoothstep(-1, 2, (float)daylight->almanac.sun.elevation) *
           smoothstep(0.03F, 0.3F, daylight->fog_dimming);
}

// Whether any of a lattice of the eye's rays, or the gaps between them, is near enough to it.
static bool looks_toward_sun(const struct job *job)
{
    enum { HALF = 8 }; // steps from the middle to an edge
    const struct eye *eye = job->eye;
    vec3s sun = job->daylight->key_direction;
    if (eye_is_parallel(eye))
        return glms_vec3_angle(eye->axis, sun) < BEAMS_WITHIN;
    float nearest = -1; // a cosine
    for (int y = -HALF; y <= HALF; y++)
        for (int x = -HALF; x <= HALF; x++)
            nearest = fmaxf(nearest, glms_vec3_dot(sun, glms_vec3_normalize(eye_offset(eye, (float)x / HALF,
                                                                                       (float)y / HALF, 1))));
    float gap = glms_vec3_norm(glms_vec3_add(eye->right, eye->down)) / (2 * HALF);
    return nearest > cosf(fminf(BEAMS_WITHIN + gap, GLM_PIf));
}

static float blowing_of(const struct job *job)
{
    return job->state->terrain.kind == TERRAIN_NONE && !job->state->water.enabled
               ? 0
               : job->daylight->blowing * (1 - job->daylight->aloft);
}

static int block_size(const struct job *job)
{
    return (int)glm_max(roundf(job_height(job) / (float)job->tier->air_rows), 1);
}

static float reach(const struct job *job)
{
    return beams_of(job) > 0 || blowing_of(job) > 0 ? MARGIN * (float)block_size(job) : 0;
}

static bool run(struct job *job, void *memory)
{
    struct texture *marched = memory;
    struct gpu *gpu = job->gpu;
    const struct eye *eye = job->eye;
    float beams = looks_toward_sun(job) ? beams_of(job) : 0, blowing = blowing_of(job);
    if ((beams == 0 && blowing == 0) || eye->water >= WATER_AT_THE_LINE)
        return false;
    int size = block_size(job);
    vec2s first = {{-fmodf(eye->corner.x, 2 * (float)size), -fmodf(eye->corner.y, 2 * (float)size)}};
    texture_ensure(gpu, marched,
                   (struct texture_desc){.format = GL_RGBA16F,
                                         eye->width / size + MARGIN,
                                         eye->height / size + MARGIN,
                                         .filter = FILTER_NEAREST});
    gpu_option(gpu, "BEAMS", beams > 0);
    gpu_option(gpu, "SPINDRIFT", blowing > 0);
    gpu_target(gpu, (struct target){marched});
    gpu_use(gpu, (struct pipeline){"weather/airborne_march.prog"});
    GPU_SET(gpu, "blocks", first.x, first.y, (float)size);
    GPU_SET(gpu, "blowing", blowing, job->daylight->snowfall);
    gpu_fill(gpu);

    gpu_target(gpu, (struct target){&eye->canvas->light, .scissor = eye->scissor});
    gpu_use(gpu, (struct pipeline){"weather/airborne.prog", BLEND_OVER});
    gpu_bind(0, marched);
    GPU_SET(gpu, "blocks", first.x, first.y, (float)size);
    GPU_SET(gpu, "texel", 1 / (float)marched->desc.width, 1 / (float)marched->desc.height);
    GPU_SET(gpu, "beams", beams, cosf(BEAMS_WITHIN));
    gpu_fill(gpu);
    return true;
}

const struct pass airborne_pass = {
    "beams and spindrift", sizeof(struct texture), .per_view = true, run, pass_finish_texture, reach};
