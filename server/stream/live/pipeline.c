#include "stream/live/pipeline.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/queue.h>

#include "base/memory.h"
#include "base/timing.h"
#include "stream/encode/picture.h"
#include "stream/handles.h"
#include "stream/pulse.h"

enum {
    // A GPU is kept busy by preparing one frame while it draws another. On the CPU the two would share the
    // cores, and the second frame would only add its wait to each command's latency.
    GPU_DEPTH = 2,
    SOFTWARE_DEPTH = 1,
    SLOTS = 2, // on the CPU, one is developed while the next is drawn
    FENCE_POLL_NANOSECONDS = 500000,
    IDLE_LOOK_NANOSECONDS = 2000000000, // between looks for a reset while nothing is drawn
};
_Static_assert((int)GPU_DEPTH <= (int)RENDERER_IN_FLIGHT, "the renderer must hold every frame in flight");

struct slot {
    STAILQ_ENTRY(slot) link;
    struct take take;
    double started;
};

STAILQ_HEAD(slot_queue, slot);

struct pipeline {
    struct pipeline_desc desc;
    int depth;
    uv_thread_t thread, developer;
    uv_async_t drawn_signal;
    struct slot slots[SLOTS];
    struct negative negative; // the developer's while it has a frame, and otherwise the render thread's
    atomic_int drawing;       // frames that have been submitted and have not left the render thread

    // The loop's own.
    struct slot_queue spare;

    // The render thread's own.
    struct renderer *renderer;
    struct slot_queue in_flight;
    double last_finish;

    uv_sem_t started;
    struct problem start_problem;
    struct pulse pulse;
    atomic_bool quitting, lost;
    struct problem loss; // written before `lost`

    uv_mutex_t lock; // guards all below
    uv_cond_t wake, wake_developer;
    bool developing;
    struct slot_queue submitted, exposed, drawn;
};

static struct slot *pop(struct slot_queue *queue)
{
    struct slot *slot = STAILQ_FIRST(queue);
    if (slot)
        STAILQ_REMOVE_HEAD(queue, link);
    return slot;
}

// On the render thread

static bool pass_checkpoint(void *context)
{
    struct pipeline *pipeline = context;
    pulse_beat(&pipeline->pulse);
    return !pipeline->quitting;
}

static bool is_lost(struct pipeline *pipeline)
{
    if (!pipeline->lost && renderer_lost(pipeline->renderer, &pipeline->loss)) {
        pipeline->lost = true;
        uv_async_send(&pipeline->drawn_signal);
    }
    return pipeline->lost;
}

static void hand_back(struct pipeline *pipeline, struct slot *slot)
{
    double now = timing_monotonic();
    slot->take.render_seconds = now - fmax(slot->started, pipeline->last_finish);
    pipeline->last_finish = now;
    is_lost(pipeline); // so that the loop knows why a frame has failed
    pulse_beat(&pipeline->pulse);
    pipeline->drawing--;
    uv_mutex_lock(&pipeline->lock);
    // On the CPU all frames pass through the developer, so that none overtakes another.
    STAILQ_INSERT_TAIL(pipeline->desc.renderer.device->software ? &pipeline->exposed : &pipeline->drawn, slot,
                       link);
    uv_cond_signal(&pipeline->wake_developer);
    uv_mutex_unlock(&pipeline->lock);
    uv_async_send(&pipeline->drawn_signal);
}

static void start_frame(struct pipeline *pipeline, struct slot *slot)
{
    slot->started = timing_monotonic();
    double spent = timing_thread();
    bool submitted = renderer_submit(pipeline->renderer, &slot->take.frame, &slot->take.problem);
    slot->take.cpu_seconds = timing_thread() - spent;
    if (submitted)
        STAILQ_INSERT_TAIL(&pipeline->in_flight, slot, link);
    else
        hand_back(pipeline, slot);
}

// It has had a whole frame's time, so this seldom waits. False on quitting.
static bool await_developer(struct pipeline *pipeline)
{
    uv_mutex_lock(&pipeline->lock);
    while ((pipeline->developing || !STAILQ_EMPTY(&pipeline->exposed)) && !pipeline->quitting)
        uv_cond_wait(&pipeline->wake, &pipeline->lock);
    uv_mutex_unlock(&pipeline->lock);
    return !pipeline->quitting;
}

