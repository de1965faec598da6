// Runs the table of passes. For the renderer; a pass itself needs only pass.h.
#pragma once

#include "render/pass.h"

enum { MAX_PASSES = 48 };

// Zeroed, it is ready for use.
struct pass_memories {
    void *of[MAX_PASSES];
};

enum phase {
    PHASE_WORLD,  // once a frame: what does not depend on where an eye looks
    PHASE_VIEW,   // what follows a view's camera about, and its reflections share
    PHASE_EYE,    // the scene from one eye, into its canvas
    PHASE_SAMPLE, // after each sample
    PHASE_LENS,   // from light to the finished picture
};

void passes_run(struct job *job, enum phase phase);
void passes_finish(struct gpu *gpu, struct pass_memories *memories);
