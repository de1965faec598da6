#include "render/renderer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/resource.h"
#include "base/timing.h"
#include "gpu/readback.h"
#include "render/continuity.h"
#include "render/model/draws.h"
#include "render/passes.h"
#include "render/sampling.h"

static const double RELOAD_INTERVAL = 0.5; // seconds between looks at a checkout's shaders

// What is kept for one view from frame to frame.
struct view_memory {
    char id[ID_SIZE]; // empty while unused
    struct pass_memories passes;
    struct canvas canvas;
    unsigned frames;
};

// A picture on its way to the CPU.
struct flight {
    struct readback readback;
    struct timer timer;
    struct texture_desc picture;
    struct gpu_counters counters;
};

struct renderer {
    struct gpu_context *context;
    struct gpu gpu;
    struct library *library;
    struct atmosphere *atmosphere;
    struct stage stage;
    struct daylight daylight;
    lamp_list lamps;
    struct draws *draws;
    struct continuity continuity;
    struct pass_memories passes;
    struct view_memory views[MAX_VIEWS], still;
    struct buffer eye_block;
    struct flight flights[RENDERER_IN_FLIGHT], still_flight;
    unsigned submitted, collected;
    double last_reload;
};

struct renderer *renderer_create(const struct renderer_desc *desc, struct problem *problem)
{
    struct gpu_context *context = gpu_context_create(desc->device, desc->second, problem);
    if (!context)
        return NULL;
    struct renderer *renderer = allocate(1, sizeof *renderer);
    renderer->context = context;
    renderer->library = desc->library;
    renderer->atmosphere = atmosphere_create();
    // The variable lets a machine without a GPU test the shaders and schedules that a GPU gets.
    gpu_init(&renderer->gpu, desc->device->software && !getenv("FJORD_AS_GPU"), desc->dev_dir);
    renderer->draws = draws_create(&renderer->gpu);
    return renderer;
}

static void forget_view(struct gpu *gpu, struct view_memory *view)
{
    passes_finish(gpu, &view->passes);
    canvas_finish(gpu, &view->canvas);
    *view = (struct view_memory){0};
}

static void forget_passes(struct renderer *renderer)
{
    for (size_t i = 0; i < COUNT_OF(renderer->views); i++)
        forget_view(&renderer->gpu, &renderer->views[i]);
    forget_view(&renderer->gpu, &renderer->still);
    passes_finish(&renderer->gpu, &renderer->passes);
    renderer->continuity = (struct continuity){0};
}

static void flight_finish(struct gpu *gpu, struct flight *flight)
{
    readback_finish(gpu, &flight->readback);
    timer_finish(&flight->timer);
}

void renderer_destroy(struct renderer *renderer)
{
    if (!renderer)
        return;
    forget_passes(renderer);
    for (int i = 0; i < RENDERER_IN_FLIGHT; i++)
        flight_finish(&renderer->gpu, &renderer->flights[i]);
    flight_finish(&renderer->gpu, &renderer->still_flight);
    buffer_finish(&renderer->gpu, &renderer->eye_block);
    draws_destroy(renderer->draws);
    if (renderer->gpu.counters.objects != 0)
        log_error("GL error: %u objects were never released", renderer->gpu.counters.objects);
    gpu_finish(&renderer->gpu);
    gpu_context_destroy(renderer->context);
    stage_finish(&renderer->stage);
    atmosphere_destroy(renderer->atmosphere);
    free(renderer->lamps.items);
    free(renderer);
}

// Also forgets the views that have left the state.
static struct view_memory *remember_view(struct renderer *renderer, const struct frame *frame)
{
    struct view_memory *found = NULL;
    struct view_memory *unused = &renderer->views[0];
    for (size_t i = 0; i < COUNT_OF(renderer->views); i++) {
        struct view_memory *view = &renderer->views[i];
        if (view->id[0] && !collection_find(frame->state.views, view->id))
            forget_view(&renderer->gpu, view);
        if (!view->id[0])
            unused = view;
        else if (strcmp(view->id, frame->view) == 0)
            found = view;
    }
    if (!found)
        snprintf(unused->id, sizeof unused->id, "%s", frame->view);
    return found ? found : unused;
}

