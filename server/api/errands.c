#include "api/errands.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/timing.h"
#include "base/worker.h"
#include "stream/handles.h"

enum { PATIENCE = 20 }; // an errand lets later ones by for this many times its own length

struct errands {
    TAILQ_HEAD(, errand) waiting; // by `due`
    struct errand *running;
    struct worker *worker;
    uv_async_t finished;
    bool paused;
};

static void run(void *context)
{
    struct errands *errands = context;
    errands->running->work(errands->running->context);
}

static void tell_loop(void *context)
{
    uv_async_send(&((struct errands *)context)->finished);
}

static void begin_next(struct errands *errands)
{
    if (errands->running || errands->paused || TAILQ_EMPTY(&errands->waiting))
        return;
    errands->running = TAILQ_FIRST(&errands->waiting);
    errands->running->begun = true;
    TAILQ_REMOVE(&errands->waiting, errands->running, link);
    worker_begin(errands->worker, run, tell_loop, errands);
}

static void on_finished(uv_async_t *async)
{
    struct errands *errands = async->data;
    struct errand *errand = errands->running;
    worker_wait(errands->worker);  // which returns at once, but for errands_destroy
    errand->done(errand->context); // NOLINT(clang-analyzer-core.NullDereference): one has just ended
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
    errands->worker = worker_create("errand");
    uv_async_init(loop, &errands->finished, on_finished);
    errands->finished.data = errands;
    return errands;
}

void errands_destroy(struct errands *errands)
{
    while (errands->running)
        on_finished(&errands->finished);
    worker_destroy(errands->worker);
    HANDLES_CLOSE(errands, &errands->finished);
}
