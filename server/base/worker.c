#include "base/worker.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/parallel.h"

struct worker {
    const char *name;
    pthread_t thread;
    bool started;
    sem_t calls; // one for each job, and one more to leave
    atomic_bool busy;
    void (*job)(void *), (*ended)(void *);
    void *context;
};

static void do_job(struct worker *worker)
{
    void (*ended)(void *) = worker->ended;
    void *own = worker->context;
    worker->job(own);
    atomic_store(&worker->busy, false);
    if (ended)
        ended(own);
}

static void *serve(void *context)
{
    struct worker *worker = context;
    parallel_step_back(worker->name, NICE_BEHIND);
    for (;;) {
        while (sem_wait(&worker->calls) != 0) // interrupted
            continue;
        if (!worker_is_busy(worker))
            return NULL;
        do_job(worker);
    }
}

struct worker *worker_create(const char *name)
{
    struct worker *worker = allocate(1, sizeof *worker);
    worker->name = name;
    sem_init(&worker->calls, 0, 0);
    return worker;
}

void worker_destroy(struct worker *worker)
{
    worker_wait(worker);
    if (worker->started) {
        sem_post(&worker->calls);
        pthread_join(worker->thread, NULL);
    }
    sem_destroy(&worker->calls);
    free(worker);
}

void worker_begin(struct worker *worker, void (*job)(void *), void (*ended)(void *), void *context)
{
    worker->job = job;
    worker->ended = ended;
    worker->context = context;
    atomic_store(&worker->busy, true);
    if (!worker->started)
        worker->started = pthread_create(&worker->thread, NULL, serve, worker) == 0;
    if (worker->started)
        sem_post(&worker->calls);
    else
        do_job(worker);
}

bool worker_is_busy(const struct worker *worker)
{
    return atomic_load(&worker->busy);
}

void worker_wait(const struct worker *worker)
{
    const useconds_t moment = 1000;
    while (worker_is_busy(worker))
        usleep(moment);
}
