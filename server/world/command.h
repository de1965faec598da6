// What a patch means for a state: the keys that act when written, and the rules that span fields. The live
// world, stills and scene files all go through here.
#pragma once

#include "protocol/patch.h"
#include "protocol/state.h"
#include "world/catalog.h"

enum { MAX_SCENE_FILE_BYTES = 64 << 20 };

// Applies preset, metar, bookmark, plain keys and look_at, in that order; `scene` is only a label here. It
// may fail half way, so give it a copy. `writes` may be NULL.
bool command_apply(const struct catalog *catalog, struct state *state, const json_t *patch,
                   struct writes *writes, struct problem *problem);

// Each of these makes a new state, and leaves it zeroed when it fails.

// A whole document, in which what is omitted has its default.
bool command_read_document(const struct catalog *catalog, const json_t *document, struct state *state,
                           struct problem *problem);
bool command_read_scene(const struct catalog *catalog, const char *name, struct state *state,
                        struct problem *problem);
// For the command line, which may give a file's path instead of a name.
bool command_read_scene_or_file(const struct catalog *catalog, const char *name, struct state *state,
                                struct problem *problem);

// The scene that a patch loads, or NULL.
const char *command_scene(const json_t *patch);
