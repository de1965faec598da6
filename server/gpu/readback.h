// Brings a texture to the CPU through a pixel buffer and a fence, so that asking does not wait.
#pragma once

#include "gpu/gpu.h"

// Zeroed, it is ready for use.
struct readback {
    struct buffer buffer;
    GLsync fence;
    size_t size; // of what was asked for
};

// The texture is RGBA8, R32F or R16UI.
void readback_start(struct gpu *gpu, struct readback *readback, const struct texture *texture);
// Whether the pixels have arrived, waiting for them if asked.
bool readback_ready(struct readback *readback, bool wait);
// Copies `size` bytes out.
void readback_take(struct readback *readback, void *pixels);
void readback_finish(struct gpu *gpu, struct readback *readback);
