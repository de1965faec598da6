// The live state, and all that changes it: commands, transitions, held input and the passing of time. It
// belongs to one thread, and knows nothing of sockets or GL.
#pragma once

#include <stdint.h>

#include "protocol/state.h"

struct world;

// Good until the world next changes; state_copy keeps it.
const struct state *world_state(const struct world *world);

// Rises with each command.
uint64_t world_revision(const struct world *world);

// Rises whenever a picture could differ: with each command, and each step that moves anything.
uint64_t world_version(const struct world *world);

// Whether a transition is under way.
bool world_easing(const struct world *world);
