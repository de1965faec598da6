// The one document: a scene file, the saved state and the API's state are all this struct.
#pragma once

#include "protocol/collection.h"
#include "protocol/sections/clock.h"
#include "protocol/sections/light.h"
#include "protocol/sections/object.h"
#include "protocol/sections/render.h"
#include "protocol/sections/roaming.h"
#include "protocol/sections/scatter.h"
#include "protocol/sections/sky.h"
#include "protocol/sections/terrain.h"
#include "protocol/sections/view.h"
#include "protocol/sections/water.h"
#include "protocol/sections/weather.h"

enum {
    STATE_FORMAT = 1,
    MAX_VIEWS = 16,
    MAX_OBJECTS = 20000,
    MAX_LIGHTS = 1024,
    MAX_BOOKMARKS = 256,
    MAX_COLLIDERS = 4096,
    MAX_PORTALS = 64,
};

#define MAIN_VIEW "main"

struct state {
    int format;
    char scene[NAME_SIZE];
    struct clock clock;
    struct local_time time;
    struct weather weather;
    struct sky sky;
    struct water water;
    struct terrain terrain;
    struct render render;
    struct walker walker;
    struct bounds bounds;
    struct collection *views;     // struct view
    struct collection *objects;   // struct object
    struct collection *lights;    // struct light
    struct collection *scatter;   // struct scatter
    struct collection *bookmarks; // struct bookmark
    struct collection *colliders; // struct collider
    struct collection *portals;   // struct portal
};

extern const struct field_table state_table;

// Every field at its default, and the view "main".
void state_init(struct state *state);
// Cheap: the collections are shared. `to` holds nothing before the call.
void state_copy(struct state *to, const struct state *from);
void state_finish(struct state *state);
// Finishes `to` and leaves `from` zeroed.
void state_move(struct state *to, struct state *from);

// A view that can be changed without changing any copy of the state. It is added if it is not there.
struct view *state_edit_view(struct state *state, const char *id);