// Blocks only when no further frame could be started meanwhile.
static void collect_frame(struct pipeline *pipeline)
{
    struct slot *slot = STAILQ_FIRST(&pipeline->in_flight);
    if (!slot) {
        if (!is_lost(pipeline) && timing_monotonic() - pipeline->last_finish > IDLE_LOOK_NANOSECONDS * 1e-9)
            renderer_let_go(pipeline->renderer);
        return;
    }
    if (!await_developer(pipeline))
        return;
    bool wait = pipeline->depth == 1 || STAILQ_NEXT(slot, link);
    double spent = timing_thread();
    slot->take.rendered = renderer_collect(pipeline->renderer, wait, &slot->take.print->pixels,
                                           &pipeline->negative, &slot->take.statistics);
    slot->take.cpu_seconds += timing_thread() - spent;
    if (!slot->take.rendered && !is_lost(pipeline))
        return;
    if (!slot->take.rendered)
        slot->take.problem = pipeline->loss;
    hand_back(pipeline, pop(&pipeline->in_flight));
}

// Waits for a frame to start, but only briefly while one is in flight. False on quitting.
static bool await_frame(struct pipeline *pipeline, struct slot **slot)
{
    uv_mutex_lock(&pipeline->lock);
    if (STAILQ_EMPTY(&pipeline->submitted) && !pipeline->quitting) {
        if (STAILQ_EMPTY(&pipeline->in_flight)) {
            pulse_rest(&pipeline->pulse);
            uv_cond_timedwait(&pipeline->wake, &pipeline->lock, IDLE_LOOK_NANOSECONDS);
            pulse_beat(&pipeline->pulse);
        } else {
            uv_cond_timedwait(&pipeline->wake, &pipeline->lock, FENCE_POLL_NANOSECONDS);
        }
    }
    *slot = pop(&pipeline->submitted);
    uv_mutex_unlock(&pipeline->lock);
    return !pipeline->quitting;
}

static void render(void *argument)
{
    struct pipeline *pipeline = argument;
    pthread_setname_np(pthread_self(), "render");
    pipeline->desc.renderer.checkpoint = (struct checkpoint){pass_checkpoint, pipeline};
    pipeline->renderer = renderer_create(&pipeline->desc.renderer, &pipeline->start_problem);
    uv_sem_post(&pipeline->started);
    if (!pipeline->renderer)
        return;
    for (struct slot *slot; await_frame(pipeline, &slot); collect_frame(pipeline))
        if (slot)
            start_frame(pipeline, slot);
    renderer_destroy(pipeline->renderer);
}

// On the developer's thread

static void develop(const struct negative *negative, struct take *take)
{
    struct render_statistics *statistics = &take->statistics;
    if (!take->rendered || negative->width == 0)
        return;
    double start = timing_thread();
    enum pixel_format format =
        take->print->jpeg_quality < FULL_CHROMA_QUALITY ? PIXELS_YCC420 : PIXELS_YCC444;
    darkroom_develop(take->darkroom, negative,
                     pixels_make_planes(&take->print->pixels, negative->width, negative->height, format));
    if (statistics->pass_count < RENDERER_MAX_PASSES) {
        statistics->passes[statistics->pass_count].name = "darkroom";
        statistics->passes[statistics->pass_count++].milliseconds = (timing_thread() - start) * 1e3;
    }
}

static void develop_all(void *argument)
{
    struct pipeline *pipeline = argument;
    pthread_setname_np(pthread_self(), "darkroom");
    uv_mutex_lock(&pipeline->lock);
    while (!pipeline->quitting) {
        struct slot *slot = pop(&pipeline->exposed);
        if (!slot) {
            uv_cond_wait(&pipeline->wake_developer, &pipeline->lock);
            continue;
        }
        pipeline->developing = true;
        uv_mutex_unlock(&pipeline->lock);
        develop(&pipeline->negative, &slot->take);
        uv_mutex_lock(&pipeline->lock);
        pipeline->developing = false;
        uv_cond_signal(&pipeline->wake);
        STAILQ_INSERT_TAIL(&pipeline->drawn, slot, link);
        uv_async_send(&pipeline->drawn_signal);
    }
    uv_mutex_unlock(&pipeline->lock);
}

