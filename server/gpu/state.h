// What one context has chosen and holds. gpu.h makes it and draws with it.
#pragma once

#include <sys/param.h>

#include "gpu/budget.h"
#include "gpu/catalogue.h"
#include "gpu/pace.h"

struct rectangle {
    int x, y, width, height;
};

// Zeroed ones are left out.
static inline struct rectangle rectangle_union(struct rectangle a, struct rectangle b)
{
    if (a.width == 0 || b.width == 0)
        return a.width ? a : b;
    int left = MIN(a.x, b.x), top = MIN(a.y, b.y);
    return (struct rectangle){left, top, MAX(a.x + a.width, b.x + b.width) - left,
                              MAX(a.y + a.height, b.y + b.height) - top};
}

enum { GPU_SAMPLER_KINDS = 4 * 3 * 3 * 2 };

struct gpu_counters {
    unsigned draws, triangles; // since they were last zeroed
};

struct gpu {
    bool software;
    int anisotropy;
    struct gpu_counters counters;
    struct problem failure; // status 0 until a shader fails; draws with that shader are skipped
    struct health health;   // while there is trouble, nothing is drawn
    struct budget budget;
    struct pace pace;
    double triangle_work; // what one counts as in this picture

    struct catalogue catalogue;
    const struct program *program;
    struct rectangle area; // of the target, that may be drawn in
    bool has_extras;       // the target has
    GLuint framebuffer, no_vertices, samplers[GPU_SAMPLER_KINDS];
};

static inline bool gpu_halted(const struct gpu *gpu)
{
    return gpu->health.trouble != TROUBLE_NONE;
}
