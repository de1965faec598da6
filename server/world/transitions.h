// Fields on their way from one value to another.
#pragma once

#include "protocol/patch.h"
#include "protocol/state.h"

enum { EASED_COMPONENTS = 4 };

struct easing {
    struct place place;
    double from[EASED_COMPONENTS], to[EASED_COMPONENTS];
    long tick, ticks;
};

// Zeroed, none is under way.
struct transitions {
    ARRAY(struct easing) easings;
};

// Takes note of a command that turned `before` into `state`. Whatever it wrote stops easing. With `ticks`
// above 0, what can be eased is put back in `state` and sets off. Reorders `writes`.
void transitions_begin(struct transitions *transitions, struct writes *writes, const struct state *before,
                       struct state *state, long ticks);

void transitions_tick(struct transitions *transitions, struct state *state);

// Writes every target into a state, and leaves the transitions running.
void transitions_settle(const struct transitions *transitions, struct state *state);

// Stops easing a view's camera where it is.
void transitions_release_camera(struct transitions *transitions, const char *view);

void transitions_finish(struct transitions *transitions);
