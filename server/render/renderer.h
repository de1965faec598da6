// Turns frames into pixels. A renderer owns a GL context and belongs to the thread that created it. Live
// frames lean on earlier ones and stills never do, so the daemon keeps a renderer and a thread for each.
#pragma once

#include "base/checkpoint.h"
#include "content/library.h"
#include "darkroom/negative.h"
#include "gpu/device.h"
#include "render/frame.h"
#include "render/pixels.h"

enum {
    RENDERER_MAX_PASSES = 128, // each face of a wide view runs its own
    RENDERER_IN_FLIGHT = 3,    // live frames that may be submitted and not yet collected
};

struct renderer;

struct renderer_desc {
    const struct gpu_device *device;
    struct library *library; // outlives the renderer
    const char *dev_dir;     // a checkout whose shaders are read, and read again when they change
    bool second;             // another renderer draws on the device at the same time
    // Passed after each small step of a picture, which fails if it says so. It may use another renderer.
    struct checkpoint checkpoint;
};

struct render_statistics {
    struct {
        const char *name; // static
        double milliseconds;
    } passes[RENDERER_MAX_PASSES];
    int pass_count;
    unsigned draws, triangles;
    unsigned gl_objects; // textures, buffers and the like that the renderer holds
    size_t gl_bytes;     // in them
};

// What the quality `auto` means for live frames.
static inline enum quality renderer_auto_quality(const struct gpu_device *device)
{
    return device->software ? QUALITY_LOW : QUALITY_HIGH;
}

struct renderer *renderer_create(const struct renderer_desc *desc, struct problem *problem);
void renderer_destroy(struct renderer *renderer);

// A picture fails with 503 when the device has no memory for it. The renderer has then let go of all that it
// held, and the next picture is as good as its first.

// Drawing a frame puts its mounted cameras exactly in place, in its own state.

// Starts a live frame and its readback, and returns without waiting for the GPU.
bool renderer_submit(struct renderer *renderer, struct frame *frame, struct problem *problem);

// Takes the oldest submitted frame. False if there is none, if it is unfinished and `wait` is false, or if
// the renderer is lost. On the CPU it may give a negative in place of the pixels, and a frame must be taken
// before the next is submitted.
bool renderer_collect(struct renderer *renderer, bool wait, struct pixels *pixels, struct negative *negative,
                      struct render_statistics *statistics);

// Draws a picture that depends on `frame` and the library alone.
bool renderer_still(struct renderer *renderer, struct frame *frame, struct layers *layers,
                    struct problem *problem);

// What is under a point of the frame, counted 0 to 1 from the top left.
bool renderer_pick(struct renderer *renderer, struct frame *frame, double x, double y, struct pick *pick,
                   struct problem *problem);

// Compiles every shader in its fullest form, to prove that the driver takes them.
bool renderer_check(struct renderer *renderer, struct problem *problem);

// For a renderer that is idle, with no frame in flight. If the library has withdrawn an upload since its last
// picture, it drops all that it keeps but its shaders, since that may hold the upload.
void renderer_let_go(struct renderer *renderer);

// True, with the reason, once the GPU has been reset or has hung. The renderer is then only good for
// destroying.
bool renderer_lost(struct renderer *renderer, struct problem *problem);
