// Stills and picks, drawn one at a time on a thread and a renderer of their own, so that a long one does not
// hold up the live streams. The renderer is made on first use and dropped after a long rest. Every function
// and callback here runs on the loop's thread.
#pragma once

#include <uv.h>

#include "base/file.h"
#include "render/renderer.h"

// Jobs that may be waiting or under way. One more is refused with 503.
enum { STILLS_MAX_JOBS = 16 };

struct stills;
struct still_job;

struct still_desc {
    struct frame frame; // taken over, also when the job is refused

    bool picking; // look under `x` and `y` instead of drawing a picture
    double x, y;

    // Of a picture: turns the pixels into a file. It runs on the stills' thread, with its own copy of this
    // description, and must touch nothing else.
    bool (*encode)(const struct still_desc *desc, const struct pixels *pixels, struct bytes *file,
                   struct problem *problem);
    int format;        // for `encode`
    uint64_t revision; // for `encode`

    // Called once, never from inside stills_submit, and not at all once the job is cancelled. `problem` is
    // NULL on success. The callee takes `file`, which is empty for a pick.
    void (*done)(void *context, struct bytes file, const struct pick *pick, const struct problem *problem);
    void *context;
};

// `renderer` is copied; what it points to outlives the stills.
struct stills *stills_create(uv_loop_t *loop, const struct renderer_desc *renderer);
// Cancels every job. The loop must run once more to free the memory.
void stills_destroy(struct stills *stills);

// Picks go ahead of waiting pictures. The job is valid until its `done` or stills_cancel.
struct still_job *stills_submit(struct stills *stills, const struct still_desc *desc,
                                struct problem *problem);
// For when the client has left: a waiting job is dropped, and one under way stops early.
void stills_cancel(struct stills *stills, struct still_job *job);

size_t stills_pending(const struct stills *stills);
