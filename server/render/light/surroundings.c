// What metal and wet ground mirror: the scene all round the camera, on an octahedron, with how near each part
// is. Since it does not depend on where the camera looks, tiles and the faces of a wide view agree. Writes
// SLOT_SURROUNDINGS and SLOT_SURROUNDINGS_NEARNESS.
#include "render/pass.h"

enum { SIDES = 6 };

static const double DAMP = 0.1;       // wetness from which the ground mirrors anything
static const float COARSENESS = 2;    // times the errors that its pixels would allow
static const float LONGEST_LAG = 12;  // metres from where it was taken, beyond which it is taken anew at once
static const float SAME_PLACE = 0.5F; // metres
// Live frames between sides on the CPU: on the move, and at rest.
enum { BUSY_INTERVAL = 4, CALM_INTERVAL = 8 };

struct panorama {
    struct texture light, nearness;
    vec3s position;
};

struct panoramas {
    struct panorama shown, draft;
    int next_side, frames_waited;
    uint64_t version;
    struct canvas canvas;
    struct buffer block;
};

static bool is_wanted(const struct job *job)
{
    return !job->nested && !eye_is_parallel(job->eye) && job->state->render.shading != SHADING_PHONG &&
           (job->state->weather.wetness > DAMP || stage_has(job->stage, TRAIT_METAL)) &&
           !(job->state->water.enabled && job->eye->position.y < job->state->water.level);
}

static struct eye eye_of_side(const struct job *job, struct panoramas *surroundings, int side)
{
    static const double turns[SIDES][2] = {{0, 0}, {90, 0}, {180, 0}, {270, 0}, {0, 90}, {0, -90}};
    int size = eye_side(job->tier->surroundings_size / 3);
    struct optics optics = {
        .width = size, .height = size, .focal = {size / 2.0, size / 2.0}, .center = {size / 2.0, size / 2.0}};
    struct eye eye = eye_of_optics(&optics, surroundings->draft.position,
                                   optics_axes(turns[side][0], turns[side][1], 0), &surroundings->canvas);
    eye.kind = EYE_SURROUNDINGS;
    eye.pixel_angle *= COARSENESS;
    if (job->state->water.enabled) // the sea is left to the sky's map
        eye.clip_plane = (vec4s){{0, 1, 0, -(float)job->state->water.level}};
    return eye;
}

static void draw_side(struct job *job, struct panoramas *surroundings)
{
    struct gpu *gpu = job->gpu;
    struct panorama *draft = &surroundings->draft;
    if (surroundings->next_side == 0) {
        struct texture_desc desc = {.format = GL_RGBA16F,
                                    job->tier->surroundings_size,
                                    job->tier->surroundings_size,
                                    .filter = FILTER_TRILINEAR};
        texture_ensure(gpu, &draft->light, desc);
        texture_ensure(
            gpu, &draft->nearness,
            (struct texture_desc){.format = GL_R32F, desc.width, desc.height, .filter = FILTER_NEAREST});
        draft->position = job->eye->position;
    }
    struct eye eye = eye_of_side(job, surroundings, surroundings->next_side);
    passes_draw_eye(job, &eye);
    gpu_target(gpu, (struct target){&draft->light, .extras = {&draft->nearness}});
    gpu_use(gpu, (struct pipeline){"light/surroundings.prog"});
    gpu_bind(0, &eye.canvas->light);
    gpu_bind(1, &eye.canvas->depth);
    gpu_set(gpu, "side_axes", eye.axes.raw[0]);
    gpu_fill(gpu);
    surroundings->next_side = (surroundings->next_side + 1) % SIDES;
    if (surroundings->next_side > 0)
        return;
    texture_make_mipmaps(&draft->light);
    struct panorama finished = *draft;
    *draft = surroundings->shown;
    surroundings->shown = finished;
}

static int sides_due(const struct job *job, struct panoramas *surroundings)
{
    const struct panorama *shown = &surroundings->shown;
    float moved = glms_vec3_distance(shown->position, job->eye->position);
    bool usable = shown->light.desc.width == job->tier->surroundings_size &&
                  surroundings->version == job->resting_version;
    if (!usable || job->jumped || (job->state->clock.paused && job->sample == 0) ||
        moved > LONGEST_LAG + job_clearance(job)) {
        surroundings->next_side = 0;
        return SIDES;
    }
    bool busy = moved > SAME_PLACE || job->frame->easing;
    if (job->gpu->software && ++surroundings->frames_waited < (busy ? BUSY_INTERVAL : CALM_INTERVAL))
        return 0;
    surroundings->frames_waited = 0;
    return job->state->clock.paused ? 0 : 1;
}

static bool run(struct job *job, void *memory)
{
    struct panoramas *surroundings = memory;
    gpu_option(job->gpu, "SURROUNDINGS", 0);
    if (!is_wanted(job)) {
        surroundings->version = ~job->resting_version;
        return false;
    }
    int sides = sides_due(job, surroundings);
    for (int i = 0; i < sides; i++)
        draw_side(job, surroundings);
    surroundings->version = job->resting_version;
    struct surroundings_constants constants = {surroundings->shown.position,
                                               log2f((float)job->tier->surroundings_size)};
    gpu_constants(job->gpu, BLOCK_SURROUNDINGS, &surroundings->block, &constants, sizeof constants);
    gpu_bind(SLOT_SURROUNDINGS, &surroundings->shown.light);
    gpu_bind(SLOT_SURROUNDINGS_NEARNESS, &surroundings->shown.nearness);
    // A ball looks right without its rays being followed. A puddle does not.
    gpu_option(job->gpu, "SURROUNDINGS",
               1 + (job->tier->quality > QUALITY_LOW || job->state->weather.wetness > DAMP));
    return sides > 0;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct panoramas *surroundings = memory;
    texture_finish(gpu, &surroundings->shown.light);
    texture_finish(gpu, &surroundings->shown.nearness);
    texture_finish(gpu, &surroundings->draft.light);
    texture_finish(gpu, &surroundings->draft.nearness);
    canvas_finish(gpu, &surroundings->canvas);
    buffer_finish(gpu, &surroundings->block);
}

const struct pass surroundings_pass = {"surroundings", sizeof(struct panoramas), .per_view = true, run,
                                       finish};
