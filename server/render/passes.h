// Runs the table of passes. For the renderer; a pass itself needs only pass.h.
#pragma once

#include "render/pass.h"

enum { MAX_PASSES = 60 };

// Zeroed, it is ready for use.
struct pass_memories {
    void *of[MAX_PASSES];
};

enum phase {
    PHASE_WORLD,    // once a frame: what does not depend on where an eye looks
    PHASE_VIEW,     // what follows a view's camera about, and its reflections share
    PHASE_SURFACES, // these four draw the scene from one eye, into its canvas: what is solid,
    PHASE_SEA,      // where water lies in front of that,
    PHASE_LIGHT,    // the light on it,
    PHASE_AIR,      // and all that is laid over the lit solids
    PHASE_SAMPLE,   // after each sample
    PHASE_LENS,     // once a picture, on its light
    PHASE_FILM,     // from light to colours
    PHASE_PRINT,    // on those, at the picture's full size
};

// Runs the phases from `first` to `last` for an eye. While the GPU is halted, job->picture means nothing.
void passes_run(struct job *job, struct eye *eye, enum phase first, enum phase last);
// Runs one phase for the present eye, on what its canvas holds.
void passes_resume(struct job *job, enum phase phase);
void passes_finish(struct gpu *gpu, struct pass_memories *memories);
