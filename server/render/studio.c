#include "render/studio.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/timing.h"
#include "render/model/draws.h"
#include "render/model/seasonal.h"
#include "world/moving/mounts.h"

static const double RELOAD_INTERVAL = 0.5; // seconds between looks at a checkout's shaders
static const float SHARED_SKY = 250;       // metres within which two views see the same clouds

static bool pass_checkpoint(void *context)
{
    struct studio *studio = context;
    bool wanted = checkpoint_pass(studio->checkpoint);
    gpu_context_enter(studio->context); // another renderer may have been at work
    return wanted;
}

void studio_init(struct studio *studio, struct gpu_context *context, struct library *library,
                 struct gpu_desc gpu)
{
    studio->context = context;
    studio->checkpoint = gpu.checkpoint;
    studio->library = library;
    studio->atmosphere = atmosphere_create();
    gpu.checkpoint = (struct checkpoint){pass_checkpoint, studio};
    gpu_init(&studio->gpu, &gpu);
    studio->draws = draws_create(&studio->gpu);
}

void studio_forget_view(struct studio *studio, struct view_memory *view)
{
    passes_finish(&studio->gpu, &view->passes);
    canvas_finish(&studio->gpu, &view->canvas);
    siting_finish(&view->siting);
    live_finish(&view->live, &studio->gpu);
    *view = (struct view_memory){0};
}

static void forget_passes(struct studio *studio)
{
    for (size_t i = 0; i < COUNT_OF(studio->views); i++)
        studio_forget_view(studio, &studio->views[i]);
    studio_forget_view(studio, &studio->still);
    passes_finish(&studio->gpu, &studio->passes);
    studio->continuity = (struct continuity){0};
}

static void forget_all(struct studio *studio)
{
    forget_passes(studio);
    readback_finish(&studio->gpu, &studio->readback);
    buffer_finish(&studio->gpu, &studio->eye_block);
    draws_destroy(studio->draws);
    studio->draws = NULL;
}

void studio_finish(struct studio *studio)
{
    forget_all(studio);
    if (studio->gpu.budget.objects != 0)
        log_error("GL error: %u objects were never released", studio->gpu.budget.objects);
    gpu_finish(&studio->gpu);
    gpu_context_destroy(studio->context);
    stage_finish(&studio->stage);
    waves_destroy(studio->next_waves);
    atmosphere_destroy(studio->atmosphere);
    free(studio->lamps.items);
}

void studio_let_go(struct studio *studio)
{
    uint64_t withdrawals = library_withdrawals(studio->library);
    if (studio->withdrawals == withdrawals || health_lost(&studio->gpu.health))
        return;
    studio->withdrawals = withdrawals;
    gpu_context_enter(studio->context);
    forget_all(studio);
    studio->draws = draws_create(&studio->gpu);
    stage_finish(&studio->stage);
    glFlush(); // or the driver keeps the memory until the next picture
}

static void reload_shaders(struct studio *studio)
{
    if (!studio->gpu.catalogue.dev_dir || timing_monotonic() < studio->last_reload + RELOAD_INTERVAL)
        return;
    studio->last_reload = timing_monotonic();
    if (gpu_reload_shaders(&studio->gpu))
        forget_passes(studio);
}

// Compilers and generators leave tens of megabytes free in the middle of the heap. They work in bursts.
static void tidy_heap(struct studio *studio)
{
    bool building = studio->gpu.catalogue.has_built;
    if (studio->was_building && !building)
        malloc_trim(0);
    studio->was_building = building;
}

bool studio_begin(struct studio *studio, const struct frame *frame, bool live, struct problem *problem)
{
    gpu_context_enter(studio->context);
    if (!health_poll(&studio->gpu.health) && !studio_end(studio, problem) && gpu_halted(&studio->gpu))
        return false;
    if (!collection_find(frame->state.views, frame->view))
        return problem_set(problem, 404, "there is no view \"%s\"", frame->view);
    reload_shaders(studio);
    tidy_heap(studio);
    gpu_begin(&studio->gpu, !live ? URGENCY_PATIENT : frame->gathered ? URGENCY_HURRIED : URGENCY_PROMPT);
    return true;
}

