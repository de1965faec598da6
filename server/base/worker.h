// A lasting thread at a lower priority, which does one job at a time. Handing it a job never waits for it,
// however little of the machine it gets.
#pragma once

#include <stdbool.h>

struct worker;

// `name` must last. The thread begins with the first job.
struct worker *worker_create(const char *name);
// Waits for the job in hand.
void worker_destroy(struct worker *worker);

// Only while it is not busy. `ended`, which may be NULL, is called on its thread once it no longer is.
// While the system refuses a thread, the caller does the job itself.
void worker_begin(struct worker *worker, void (*job)(void *), void (*ended)(void *), void *context);
bool worker_is_busy(const struct worker *worker);
// Until it is not busy.
void worker_wait(const struct worker *worker);
