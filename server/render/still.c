// Bloom spreads across all tiles, so none can be finished before the last is lit. Until then their light
// waits in the process's memory, and the device holds one tile at a time.
#include "render/still.h"

#include <stdlib.h>

#include "render/labels/sheet.h"
#include "render/sampling.h"
#include "world/moving/mounts.h"
#include "world/moving/steering.h"
#include "world/stage/walker.h"

enum { LIGHT_SIZE = 6 }; // bytes in a pixel of light that waits: three half floats

struct still {
    struct studio *studio;
    const struct frame *frame;
    struct frame moment; // has a state of its own, and borrows the next
    struct sheet sheet;  // zeroed if only colour is wanted
    struct job job;
    struct eye whole;
    int samples;
    double shutter;        // seconds
    struct pixels *pixels; // of the colour
};

// Moves the clock, and the air with it, to a sample's moment within the time that the shutter is open. The
// world's passes see the whole, plain eye, so that what they keep changes with neither tile nor jitter.
static void set_moment(struct still *still, int sample)
{
    const struct state *state = &still->frame->state;
    struct state *moment = &still->moment.state;
    double seconds = still->shutter * sample / still->samples;
    vec3s wind =
        glms_vec3_scale(direction_of(state->weather.wind_direction, 0), -(float)state->weather.wind_speed);
    moment->clock.seconds = state->clock.seconds + seconds;
    moment->weather.wind_offset[0] = state->weather.wind_offset[0] + wind.x * seconds;
    moment->weather.wind_offset[1] = state->weather.wind_offset[1] + wind.z * seconds;

    still->job = studio_job(still->studio, &still->moment, &still->studio->still, NULL);
    still->job.averaging = still->samples > 1;
    still->job.sample = sample;
    still->job.sequence = (unsigned)sample;
    still->whole = job_camera_eye(&still->job, 1, &still->studio->still.canvas);
    passes_run(&still->job, &still->whole, PHASE_WORLD, PHASE_VIEW);
}

// The eye of the present sample. `area` is a part of the picture, or NULL for all of it.
static struct eye sample_eye(const struct still *still, const struct rectangle *area)
{
    struct eye eye = still->whole;
    eye_jitter(&eye, sampling_jitter(&still->job));
    return area ? eye_crop(&eye, *area) : eye;
}

// Draws every sample of a tile, or of the whole picture for NULL, and goes on with the last as far as `last`.
static void expose(struct still *still, const struct tile *tile, enum phase last)
{
    struct job *job = &still->job;
    for (int sample = 0; sample < still->samples && !gpu_halted(job->gpu); sample++) {
        if (still->shutter > 0 && sample != job->sample)
            set_moment(still, sample);
        job->tile = tile;
        job->sample = sample;
        job->sequence = (unsigned)sample;
        job->labelling = sample == 0 && still->sheet.layers; // that sample has no jitter
        job->sheet = &still->sheet;
        job->prospects = still->sheet.prospects;
        struct eye eye = sample_eye(still, tile ? &tile->drawn : NULL);
        passes_run(job, &eye, PHASE_SURFACES, sample == still->samples - 1 ? last : PHASE_SAMPLE);
        job->labelling = false;
    }
}

// The job's picture shows `shown` of the whole.
static void keep_core(struct still *still, const struct tile *tile, struct rectangle shown)
{
    size_t size = pixel_size(still->pixels->format), stride = (size_t)still->pixels->width * size;
    readback_fetch(
        still->job.gpu, &still->studio->readback, still->job.picture, rectangle_within(tile->core, shown),
        (char *)still->pixels->data + (size_t)tile->core.y * stride + (size_t)tile->core.x * size, stride);
}

// NULL if there is no room.
static void *light_tile(struct still *still, const struct tile *tile)
{
    expose(still, tile, PHASE_LENS);
    size_t stride = (size_t)tile->film.width * LIGHT_SIZE, size = stride * (size_t)tile->film.height;
    if (!memory_has_room(size))
        health_note(&still->job.gpu->health, TROUBLE_MEMORY);
    if (gpu_halted(still->job.gpu))
        return NULL;
    void *light = reallocate(NULL, size, 1);
    readback_fetch(still->job.gpu, &still->studio->readback, still->job.picture,
                   rectangle_within(tile->film, tile->drawn), light, stride);
    return light;
}

