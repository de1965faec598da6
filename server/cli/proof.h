// What `fjord check` has a device draw: a test card whose colours are known, and the default scene against
// the clock. Both are live frames at the tier that `auto` picks.
#pragma once

#include "render/renderer.h"
#include "world/catalog.h"

struct proof {
    struct renderer *renderer;
    const struct catalog *catalog;
    enum quality quality;
    struct pixels pixels; // of the last frame
    struct negative negative;
    struct pixels planes;

    // Means over the default scene's frames.
    int frames;
    double frame_seconds, first_seconds;
    struct render_statistics statistics;
};

bool proof_draw_card(struct proof *proof, struct problem *problem);
bool proof_time_scene(struct proof *proof, struct problem *problem);

// Prints the device and what was measured, in lines that can be pasted into a bug report.
void proof_print(const struct proof *proof, const struct gpu_device *device);

// Its renderer goes too.
void proof_finish(struct proof *proof);
