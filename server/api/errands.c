#include "api/errands.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/timing.h"
#include "stream/handles.h"

enum { PATIENCE = 20 }; // an errand lets later ones by for this many times its own length

struct errands {
    TAILQ_HEAD(, errand) waiting; // by `due`
    struct errand *running;
    uv_thread_t thread; // lasts for one errand
    uv_async_t finished;
    bool paused;
};

// At a lower priority, so that a large errand leaves the loop its core. The price: the loop joins this thread
// and shares the allocator with it, so on a machine that is busy with other work it may wait for it.
static void run(void *context)
{
    parallel_step_back("errand", NICE_BEHIND);
    struct errands *errands = context;
    errands->running->work(errands->running->context);
    uv_async_send(&errands->finished);
}

static void begin_next(struct errands *errands)
{
    if (errands->running || errands->paused || TAILQ_EMPTY(&errands->waiting))
        return;
    errands->running = TAILQ_FIRST(&errands->waiting);
    errands->running->begun = true;
    TAILQ_REMOVE(&errands->waiting, errands->running, link);
    if (uv_thread_create(&errands->thread, run, errands) != 0)
        abort(); // out of memory
}

static void on_finished(uv_async_t *async)
{
    struct errands *errands = async->data;
    uv_thread_join(&errands->thread);
    errands->running->done(errands->running->context);
    errands->running = NULL;
    begin_next(errands);
}

void errands_add(struct errands *errands, struct errand *errand)
{
    errand->due = timing_monotonic() + errand->seconds * PATIENCE;
    struct errand *later = TAILQ_FIRST(&errands->waiting);
    while (later && later->due <= errand->due)
        later = TAILQ_NEXT(later, link);
    if (later)
        TAILQ_INSERT_BEFORE(later, errand, link);
    else
        TAILQ_INSERT_TAIL(&errands->waiting, errand, link);
    begin_next(errands);
}

bool errands_cancel(struct errands *errands, struct errand *errand)
{
    if (!errand->begun)
        TAILQ_REMOVE(&errands->waiting, errand, link);
    return !errand->begun;
}

void errands_pause(struct errands *errands)
{
    errands->paused = true;
}

void errands_resume(struct errands *errands, struct errand *errand)
{
    errands->paused = false;
    TAILQ_INSERT_HEAD(&errands->waiting, errand, link);
    begin_next(errands);
}

struct errands *errands_create(uv_loop_t *loop)
{
    struct errands *errands = allocate(1, sizeof *errands);
    TAILQ_INIT(&errands->waiting);
    uv_async_init(loop, &errands->finished, on_finished);
    errands->finished.data = errands;
    return errands;
}

void errands_destroy(struct errands *errands)
{
    while (errands->running)
        on_finished(&errands->finished);
    HANDLES_CLOSE(errands, &errands->finished);
}
