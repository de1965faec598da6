// A square map of how far models reach toward a direction, centred near the camera: a shadow cascade, or the
// view from overhead. What stands still is drawn once and kept, and what moves is drawn over a copy of it.
#pragma once

#include "render/pass.h"

struct depth_window {
    vec3s toward, across, up; // at right angles to each other
    vec3s center;             // along across, up and toward
    vec3s focus;              // likewise: the point that it was asked to hold
    float radius;             // metres from the centre to an edge
    float depth;              // metres from the centre to a depth of 0 or 1
};

// What stands still, as one window sees it.
struct depth_sheet {
    struct texture texture;
    struct depth_window window;
    uint64_t version, planted_version; // the stage's resting one
    float detail;                      // the tier's, which chose the models' levels
    unsigned slices, slices_drawn, triangles;
};

// Zeroed, it is ready for use.
struct depth_map {
    struct depth_sheet shown, draft;
    struct rectangle moved; // the texels that moving things have been drawn over
    vec3s last_focus;       // that was wanted, in the last frame
    int frames_waited;
};

// A window that holds `radius` round `point`. It moves in steps of many texels, so its contents seldom
// need drawing again, and their edges do not crawl when they do.
struct depth_window depth_window_at(vec3s toward, vec3s point, float radius, float depth);

// Draws a little of what a window will need, so that no one frame pays for all of it. Gives the nearest
// window that is ready to be shown; or `wanted` itself, if that is too far from any to wait for.
struct depth_window depth_map_draft(struct job *job, struct depth_map *map, struct depth_window wanted,
                                    unsigned sets);

// Brings a layer of `texture` up to date for a window. `fresh` says that its contents are undefined.
// Returns whether anything was drawn.
bool depth_map_update(struct job *job, struct depth_map *map, struct depth_window window,
                      const struct texture *texture, int layer, bool fresh, unsigned sets);
void depth_map_finish(struct gpu *gpu, struct depth_map *map);
