// Generates a scene's built-in models on all cores, before they are asked for one by one.
#pragma once

#include "base/checkpoint.h"
#include "content/library.h"
#include "protocol/state.h"

// Leaves off if the checkpoint says so.
void provision_models(const struct state *state, struct library *library, struct checkpoint checkpoint);