static void reload_shaders(struct renderer *renderer)
{
    if (!renderer->gpu.dev_dir || timing_monotonic() < renderer->last_reload + RELOAD_INTERVAL)
        return;
    renderer->last_reload = timing_monotonic();
    if (gpu_reload_shaders(&renderer->gpu))
        forget_passes(renderer);
}

static struct job begin_job(struct renderer *renderer, const struct frame *frame, struct view_memory *view,
                            struct flight *flight)
{
    renderer->gpu.counters.draws = renderer->gpu.counters.triangles = 0;
    timer_start(&flight->timer);
    stage_update(&renderer->stage, &frame->state, renderer->library);
    daylight_at(&renderer->daylight, renderer->atmosphere, &frame->state);
    lamps_gather(&renderer->lamps, &frame->state, &renderer->stage, &renderer->daylight);
    draws_keep(renderer->draws, &renderer->stage);
    bool jumped = continuity_advance(&renderer->continuity, frame, renderer->stage.library_generation);
    bool live = view != &renderer->still;
    return (struct job){
        .gpu = &renderer->gpu,
        .frame = frame,
        .state = &frame->state,
        .view = collection_find(frame->state.views, frame->view),
        .tier = tier_of(frame->quality),
        .stage = &renderer->stage,
        .daylight = &renderer->daylight,
        .lamps = &renderer->lamps,
        .library = renderer->library,
        .draws = renderer->draws,
        .live = live,
        .jumped = jumped || !live,
        .surfaces_only = frame->channel != CHANNEL_COLOR,
        .shared = &renderer->passes,
        .own = &view->passes,
        .timer = &flight->timer,
        .eye_block = &renderer->eye_block,
    };
}

// The world's passes see the plain eye, so that what they keep does not change with the jitter.
static void draw_sample(struct job *job, struct eye eye, bool first, bool last)
{
    job->eye = &eye;
    if (first) {
        passes_run(job, PHASE_WORLD);
        passes_run(job, PHASE_VIEW);
    }
    eye_jitter(&eye, sampling_jitter(job));
    passes_run(job, PHASE_EYE);
    passes_run(job, PHASE_SAMPLE);
    if (last)
        passes_run(job, PHASE_LENS);
    job->eye = NULL;
}

static bool take_off(struct renderer *renderer, const struct job *job, struct flight *flight,
                     struct problem *problem)
{
    if (renderer->gpu.failure.status)
        return problem_set(problem, 500, "%s", renderer->gpu.failure.detail);
    readback_start(&renderer->gpu, &flight->readback, job->picture);
    flight->picture = job->picture->desc;
    flight->counters = renderer->gpu.counters;
    return true;
}

static void land(struct flight *flight, struct pixels *pixels)
{
    GLenum format = flight->picture.format;
    pixels->width = flight->picture.width;
    pixels->height = flight->picture.height;
    pixels->format = format == GL_R32F ? PIXELS_FLOAT32 : format == GL_R16UI ? PIXELS_UINT16 : PIXELS_RGBX8;
    if (pixels->capacity < flight->readback.size) {
        pixels->data = reallocate(pixels->data, flight->readback.size, 1);
        pixels->capacity = flight->readback.size;
    }
    readback_take(&flight->readback, pixels->data);
}

static bool check_frame(const struct frame *frame, struct problem *problem)
{
    GLint largest = 0;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &largest);
    if (frame->width > largest || frame->height > largest)
        return problem_set(problem, 422, "this device draws pictures of at most %d pixels a side", largest);
    return collection_find(frame->state.views, frame->view) ||
           problem_set(problem, 404, "there is no view \"%s\"", frame->view);
}

