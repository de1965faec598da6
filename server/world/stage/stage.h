// The state with its names looked up: every model that stands in the world, where it stands, and the land
// under it. Only what the state changed is worked out again. One thread at a time.
#pragma once

#include "base/checkpoint.h"
#include "content/repertoire.h"
#include "protocol/state.h"
#include "world/stage/instance.h"
#include "world/stage/placement.h"
#include "world/stage/woods.h"

enum stage_set {
    STAGE_FIXED,  // objects that stay as they are until a command changes them
    STAGE_PLANTS, // what `scatter` strews
    STAGE_MOVING, // objects that the clock moves
    STAGE_SETS,
};

// Where an object's instance is.
struct berth {
    enum stage_set set; // STAGE_SETS if it has none
    uint32_t index;
};

// Zeroed, it is empty.
struct stage {
    struct instance_set sets[STAGE_SETS];
    struct land *land;   // NULL unless the terrain is shaped
    struct waves *waves; // NULL until there is water; whoever reads them updates them first
    ARRAY(const struct instance *) featured; // those with lights, emitters, an outline, a mirror or a screen
    ARRAY(struct model *) held;              // each model and image in use, once
    struct repertoire *repertoire;           // the clips that they borrow
    ARRAY(struct milestones) milestones;     // of the objects that have paths
    ARRAY(struct berth) berths;              // by an object's place in the state
    uint32_t scatter_ends[MAX_SCATTERS];     // how many plants each scatter and those before it have

    struct woods_plan woods; // its trees follow the scatters' among the plants
    uint64_t woods_version;  // how much of the plants' version is their doing

    struct object walker; // its model is empty while it is not shown; its instance is the last that moves

    // What it was made from.
    struct collection *objects, *scatter;
    uint64_t library_generation;
    bool unfinished;
};

// May generate land and models and strew plants, and so take seconds. If the checkpoint stops it, the stage
// lacks some of them until the next update.
void stage_update(struct stage *stage, const struct state *state, struct library *library,
                  struct checkpoint checkpoint);
// After an update, for a stage that is drawn.
void stage_grow_woods(struct stage *stage, struct woods_plan plan, struct library *library);
void stage_finish(struct stage *stage);

// A model's index in `held`, or the count if it is not held.
size_t stage_place_of(const struct stage *stage, const struct model *model);

// The instance of the object at a place in the state, which for the walker is the one after the last; or
// NULL.
const struct instance *stage_object(const struct stage *stage, size_t member);

// An object's own axes, for what is mounted on it. False if it is not on the stage.
bool stage_axes(struct stage *stage, const struct state *state, const char *id, mat4s *axes);

bool stage_has(const struct stage *stage, enum trait trait);

// Rises whenever the fixed objects or the plants change.
uint64_t stage_resting_version(const struct stage *stage);
