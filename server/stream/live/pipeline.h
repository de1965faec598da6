// The way of a live frame from the loop to the render thread and back. Every function and callback here runs
// on the loop's thread.
#pragma once

#include <uv.h>

#include "render/renderer.h"
#include "stream/encode/press.h"

struct pipeline;

// One frame on its way.
struct take {
    void *owner;
    struct frame frame;        // its state is released by the pipeline
    struct print *print;       // gets the pixels
    struct darkroom *darkroom; // the view's

    // Filled in on the way.
    bool rendered;
    struct problem problem;
    struct render_statistics statistics;
    double render_seconds;
    double cpu_seconds; // of the render thread
};

struct pipeline_desc {
    uv_loop_t *loop;
    struct renderer_desc renderer;
    void (*has_room)(void *context); // also after each `finished`
    void (*finished)(void *context, const struct take *take);
    void (*lost)(void *context, const struct problem *why); // the GPU was reset, or has hung
    void *context;
};

// Waits until the renderer is up.
struct pipeline *pipeline_create(const struct pipeline_desc *desc, struct problem *problem);
// No callback follows. The loop must run on until the memory is freed.
void pipeline_destroy(struct pipeline *pipeline);

// Whether a frame would start now. Frames never wait in line, where they would only grow stale.
bool pipeline_has_room(const struct pipeline *pipeline);
void pipeline_submit(struct pipeline *pipeline, const struct take *take);

// False when the render thread is stuck, or the GPU is lost.
bool pipeline_healthy(const struct pipeline *pipeline);
