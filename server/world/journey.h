// The scene that is live, and those that wait beneath it to be returned to.
#pragma once

#include "world/command.h"

enum { MAX_STACKED_SCENES = 16 };

// What becomes of a view when the scene changes.
enum view_tenure {
    VIEW_OF_SCENE,
    VIEW_OF_CLIENT, // comes along
    VIEW_PRIVATE,   // comes along, and is not saved
};

struct journey {
    struct state state;
    LIST(struct state, MAX_STACKED_SCENES) stack; // oldest first, without clients' views
    struct collection *tenures;                   // enum view_tenure, for views that are not the scene's
};

// Cheap, and the copy can go to another thread.
void journey_copy(struct journey *to, const struct journey *from);
void journey_finish(struct journey *journey);

// These keep the stream settings, the quality and clients' views. They may fail half way, so give them a
// copy.

// Starts a scene afresh in place of the live one. If it was on the stack, it and all above it are dropped.
bool journey_load(struct journey *journey, const struct catalog *catalog, const char *scene,
                  struct problem *problem);
// Leaves the live scene on the stack, or unwinds to `scene` if that is there already.
bool journey_push(struct journey *journey, const struct catalog *catalog, const char *scene,
                  struct problem *problem);
bool journey_pop(struct journey *journey, struct problem *problem);

// After a command: views that `before` lacks get this tenure, and those that are gone are forgotten.
void journey_note_views(struct journey *journey, const struct state *before, enum view_tenure tenure);
enum view_tenure journey_tenure(const struct journey *journey, const char *view);

// Takes out of a state the views that have this tenure, or one listed after it.
void journey_strip_views(const struct journey *journey, struct state *state, enum view_tenure from);