bool renderer_submit(struct renderer *renderer, const struct frame *frame, struct problem *problem)
{
    if (renderer->submitted - renderer->collected == RENDERER_IN_FLIGHT)
        return problem_set(problem, 500, "too many frames are waiting to be collected");
    if (!check_frame(frame, problem))
        return false;
    reload_shaders(renderer);
    struct view_memory *view = remember_view(renderer, frame);
    struct flight *flight = &renderer->flights[renderer->submitted % RENDERER_IN_FLIGHT];
    struct job job = begin_job(renderer, frame, view, flight);
    job.averaging = frame->refinement > 0;
    job.sample = job.averaging ? frame->refinement - 1 : 0;
    job.sequence = job.averaging                          ? (unsigned)job.sample
                   : job_antialias(&job) == ANTIALIAS_TAA ? view->frames++
                                                          : 0;

    float scale = frame->inner_scale > 0 ? frame->inner_scale : 1;
    int width = (int)ceilf((float)frame->width * scale);
    int height = (int)ceilf((float)frame->height * scale);
    struct eye eye = eye_of_camera(&job.view->camera, frame->width, frame->height, &view->canvas);
    eye.pixel_angle *= (float)eye.height / (float)height;
    eye.width = width;
    eye.height = height;
    draw_sample(&job, eye, true, true);
    if (!take_off(renderer, &job, flight, problem))
        return false;
    renderer->submitted++;
    return true;
}

static void gather_statistics(const struct flight *flight, struct render_statistics *statistics)
{
    _Static_assert((int)TIMER_MAX_LAPS <= (int)RENDERER_MAX_PASSES, "each lap needs a place");
    *statistics = (struct render_statistics){
        .pass_count = flight->timer.laps,
        .draws = flight->counters.draws,
        .triangles = flight->counters.triangles,
        .gl_objects = flight->counters.objects,
    };
    for (int i = 0; i < flight->timer.laps; i++) {
        statistics->passes[i].name = flight->timer.names[i];
        statistics->passes[i].milliseconds = timer_milliseconds(&flight->timer, i);
    }
}

bool renderer_collect(struct renderer *renderer, bool wait, struct pixels *pixels,
                      struct render_statistics *statistics)
{
    struct flight *flight = &renderer->flights[renderer->collected % RENDERER_IN_FLIGHT];
    if (renderer->collected == renderer->submitted || !readback_ready(&flight->readback, wait))
        return false;
    land(flight, pixels);
    gather_statistics(flight, statistics);
    if (++renderer->collected == renderer->submitted) // frames that never overlap then share one buffer
        renderer->collected = renderer->submitted = 0;
    return true;
}

static bool finish_still(struct renderer *renderer, const struct job *job, struct pixels *pixels,
                         struct problem *problem)
{
    if (!take_off(renderer, job, &renderer->still_flight, problem))
        return false;
    readback_ready(&renderer->still_flight.readback, true);
    land(&renderer->still_flight, pixels);
    return !renderer_lost(renderer) || problem_set(problem, 500, "the GPU was reset");
}

// Moves the clock, and the air with it, to a sample's moment within the time that the shutter is open.
static void set_moment(struct state *moment, const struct state *state, double seconds)
{
    vec3s wind =
        glms_vec3_scale(direction_of(state->weather.wind_direction, 0), -(float)state->weather.wind_speed);
    moment->clock.seconds = state->clock.seconds + seconds;
    moment->weather.wind_offset[0] = state->weather.wind_offset[0] + wind.x * seconds;
    moment->weather.wind_offset[1] = state->weather.wind_offset[1] + wind.z * seconds;
}

