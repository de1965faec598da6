// While the camera rests, the depth and the light of all that stands still are kept for each phase of the
// jitter. A frame starts from those, redraws a strip of them and the places where their light changes, and
// adds what moves.
#pragma once

#include "render/live/lineage.h"
#include "render/live/unrest.h"

struct keepsake {
    struct texture light, depth;
    bool whole;
    int next_strip;
    float due; // strips
    // Where light was changing at its last two uses. A shadow may lag behind what casts it by nearly one.
    struct rectangle restless[2];
};

// Zeroed, it is ready for use.
struct rest {
    struct keepsake keepsakes[LINEAGE_PHASES];
    struct unrest unrest;
    struct rectangle among_clouds;
    uint64_t version;
    const struct land_grid *grid;
    int frames_unused;
};

// Draws the eye's scene, as PHASE_SURFACES to PHASE_AIR would. False, having drawn nothing, if too much of it
// changes for that to pay.
bool rest_draw(struct rest *rest, struct job *job, struct eye *eye, unsigned phase);

// For each frame that is drawn otherwise.
void rest_interrupt(struct rest *rest, struct gpu *gpu);
void rest_finish(struct rest *rest, struct gpu *gpu);
