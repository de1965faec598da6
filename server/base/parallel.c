#include "base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <unistd.h>

enum { MAX_HELPERS = 15 };

struct loop {
    atomic_int next;
    int count;
    void (*work)(void *context, int index);
    void *context;
};

static void *drain(void *argument)
{
    struct loop *loop = argument;
    for (int index = loop->next++; index < loop->count; index = loop->next++)
        loop->work(loop->context, index);
    return NULL;
}

int parallel_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

void parallel_for(int count, void (*work)(void *context, int index), void *context)
{
    int wanted = parallel_cores() - 1;
    struct loop loop = {.count = count, .work = work, .context = context};
    pthread_t helpers[MAX_HELPERS];
    int started = 0;
    while (started < wanted && started < MAX_HELPERS && started < count - 1 &&
           pthread_create(&helpers[started], NULL, drain, &loop) == 0)
        started++;
    drain(&loop);
    while (started > 0)
        pthread_join(helpers[--started], NULL);
}

void parallel_step_back(const char *name, int niceness)
{
    pthread_setname_np(pthread_self(), name);
    (void)!nice(niceness); // which on Linux is the thread's own
}