bool renderer_still(struct renderer *renderer, const struct frame *frame, const atomic_bool *cancelled,
                    struct pixels *pixels, struct problem *problem)
{
    if (!check_frame(frame, problem))
        return false;
    reload_shaders(renderer);
    const struct view *view = collection_find(frame->state.views, frame->view);
    int samples = frame->samples > 1 && frame->channel == CHANNEL_COLOR ? frame->samples : 1;
    double shutter = view->post.motion_blur / view->stream.fps;
    struct eye eye = eye_of_camera(&view->camera, frame->width, frame->height, &renderer->still.canvas);
    struct frame moment = *frame; // borrows the frame's collections
    struct job job = {0};
    for (int sample = 0; sample < samples; sample++) {
        if (cancelled && *cancelled)
            return problem_set(problem, 503, "the picture was cancelled");
        bool new_moment = sample == 0 || shutter > 0;
        if (new_moment) {
            set_moment(&moment.state, &frame->state, shutter * sample / samples);
            job = begin_job(renderer, &moment, &renderer->still, &renderer->still_flight);
        }
        job.averaging = samples > 1;
        job.sample = sample;
        job.sequence = (unsigned)sample;
        draw_sample(&job, eye, new_moment, sample == samples - 1);
        glFinish(); // or all samples would be queued before the first look at `cancelled`
    }
    return finish_still(renderer, &job, pixels, problem);
}

// Draws the one pixel that is asked about, and reads its depth and its tag.
bool renderer_pick(struct renderer *renderer, const struct frame *frame, double x, double y,
                   struct pick *pick, struct problem *problem)
{
    if (!check_frame(frame, problem))
        return false;
    struct frame single = *frame;
    single.channel = CHANNEL_DEPTH;
    struct job job = begin_job(renderer, &single, &renderer->still, &renderer->still_flight);
    job.picking = true;
    struct eye eye = eye_of_camera(&job.view->camera, frame->width, frame->height, &renderer->still.canvas);
    eye_jitter(&eye, (vec2s){{(float)((x - 0.5) * eye.width), (float)((y - 0.5) * eye.height)}});
    eye.right = glms_vec3_divs(eye.right, (float)eye.width);
    eye.down = glms_vec3_divs(eye.down, (float)eye.height);
    eye.width = eye.height = 1;

    float distance = 0;
    uint16_t identity = 0;
    draw_sample(&job, eye, true, true);
    if (!finish_still(renderer, &job, &(struct pixels){.data = &distance, .capacity = sizeof distance},
                      problem))
        return false;
    single.channel = CHANNEL_TAG;
    draw_sample(&job, eye, false, true);
    if (!finish_still(renderer, &job, &(struct pixels){.data = &identity, .capacity = sizeof identity},
                      problem))
        return false;

    *pick = (struct pick){.hit = isfinite(distance)};
    for (int axis = 0; axis < 3 && pick->hit; axis++)
        pick->position[axis] = job.view->camera.position[axis] + (double)eye.forward.raw[axis] * distance;
    if (identity >= FIRST_PICKED_OBJECT &&
        identity < FIRST_PICKED_OBJECT + collection_count(frame->state.objects))
        snprintf(pick->object, sizeof pick->object, "%s",
                 collection_id(frame->state.objects, identity - FIRST_PICKED_OBJECT));
    return true;
}

bool renderer_check(struct renderer *renderer, struct problem *problem)
{
    static const char folder[] = "shaders/";
    for (const struct resource *file = embedded_resources; file->path; file++) {
        const char *extension = strrchr(file->path, '.');
        bool is_program = extension && (strcmp(extension, ".prog") == 0 || strcmp(extension, ".comp") == 0);
        if (is_program && !gpu_check_shader(&renderer->gpu, file->path + strlen(folder)))
            return problem_set(problem, 500, "%s", renderer->gpu.failure.detail);
    }
    return true;
}

bool renderer_lost(struct renderer *renderer)
{
    (void)renderer;
    return glGetGraphicsResetStatus() != GL_NO_ERROR;
}