bool studio_end(struct studio *studio, struct problem *problem)
{
    if (gpu_end(&studio->gpu, problem))
        return true;
    // The passes believe that they drew what was left undone.
    if (gpu_halted(&studio->gpu) && !health_lost(&studio->gpu.health)) {
        forget_all(studio);
        studio->draws = draws_create(&studio->gpu);
        gpu_recover(&studio->gpu);
    }
    return false;
}

struct view_memory *studio_view(struct studio *studio, const struct frame *frame)
{
    struct view_memory *found = NULL;
    struct view_memory *unused = &studio->views[0];
    for (size_t i = 0; i < COUNT_OF(studio->views); i++) {
        struct view_memory *view = &studio->views[i];
        if (view->id[0] && !collection_find(frame->state.views, view->id))
            studio_forget_view(studio, view);
        if (!view->id[0])
            unused = view;
        else if (strcmp(view->id, frame->view) == 0)
            found = view;
    }
    if (!found)
        snprintf(unused->id, sizeof unused->id, "%s", frame->view);
    return found ? found : unused;
}

static bool proceed(void *pace)
{
    return pace_proceed(pace);
}

// Parallel rays need the land as fine as an eye does that sees as much of it.
static void find_place(struct studio *studio, struct job *job, struct view_memory *view)
{
    struct eye eye = job_camera_eye(job, 1, NULL);
    vec3s vantage = glms_vec3_add(eye.focus, vec3_of(0, eye_radius(&eye), 0));
    job->grid = siting_grid(&view->siting, studio->stage.land, vantage,
                            !job->live                 ? SITING_EXACT
                            : job->state->clock.paused ? SITING_NOW
                                                       : SITING_SOON);
    // From the air no tree hides another, and a forest is all small ones.
    job->smallest_plant = job->tier->smallest_plant * mix(1, 0.3F, smoothstep(30, 150, job_clearance(job)));
    const struct view *first = collection_find(job->state->views, MAIN_VIEW);
    job->apart = job->live && first != job->view &&
                 (glms_vec3_distance(eye.position, vec3_from_doubles(first->camera.position)) > SHARED_SKY ||
                  (job->grid && !land_site_equal(job->grid->site,
                                                 land_site_for(studio->stage.land,
                                                               vec3_from_doubles(first->camera.position)))));
}

void studio_set_stage(struct studio *studio, const struct state *state)
{
    studio->withdrawals = library_withdrawals(studio->library);
    stage_update(&studio->stage, state, studio->library, (struct checkpoint){proceed, &studio->gpu.pace});
}

struct job studio_job(struct studio *studio, struct frame *frame, struct view_memory *view,
                      struct timer *timer)
{
    studio_set_stage(studio, &frame->state);
    mounts_follow(&frame->state, studio->library, &studio->stage.waves, true);
    bool live = view != &studio->still;
    stage_grow_woods(&studio->stage, woods_plan(&frame->state, live ? NULL : frame->view), studio->library);
    draws_keep(studio->draws, &studio->stage);
    bool jumped = continuity_advance(&studio->continuity, frame, studio->stage.library_generation);
    struct job job = {
        .gpu = &studio->gpu,
        .frame = frame,
        .state = &frame->state,
        .view = collection_find(frame->state.views, frame->view),
        .tier = tier_of(frame->quality),
        .stage = &studio->stage,
        .daylight = &studio->daylight,
        .lamps = &studio->lamps,
        .library = studio->library,
        .draws = studio->draws,
        .moment = ++studio->moments,
        .live = live,
        .jumped = jumped || !live,
        .surfaces_only = !live && !frame_has(frame, CHANNEL_COLOR),
        .shared = &studio->passes,
        .own = &view->passes,
        .timer = timer,
        .eye_block = &studio->eye_block,
    };
    find_place(studio, &job, view);
    if (land_chart(studio->stage.land))
        frame->whereabouts = (struct whereabouts){true, studio->stage.land->shape->atlas.plane};
    daylight_at(
        &studio->daylight, studio->atmosphere, &frame->state,
        (struct altitudes){(float)job.view->camera.position[1], chart_floor(land_chart(studio->stage.land))});
    job.resting_version = stage_resting_version(&studio->stage) + ((uint64_t)seasonal_stamp(&job) << 32);
    job.planted_version = stage_resting_version(&studio->stage) - studio->stage.woods_version;
    lamps_gather(&studio->lamps, &frame->state, &studio->stage, &studio->daylight);
    return job;
}
