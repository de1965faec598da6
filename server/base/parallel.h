// Shares the machine's cores: spreads a generator's loop over them, and puts slow work behind quick.
#pragma once

enum { NICE_BESIDE = 4, NICE_BEHIND = 8 }; // for work that a frame waits for; and for the rest

// Calls `work` once for each index below `count`, in no order, and returns when all are done.
void parallel_for(int count, void (*work)(void *context, int index), void *context);

// How many the process may use.
int parallel_cores(void);

// Names the calling thread, and lets the loop and the client's answers go before it. Threads that it starts
// inherit that.
void parallel_step_back(const char *name, int niceness);