// On the loop

static void clear_take(struct take *take)
{
    state_finish(&take->frame.state);
    *take = (struct take){0};
}

static struct slot *next_drawn(struct pipeline *pipeline)
{
    uv_mutex_lock(&pipeline->lock);
    struct slot *slot = pop(&pipeline->drawn);
    uv_mutex_unlock(&pipeline->lock);
    return slot;
}

static void on_drawn(uv_async_t *signal)
{
    struct pipeline *pipeline = signal->data;
    for (struct slot *slot; (slot = next_drawn(pipeline));) {
        pipeline->desc.finished(pipeline->desc.context, &slot->take);
        clear_take(&slot->take);
        STAILQ_INSERT_HEAD(&pipeline->spare, slot, link);
    }
    if (pipeline->lost)
        pipeline->desc.lost(pipeline->desc.context, &pipeline->loss);
    else
        pipeline->desc.has_room(pipeline->desc.context);
}

struct pipeline *pipeline_create(const struct pipeline_desc *desc, struct problem *problem)
{
    struct pipeline *pipeline = allocate(1, sizeof *pipeline);
    pipeline->desc = *desc;
    pipeline->depth = desc->renderer.device->software ? SOFTWARE_DEPTH : GPU_DEPTH;
    STAILQ_INIT(&pipeline->spare);
    STAILQ_INIT(&pipeline->in_flight);
    STAILQ_INIT(&pipeline->submitted);
    STAILQ_INIT(&pipeline->exposed);
    STAILQ_INIT(&pipeline->drawn);
    for (int i = 0; i < SLOTS; i++)
        STAILQ_INSERT_TAIL(&pipeline->spare, &pipeline->slots[i], link);
    uv_mutex_init(&pipeline->lock);
    uv_cond_init(&pipeline->wake);
    uv_cond_init(&pipeline->wake_developer);
    uv_sem_init(&pipeline->started, 0);
    uv_async_init(desc->loop, &pipeline->drawn_signal, on_drawn);
    pipeline->drawn_signal.data = pipeline;

    if (uv_thread_create(&pipeline->thread, render, pipeline) != 0 ||
        uv_thread_create(&pipeline->developer, develop_all, pipeline) != 0)
        abort(); // like running out of memory
    uv_sem_wait(&pipeline->started);
    if (pipeline->renderer)
        return pipeline;
    *problem = pipeline->start_problem;
    pipeline_destroy(pipeline);
    return NULL;
}

void pipeline_destroy(struct pipeline *pipeline)
{
    if (!pipeline)
        return;
    uv_mutex_lock(&pipeline->lock);
    pipeline->quitting = true;
    uv_cond_signal(&pipeline->wake);
    uv_cond_signal(&pipeline->wake_developer);
    uv_mutex_unlock(&pipeline->lock);
    uv_thread_join(&pipeline->thread);
    uv_thread_join(&pipeline->developer);
    for (int i = 0; i < SLOTS; i++)
        clear_take(&pipeline->slots[i].take);
    negative_finish(&pipeline->negative);
    uv_cond_destroy(&pipeline->wake_developer);
    uv_sem_destroy(&pipeline->started);
    uv_cond_destroy(&pipeline->wake);
    uv_mutex_destroy(&pipeline->lock);
    HANDLES_CLOSE(pipeline, &pipeline->drawn_signal);
}

bool pipeline_has_room(const struct pipeline *pipeline)
{
    return !STAILQ_EMPTY(&pipeline->spare) && pipeline->drawing < pipeline->depth && !pipeline->lost;
}

void pipeline_submit(struct pipeline *pipeline, const struct take *take)
{
    struct slot *slot = pop(&pipeline->spare);
    slot->take = *take;
    pipeline->drawing++;
    uv_mutex_lock(&pipeline->lock);
    STAILQ_INSERT_TAIL(&pipeline->submitted, slot, link);
    uv_cond_signal(&pipeline->wake);
    uv_mutex_unlock(&pipeline->lock);
}

bool pipeline_healthy(const struct pipeline *pipeline)
{
    return !pipeline->lost && pulse_alive(&pipeline->pulse);
}
