// The live pictures. A view is rendered and encoded once per frame however many watch it, and not at all
// while nobody does or while nothing changes. Every function and callback here runs on the loop's thread;
// the render thread and the encoders are inside.
#pragma once

#include <uv.h>

#include "render/renderer.h"

struct live;

// The world as the loop's thread sees it at one moment. `state` is borrowed.
struct live_source {
    const struct state *state;
    uint64_t revision;
    bool easing; // a transition is under way
};

struct live_desc {
    uv_loop_t *loop;
    struct renderer_desc renderer;
    struct live_source (*source)(void *context);
    void (*lost)(void *context); // the GPU was reset: no more frames will come
    void *context;
};

struct view_statistics {
    double fps; // over the last few seconds; 0 while nothing is rendered
    int viewers;
    enum quality quality; // of the newest frame, never auto
    double inner_scale;
    double render_milliseconds, encode_milliseconds;
    struct render_statistics render;
    uint64_t frames, bytes; // rendered and encoded since the view was made
};

// Waits until the renderer is up.
struct live *live_create(const struct live_desc *desc, struct problem *problem);
// Nobody may be watching. The loop must run on until the memory is freed.
void live_destroy(struct live *live);

// Call after each command, and each step of the world. Cheap.
void live_changed(struct live *live);

// All zero for a view that nobody has watched yet.
struct view_statistics live_statistics(const struct live *live, const char *view);

// False when the render thread has been stuck in one frame for too long, or has lost the GPU.
bool live_healthy(const struct live *live);
