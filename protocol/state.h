// The one document: a scene file, the saved state and the API's state are all this struct.
#pragma once

#include "protocol/collection.h"
#include "protocol/sections/clock.h"
#include "protocol/sections/light.h"
#include "protocol/sections/object.h"
#include "protocol/sections/render.h"
#include "protocol/sections/sky.h"
#include "protocol/sections/terrain.h"
#include "protocol/sections/view.h"
#include "protocol/sections/water.h"
#include "protocol/sections/weather.h"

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
    struct collection *views;   // struct view
    struct collection *objects; // struct object
    struct collection *lights;  // struct light
};

extern const struct field_table state_table;

// Every field at its default, and the view "main".
void state_init(struct state *state);
// Cheap: the collections are shared. `to` holds nothing before the call.
void state_copy(struct state *to, const struct state *from);
void state_finish(struct state *state);
