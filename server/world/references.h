// Whether the models, images, animations, views and bookmarks that a state names exist.
#pragma once

#include "base/problem.h"
#include "content/library.h"
#include "protocol/state.h"

// Looks only at what differs from `before`, so a command costs no more in a crowded world.
bool references_check(struct library *library, const struct state *before, const struct state *state,
                      struct problem *problem);

// Fails with 409, naming the field, if the state names this model or image.
bool references_check_unused(const struct state *state, const char *asset, struct problem *problem);
