// What the API asks of the threads that render. Every call, in both directions, is on the loop's thread.
#pragma once

#include <jansson.h>

#include "stream/picture.h"

// A still or a pick.
struct render_order {
    struct frame frame; // borrowed: copy its state
    bool pick;
    double x, y;                  // of a pick
    struct picture_desc encoding; // of a still; its comment is borrowed
};

struct render_outcome {
    const struct problem *problem; // NULL on success
    struct bytes picture;          // the receiver frees it
    struct pick pick;
};

typedef void render_callback(void *context, struct render_outcome *outcome);

struct api_backend {
    void *context;
    // Gives a job, or NULL when too many wait. `done` is called on a later turn, unless the job is cancelled.
    void *(*order)(void *context, const struct render_order *order, render_callback *done, void *done_context);
    void (*cancel)(void *context, void *job);
    // Adds `device` and `views` to the status.
    void (*describe)(void *context, json_t *status);
    // The world's version has risen, by a command or by a step. Views may have come or gone.
    void (*changed)(void *context);
};
