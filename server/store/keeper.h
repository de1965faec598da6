// Keeps the world in the state directory: decides what a daemon starts from, and saves off the loop soon
// after each command, now and then while things drift, and at the end.
#pragma once

#include "store/store.h"
#include "world/world.h"

struct keeper;

struct keeper_desc {
    struct store *store;
    const struct catalog *catalog;
    const char *scene;       // a name or a file; NULL unless the user gave one
    const json_t *overrides; // a merge patch for whichever state is started from, or NULL
};

// Fills in the journey to start from, and logs where it came from.
struct keeper *keeper_create(const struct keeper_desc *desc, struct journey *journey,
                             struct problem *problem);

// Call on every tick. It starts a save if one is due.
void keeper_poll(struct keeper *keeper, const struct world *world);

// Saves once more, and waits for that.
void keeper_destroy(struct keeper *keeper, const struct world *world);

struct keeper_statistics {
    uint64_t saves, failures;
};

struct keeper_statistics keeper_statistics(const struct keeper *keeper);
