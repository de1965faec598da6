// A bounding-volume hierarchy, which finds the boxes in some region without visiting the others.
#pragma once

#include <stdint.h>

#include "base/box.h"
#include "base/memory.h"

// What lies on the positive side of every plane, each (normal, distance).
struct frustum {
    vec4s planes[8];
    int count;
};

// The four sides of what a projection shows.
struct frustum frustum_of(mat4s view_projection);
bool frustum_touches(const struct frustum *frustum, struct box box);

struct bvh_item {
    struct box bounds;
    uint32_t index; // the caller's
};

// A leaf, or two children of which the first follows it in the array.
struct bvh_node {
    struct box bounds;
    uint32_t first, count; // items
    float longest;         // side of any of them
    uint32_t after;        // the next node that is not its descendant
};

// Zeroed, it is empty. Fill `items`, then build.
struct bvh {
    ARRAY(struct bvh_item) items;
    ARRAY(struct bvh_node) nodes;
};

void bvh_build(struct bvh *bvh);
void bvh_visit(const struct bvh *bvh, const struct frustum *frustum,
               void (*visit)(void *context, uint32_t index), void *context);

// What is shorter than `size`, and `growth` more for each metre from `eye`, is too small to matter.
struct acuity {
    vec3s eye;
    float size, growth;
};

// The same, but it may leave those out.
void bvh_visit_seen(const struct bvh *bvh, const struct frustum *frustum, struct acuity acuity,
                    void (*visit)(void *context, uint32_t index), void *context);
// Visits the items that touch a box, or a line between two points, until `visit` gives false.
void bvh_visit_box(const struct bvh *bvh, struct box box, bool (*visit)(void *context, uint32_t index),
                   void *context);
void bvh_visit_line(const struct bvh *bvh, vec3s from, vec3s to, bool (*visit)(void *context, uint32_t index),
                    void *context);
void bvh_finish(struct bvh *bvh);
