#include "render/renderer.h"

#include <stdlib.h>
#include <string.h>

#include "base/resource.h"
#include "render/pick.h"
#include "render/still.h"

// A live frame on its way to the CPU.
struct flight {
    struct readback readback;
    struct exposure exposure; // in place of that, which then has only its fence
    struct timer timer;
    int width, height;
    struct render_statistics statistics; // but for the passes
};

struct renderer {
    struct studio studio;
    struct flight flights[RENDERER_IN_FLIGHT];
    unsigned submitted, collected;
};

struct renderer *renderer_create(const struct renderer_desc *desc, struct problem *problem)
{
    struct gpu_context *context = gpu_context_create(desc->device, desc->second, problem);
    if (!context)
        return NULL;
    struct renderer *renderer = allocate(1, sizeof *renderer);
    // The variable lets a machine without a GPU test the shaders and schedules that a GPU gets.
    bool on_cpu = desc->device->software;
    studio_init(
        &renderer->studio, context, desc->library,
        (struct gpu_desc){on_cpu, on_cpu && !getenv("FJORD_AS_GPU"), desc->dev_dir, desc->checkpoint});
    return renderer;
}

void renderer_destroy(struct renderer *renderer)
{
    // A driver waits for the GPU before it frees anything. The process is about to end, which frees it all.
    if (!renderer || renderer->studio.gpu.health.trouble == TROUBLE_HUNG)
        return;
    gpu_context_enter(renderer->studio.context);
    for (int i = 0; i < RENDERER_IN_FLIGHT; i++) {
        readback_finish(&renderer->studio.gpu, &renderer->flights[i].readback);
        timer_finish(&renderer->flights[i].timer);
    }
    studio_finish(&renderer->studio);
    free(renderer);
}

static void draw_live(struct studio *studio, struct frame *frame, struct flight *flight)
{
    timer_start(&flight->timer);
    struct view_memory *view = studio_view(studio, frame);
    struct job job = studio_job(studio, frame, view, frame->untimed ? NULL : &flight->timer);
    flight->exposure = live_draw(&job, &view->live, &view->canvas);
    if (flight->exposure.settings.width)
        fence_place(&flight->readback.fence);
    else if (!gpu_halted(&studio->gpu))
        readback_start(&studio->gpu, &flight->readback, job.picture, (struct rectangle){0});
}

bool renderer_submit(struct renderer *renderer, struct frame *frame, struct problem *problem)
{
    struct studio *studio = &renderer->studio;
    if (renderer->submitted - renderer->collected == RENDERER_IN_FLIGHT)
        return problem_set(problem, 500, "too many frames are waiting to be collected");
    if (!studio_begin(studio, frame, true, problem))
        return false;
    struct flight *flight = &renderer->flights[renderer->submitted % RENDERER_IN_FLIGHT];
    draw_live(studio, frame, flight);
    if (!studio_end(studio, problem))
        return false;
    flight->width = frame->width;
    flight->height = frame->height;
    flight->statistics = (struct render_statistics){
        .draws = studio->gpu.counters.draws,
        .triangles = studio->gpu.counters.triangles,
        .gl_objects = studio->gpu.budget.objects,
        .gl_bytes = studio->gpu.budget.bytes,
    };
    renderer->submitted++;
    return true;
}

static void take_pixels(const struct flight *flight, struct pixels *pixels)
{
    size_t stride = flight->readback.row_size;
    void *data = reserve(pixels->data, &pixels->capacity, stride * (size_t)flight->height, 1);
    *pixels = (struct pixels){flight->width, flight->height, PIXELS_RGBX8, data, pixels->capacity};
    readback_take(&flight->readback, data, stride);
}

static void take_statistics(const struct flight *flight, struct render_statistics *statistics)
{
    _Static_assert((int)TIMER_MAX_LAPS <= (int)RENDERER_MAX_PASSES, "each lap needs a place");
    *statistics = flight->statistics;
    statistics->pass_count = flight->timer.laps;
    for (int i = 0; i < flight->timer.laps; i++) {
        statistics->passes[i].name = flight->timer.names[i];
        statistics->passes[i].milliseconds = timer_milliseconds(&flight->timer, i);
    }
}

bool renderer_collect(struct renderer *renderer, bool wait, struct pixels *pixels, struct negative *negative,
                      struct render_statistics *statistics)
{
    struct gpu *gpu = &renderer->studio.gpu;
    struct flight *flight = &renderer->flights[renderer->collected % RENDERER_IN_FLIGHT];
    if (renderer->collected == renderer->submitted || !readback_ready(gpu, &flight->readback, wait))
        return false;
    negative->width = 0;
    if (flight->exposure.settings.width)
        exposure_take(&flight->exposure, negative);
    else
        take_pixels(flight, pixels);
    take_statistics(flight, statistics);
    if (++renderer->collected == renderer->submitted) // frames that never overlap then share one buffer
        renderer->collected = renderer->submitted = 0;
    health_poll(&gpu->health); // a context that was lost meanwhile has left the pixels unwritten
    return !health_lost(&gpu->health);
}

bool renderer_still(struct renderer *renderer, struct frame *frame, struct layers *layers,
                    struct problem *problem)
{
    if (!studio_begin(&renderer->studio, frame, false, problem))
        return false;
    still_draw(&renderer->studio, frame, layers);
    return studio_end(&renderer->studio, problem);
}

bool renderer_pick(struct renderer *renderer, struct frame *frame, double x, double y, struct pick *pick,
                   struct problem *problem)
{
    if (!studio_begin(&renderer->studio, frame, false, problem))
        return false;
    *pick = pick_at(&renderer->studio, frame, x, y);
    return studio_end(&renderer->studio, problem);
}

bool renderer_check(struct renderer *renderer, struct problem *problem)
{
    static const char folder[] = "shaders/";
    for (const struct resource *file = embedded_resources; file->path; file++) {
        const char *extension = strrchr(file->path, '.');
        bool is_program = extension && (strcmp(extension, ".prog") == 0 || strcmp(extension, ".comp") == 0);
        if (is_program && !gpu_check_shader(&renderer->studio.gpu, file->path + strlen(folder)))
            break;
    }
    return studio_end(&renderer->studio, problem);
}

void renderer_let_go(struct renderer *renderer)
{
    studio_let_go(&renderer->studio);
}

bool renderer_lost(struct renderer *renderer, struct problem *problem)
{
    struct health *health = &renderer->studio.gpu.health;
    if (!health_lost(health)) {
        gpu_context_enter(renderer->studio.context);
        health_poll(health);
    }
    return health_lost(health) && !health_explain(health, problem);
}