static void develop_tile(struct still *still, const struct tile *tile, const void *light,
                         struct texture *film)
{
    struct job *job = &still->job;
    texture_ensure(job->gpu, film,
                   (struct texture_desc){.format = GL_RGBA16F, tile->film.width, tile->film.height});
    texture_upload_layer(film, 0, 0, GL_RGB, GL_HALF_FLOAT, light);
    job->tile = tile;
    job->picture = film;
    struct eye eye = sample_eye(still, &tile->film);
    passes_run(job, &eye, PHASE_FILM, PHASE_PRINT);
    keep_core(still, tile, tile->film);
}

static void draw_color_tiles(struct still *still, const struct tiling *tiling)
{
    struct gpu *gpu = still->job.gpu;
    int count = tiling_count(tiling);
    void **lights = (void **)allocate((size_t)count, sizeof *lights);
    for (int i = 0; i < count && !gpu_halted(gpu); i++) {
        struct tile tile = tiling_tile(tiling, i);
        lights[i] = light_tile(still, &tile);
    }
    canvas_finish(gpu, still->whole.canvas);
    struct texture film = {0};
    for (int i = 0; i < count; i++) {
        struct tile tile = tiling_tile(tiling, i);
        if (!gpu_halted(gpu))
            develop_tile(still, &tile, lights[i], &film);
        free(lights[i]);
    }
    texture_finish(gpu, &film);
    free((void *)lights);
}

static void draw_data_tiles(struct still *still, const struct tiling *tiling)
{
    for (int i = 0; i < tiling_count(tiling) && !gpu_halted(still->job.gpu); i++) {
        struct tile tile = tiling_tile(tiling, i);
        expose(still, &tile, PHASE_AIR);
    }
}

static void draw_all(struct still *still)
{
    struct tiling tiling = tiling_plan(&still->whole, passes_reach(&still->job));
    if (tiling_count(&tiling) == 1) {
        expose(still, NULL, PHASE_PRINT);
        if (!still->job.surfaces_only)
            readback_fetch(still->job.gpu, &still->studio->readback, still->job.picture,
                           (struct rectangle){0}, still->pixels->data, 0);
        return;
    }
    if (still->job.surfaces_only)
        draw_data_tiles(still, &tiling);
    else
        draw_color_tiles(still, &tiling);
    studio_forget_view(still->studio, &still->studio->still); // the live frames may need the memory
}

// A still's own state has had no ticks in which its walker could come down.
static void land_walker(struct studio *studio, struct state *state)
{
    if (!state->views || !walker_is_shown(state))
        return;
    struct ground ground;
    studio_set_stage(studio, state);
    ground_init(&ground, &studio->stage, state, &(struct ground){0});
    steering_land(&ground, state);
    ground_finish(&ground);
}

void still_draw(struct studio *studio, struct frame *frame, struct layers *layers)
{
    if (!sheet_make_room(&studio->gpu, frame, layers))
        return;
    land_walker(studio, &frame->state);
    land_walker(studio, &frame->next);
    const struct view *view = collection_find(frame->state.views, frame->view);
    struct still still = {
        .studio = studio,
        .frame = frame,
        .moment = *frame,
        .samples = frame->samples > 1 && frame_has(frame, CHANNEL_COLOR) ? frame->samples : 1,
        .shutter = view->post.motion_blur / view->stream.fps,
        .pixels = &layers->of[CHANNEL_COLOR],
    };
    state_copy(&still.moment.state, &frame->state);
    set_moment(&still, 0);
    mounts_follow(&frame->state, studio->library, &studio->stage.waves, true);
    mounts_follow(&frame->next, studio->library, &studio->next_waves, true);
    still.moment.next = frame->next;
    frame->whereabouts = still.moment.whereabouts;
    if (sheet_is_wanted(frame) && !gpu_halted(&studio->gpu))
        sheet_open(&still.sheet, &still.job, layers, &studio->readback, &studio->next_waves);
    draw_all(&still);
    sheet_close(&still.sheet, &still.job);
    state_finish(&still.moment.state);
}
