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

// The pixels whose rays are near enough to the sun, as a lattice of them shows.
static struct rectangle sunward_part(const struct job *job)
{
    enum { CELLS = 16 };
    const struct eye *eye = job->eye;
    vec3s sun = job->daylight->key_direction;
    struct rectangle part = {0};
    if (eye_is_parallel(eye))
        return glms_vec3_angle(eye->axis, sun) < BEAMS_WITHIN
                   ? (struct rectangle){0, 0, eye->width, eye->height}
                   : part;
    float least =
        cosf(fminf(BEAMS_WITHIN + glms_vec3_norm(glms_vec3_add(eye->right, eye->down)) / CELLS, GLM_PIf));
    for (int y = 0; y < CELLS; y++) {
        for (int x = 0; x < CELLS; x++) {
            vec3s ray = eye_offset(eye, (float)(2 * x + 1) / CELLS - 1, (float)(2 * y + 1) / CELLS - 1, 1);
            int left = x * eye->width / CELLS, top = y * eye->height / CELLS;
            if (glms_vec3_dot(sun, glms_vec3_normalize(ray)) > least)
                part =
                    rectangle_union(part, (struct rectangle){left, top, (x + 1) * eye->width / CELLS - left,
                                                             (y + 1) * eye->height / CELLS - top});
        }
    }
    return part;
}

// The blocks that some pixels are gathered from.
static struct rectangle blocks_of(struct rectangle part, int size)
{
    int left = MAX(part.x / size - MARGIN, 0), top = MAX(part.y / size - MARGIN, 0);
    return part.width ? (struct rectangle){left, top, part.width / size + 3 * MARGIN,
                                           part.height / size + 3 * MARGIN}
                      : part;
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
    struct rectangle sunward = beams_of(job) > 0 ? sunward_part(job) : (struct rectangle){0};
    float beams = sunward.width ? beams_of(job) : 0, blowing = blowing_of(job);
    struct rectangle part = blowing > 0 || eye->scissor.width ? eye->scissor : sunward;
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
    gpu_target(gpu, (struct target){marched, .scissor = blocks_of(part, size)});
    gpu_use(gpu, (struct pipeline){"weather/airborne_march.prog"});
    GPU_SET(gpu, "blocks", first.x, first.y, (float)size);
    GPU_SET(gpu, "blowing", blowing, job->daylight->snowfall);
    gpu_fill(gpu);

    gpu_target(gpu, (struct target){&eye->canvas->light, .scissor = part});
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
