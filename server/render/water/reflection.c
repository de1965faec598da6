#include "render/water/reflection.h"

#include <string.h>

#include "render/sampling.h"

enum { SLOT_REFLECTION = 1, SLOT_REFLECTION_DEPTH };

static const float RIPPLE_ROOM = 0.05F; // of the picture: how far past the water its reflections are drawn

// The reflection in a larger still is as sharp as in one of this many pixels.
static const float MOST_PIXELS = 3840 * 2160;
static const float FEWEST_ROWS = 54; // or a thumbnail would mirror only smudges

// Beyond any of these a kept picture is drawn again.
static const double OLDEST = 0.35;       // seconds
static const float LONGEST_MOVE = 0.15F; // metres, and a twentieth of the height over the water
static const float WIDEST_TURN = 0.04F;  // radians

// Among many small frames.
static const float FLEETING_LEEWAY = 4; // times the move
static const float WIDEST_ZOOM = 0.03F;

static bool still_serves(const struct reflection *reflection, const struct job *job)
{
    if (job->tile)
        return reflection->moment == job->moment;
    const struct eye *then = &reflection->eye;
    const struct eye *now = job->eye;
    const struct state *state = job->state;
    bool may_lag = job_may_lag(job) && reflection->uses < job->tier->reflection_frames &&
                   fabs(state->clock.seconds - reflection->seconds) < OLDEST;
    float leeway = job_is_fleeting(job) ? FLEETING_LEEWAY : 1;
    bool same_scene =
        reflection->stage_version == job->resting_version && reflection->level == state->water.level &&
        reflection->lamp_count == job->lamps->count && !reflection->flash && job->daylight->strike.flash == 0;
    float move = LONGEST_MOVE + fabsf(now->position.y - (float)state->water.level) / 20;
    bool same_view =
        then->width == now->width &&
        fabsf(then->pixel_angle / now->pixel_angle - 1) <= (leeway > 1 ? WIDEST_ZOOM : 0) &&
        (leeway > 1 || memcmp(&then->water_cover, &now->water_cover, sizeof now->water_cover) == 0) &&
        glms_vec3_distance(then->position, now->position) < move * leeway &&
        then->apparent_range == now->apparent_range &&
        glms_vec3_distance(then->axes.col[0], now->axes.col[0]) < WIDEST_TURN * now->field &&
        glms_vec3_distance(then->axis, now->axis) < WIDEST_TURN * now->field;
    return may_lag && same_scene && same_view;
}

// The part of the mirrored picture that the water can show.
static struct rectangle wanted_area(const struct eye *eye, int width, int height)
{
    struct rectangle cover = eye->water_cover;
    float left = saturate((float)cover.x / (float)eye->width - RIPPLE_ROOM);
    float right = saturate((float)(cover.x + cover.width) / (float)eye->width + RIPPLE_ROOM);
    float top = (float)cover.y / (float)eye->height;
    float bottom = saturate((float)(cover.y + cover.height) / (float)eye->height + RIPPLE_ROOM);
    // No reflected ray goes down, so nothing above the horizon is wanted.
    float horizon = 0.5F - 0.5F * (eye->forward.y - fabsf(eye->right.y)) / eye->down.y;
    if (eye->down.y < 0 && !eye_is_parallel(eye))
        top = clampf(horizon - 2 / (float)height, top, glm_max(top, bottom - RIPPLE_ROOM));

    struct rectangle area = {(int)(left * (float)width), (int)(top * (float)height)};
    area.width = (int)ceilf(right * (float)width) - area.x;
    area.height = (int)ceilf(bottom * (float)height) - area.y;
    return area;
}

static void draw(struct reflection *reflection, struct job *job)
{
    const struct eye *eye = &reflection->eye;
    float level = (float)job->state->water.level;
    float scale =
        job->tier->reflection_scale * glm_min(sqrtf(MOST_PIXELS / (float)(eye->width * eye->height)), 1);
    scale = glm_max(scale, glm_min(FEWEST_ROWS / job_height(job), 1));
    struct eye image = eye_reflect(eye, (vec4s){{0, 1, 0, -level}}, EYE_WATER, scale, &reflection->canvas);
    if (!eye_is_parallel(eye)) // it may be down in a trough
        image.focus.y = image.position.y = glm_min(image.position.y, level - EYE_NEAR);
    image.pixel_angle *= job->tier->reflection_coarseness;
    image.scissor = wanted_area(eye, image.width, image.height);
    passes_draw_eye(job, &image);
    if (job->tile)
        texture_finish(job->gpu, &reflection->canvas.surfaces); // half of its memory, and of no more use

    struct rectangle drawn = image.scissor;
    vec4s centers = {{(float)drawn.x + 0.5F, (float)drawn.y + 0.5F, (float)(drawn.x + drawn.width) - 0.5F,
                      (float)(drawn.y + drawn.height) - 0.5F}};
    for (int i = 0; i < 4; i++)
        reflection->area.raw[i] = centers.raw[i] / (float)(i % 2 ? image.height : image.width);
}

void reflection_update(struct reflection *reflection, struct job *job)
{
    if (still_serves(reflection, job)) {
        reflection->uses++;
        return;
    }
    reflection->eye = job->lineage ? sampling_steady_eye(job) : *job_whole_eye(job);
    if (job->tile)
        reflection->eye.water_cover = (struct rectangle){0, 0, reflection->eye.width, reflection->eye.height};
    draw(reflection, job);
    reflection->moment = job->moment;
    reflection->seconds = job->state->clock.seconds;
    reflection->level = job->state->water.level;
    reflection->stage_version = job->resting_version;
    reflection->lamp_count = job->lamps->count;
    reflection->flash = job->daylight->strike.flash > 0;
    reflection->uses = 1;
}

void reflection_set(const struct reflection *reflection, struct job *job)
{
    const struct eye *then = reflection ? &reflection->eye : job->eye;
    bool parallel = eye_is_parallel(then);
    vec3s start = glms_vec3_add(then->position, eye_offset(then, 0, 0, 0));
    vec3s moved = glms_vec3_sub(job->eye->position, start);
    mat3s to_picture =
        glms_mat3_inv((mat3s){.col = {then->right, then->down, parallel ? then->axis : then->forward}});
    gpu_set(job->gpu, "to_reflection", to_picture.raw[0]);
    GPU_SET(job->gpu, "reflection_origin", moved.x,
            glm_min((float)job->state->water.level - start.y, parallel ? INFINITY : -EYE_NEAR), moved.z);
    GPU_SET(job->gpu, "reflection_zoom", (parallel ? then->apparent_range : 1) / glms_vec3_norm(then->down));
    const vec4s nowhere = glms_vec4_broadcast(-1e4F);
    const struct canvas *canvas = reflection ? &reflection->canvas : job->eye->canvas; // any will do for none
    gpu_set(job->gpu, "reflected_area", reflection ? reflection->area.raw : nowhere.raw);
    gpu_bind(SLOT_REFLECTION, &canvas->light);
    gpu_bind(SLOT_REFLECTION_DEPTH, &canvas->depth);
}
