// Headless OpenGL 4.5 through EGL: the machine's devices, and contexts on one of them.
#pragma once

#include "base/problem.h"

enum { GPU_MAX_DEVICES = 16 };

struct gpu_device {
    int index;
    char node[64];      // such as /dev/dri/renderD128, or empty
    char renderer[128]; // GL_RENDERER, or why the device cannot be used
    char version[128];  // GL_VERSION
    bool usable, software;
    void *display;     // the EGLDisplay, which lasts as long as the process
    unsigned platform; // and what it was opened from
    void *native;
};

struct gpu_devices {
    struct gpu_device items[GPU_MAX_DEVICES];
    int count;
};

// Tries a context on each device. Fails when there is no EGL, or no device at all.
bool gpu_devices_list(struct gpu_devices *devices, struct problem *problem);

// `choice` is "auto" (a real GPU if there is one), "cpu", an index or a device node.
const struct gpu_device *gpu_devices_choose(const struct gpu_devices *devices, const char *choice,
                                            bool require_gpu, struct problem *problem);

struct gpu_context;

// Makes a context current on the calling thread, which must also be the one to destroy it. GL errors go to
// the log as lines that hold "GL error"; with FJORD_GL_DEBUG set it is a debug context. `second` is for a
// context that will draw at the same time as the device's first.
struct gpu_context *gpu_context_create(const struct gpu_device *device, bool second, struct problem *problem);
void gpu_context_destroy(struct gpu_context *context);
