#include "stream/stills.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "base/memory.h"
#include "stream/handles.h"

// An idle renderer holds a few hundred megabytes, and takes a second or two to make again.
static const uint64_t REST_NANOSECONDS = 300 * UINT64_C(1000000000);

struct still_job {
    TAILQ_ENTRY(still_job) link;
    struct render_order order; // owns its state and its comment
    render_callback *done;
    void *context;
    atomic_bool cancelled;

    bool succeeded;
    struct problem problem;
    struct picture picture;
    struct pick pick;
};

TAILQ_HEAD(job_queue, still_job);

struct stills {
    struct renderer_desc renderer_desc;
    uv_async_t finished_signal;
    uv_thread_t thread;
    int pending;

    uv_mutex_t lock; // guards all below
    uv_cond_t wake;
    struct job_queue waiting, finished;
    struct still_job *current;
    bool quitting;
};

static void job_destroy(struct still_job *job)
{
    state_finish(&job->order.frame.state);
    free((char *)job->order.encoding.comment);
    free(job->picture.bytes.data);
    free(job);
}

static bool perform(struct renderer *renderer, struct still_job *job)
{
    const struct render_order *order = &job->order;
    if (order->pick)
        return renderer_pick(renderer, &order->frame, order->x, order->y, &job->pick, &job->problem);
    struct pixels pixels = {0};
    bool made = renderer_still(renderer, &order->frame, &job->cancelled, &pixels, &job->problem) &&
                picture_encode(&pixels, &order->encoding, &job->picture, &job->problem);
    free(pixels.data);
    return made;
}

// Gives NULL on quitting, and after a rest without work if `may_rest`.
static struct still_job *next_job(struct stills *stills, bool may_rest)
{
    uv_mutex_lock(&stills->lock);
    bool rested = false;
    while (TAILQ_EMPTY(&stills->waiting) && !stills->quitting && !rested) {
        if (may_rest)
            rested = uv_cond_timedwait(&stills->wake, &stills->lock, REST_NANOSECONDS) == UV_ETIMEDOUT;
        else
            uv_cond_wait(&stills->wake, &stills->lock);
    }
    struct still_job *job = stills->quitting ? NULL : TAILQ_FIRST(&stills->waiting);
    if (job)
        TAILQ_REMOVE(&stills->waiting, job, link);
    stills->current = job;
    uv_mutex_unlock(&stills->lock);
    return job;
}

static void hand_back(struct stills *stills, struct still_job *job)
{
    uv_mutex_lock(&stills->lock);
    stills->current = NULL;
    TAILQ_INSERT_TAIL(&stills->finished, job, link);
    uv_mutex_unlock(&stills->lock);
    uv_async_send(&stills->finished_signal);
}

static void work(void *argument)
{
    struct stills *stills = argument;
    pthread_setname_np(pthread_self(), "stills");
    struct renderer *renderer = NULL;
    for (;;) {
        struct still_job *job = next_job(stills, renderer != NULL);
        if (!job && !renderer)
            return;
        if (job) {
            if (!renderer)
                renderer = renderer_create(&stills->renderer_desc, &job->problem);
            job->succeeded = renderer && perform(renderer, job);
            hand_back(stills, job);
        }
        if (renderer && (!job || renderer_lost(renderer))) {
            renderer_destroy(renderer);
            renderer = NULL;
        }
    }
}

static struct still_job *take_first(struct stills *stills, struct job_queue *queue)
{
    uv_mutex_lock(&stills->lock);
    struct still_job *job = TAILQ_FIRST(queue);
    if (job)
        TAILQ_REMOVE(queue, job, link);
    uv_mutex_unlock(&stills->lock);
    return job;
}

static void on_finished(uv_async_t *signal)
{
    struct stills *stills = signal->data;
    for (struct still_job *job; (job = take_first(stills, &stills->finished)); job_destroy(job)) {
        stills->pending--;
        if (job->cancelled)
            continue;
        struct render_outcome outcome = {.problem = &job->problem};
        if (job->succeeded) {
            outcome = (struct render_outcome){.picture = job->picture.bytes, .pick = job->pick};
            job->picture = (struct picture){0};
        }
        job->done(job->context, &outcome);
    }
}

struct stills *stills_create(uv_loop_t *loop, const struct renderer_desc *renderer)
{
    struct stills *stills = allocate(1, sizeof *stills);
    stills->renderer_desc = *renderer;
    stills->renderer_desc.second = true;
    TAILQ_INIT(&stills->waiting);
    TAILQ_INIT(&stills->finished);
    uv_mutex_init(&stills->lock);
    uv_cond_init(&stills->wake);
    uv_async_init(loop, &stills->finished_signal, on_finished);
    stills->finished_signal.data = stills;
    if (uv_thread_create(&stills->thread, work, stills) != 0)
        abort(); // like running out of memory
    return stills;
}

void stills_destroy(struct stills *stills)
{
    if (!stills)
        return;
    uv_mutex_lock(&stills->lock);
    stills->quitting = true;
    if (stills->current)
        stills->current->cancelled = true;
    uv_cond_signal(&stills->wake);
    uv_mutex_unlock(&stills->lock);
    uv_thread_join(&stills->thread);

    TAILQ_CONCAT(&stills->finished, &stills->waiting, link);
    for (struct still_job *job; (job = take_first(stills, &stills->finished));)
        job_destroy(job);
    uv_cond_destroy(&stills->wake);
    uv_mutex_destroy(&stills->lock);
    HANDLES_CLOSE(stills, &stills->finished_signal);
}

struct still_job *stills_order(struct stills *stills, const struct render_order *order, render_callback *done,
                               void *context)
{
    if (stills->pending >= STILLS_MAX_JOBS)
        return NULL;
    stills->pending++;
    struct still_job *job = allocate(1, sizeof *job);
    job->order = *order;
    job->done = done;
    job->context = context;
    state_copy(&job->order.frame.state, &order->frame.state);
    const char *comment = order->encoding.comment;
    job->order.encoding.comment = comment ? duplicate(comment, strlen(comment) + 1, 1) : NULL;

    uv_mutex_lock(&stills->lock);
    if (order->pick)
        TAILQ_INSERT_HEAD(&stills->waiting, job, link);
    else
        TAILQ_INSERT_TAIL(&stills->waiting, job, link);
    uv_cond_signal(&stills->wake);
    uv_mutex_unlock(&stills->lock);
    return job;
}

void stills_cancel(struct stills *stills, struct still_job *job)
{
    job->cancelled = true;
    uv_mutex_lock(&stills->lock);
    struct still_job *waiting = TAILQ_FIRST(&stills->waiting);
    while (waiting && waiting != job)
        waiting = TAILQ_NEXT(waiting, link);
    if (waiting)
        TAILQ_REMOVE(&stills->waiting, waiting, link);
    uv_mutex_unlock(&stills->lock);
    if (waiting) {
        stills->pending--;
        job_destroy(waiting);
    }
}

int stills_pending(const struct stills *stills)
{
    return stills->pending;
}
