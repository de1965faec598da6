// Axis-aligned boxes.
#pragma once

#include "base/scalar.h"

struct box {
    vec3s min, max;
};

static inline struct box box_empty(void)
{
    return (struct box){vec3_of(FLT_MAX, FLT_MAX, FLT_MAX), vec3_of(-FLT_MAX, -FLT_MAX, -FLT_MAX)};
}

static inline struct box box_union(struct box a, struct box b)
{
    return (struct box){glms_vec3_minv(a.min, b.min), glms_vec3_maxv(a.max, b.max)};
}

static inline struct box box_include(struct box box, vec3s point)
{
    return box_union(box, (struct box){point, point});
}

static inline vec3s box_center(struct box box)
{
    return glms_vec3_center(box.min, box.max);
}

static inline vec3s box_size(struct box box)
{
    return glms_vec3_sub(box.max, box.min);
}

static inline bool box_touches(struct box a, struct box b)
{
    // With no branches, since searches call it on long lists.
    return (a.min.x <= b.max.x) & (b.min.x <= a.max.x) & (a.min.y <= b.max.y) & (b.min.y <= a.max.y) &
           (a.min.z <= b.max.z) & (b.min.z <= a.max.z);
}

// 0 inside the box.
static inline float box_distance(struct box box, vec3s point)
{
    return glms_vec3_distance(point, glms_vec3_minv(glms_vec3_maxv(point, box.min), box.max));
}

// The box round the transformed corners.
static inline struct box box_transform(struct box box, mat4s transform)
{
    vec3s corners[2] = {box.min, box.max};
    vec3s moved[2];
    glms_aabb_transform(corners, transform, moved);
    return (struct box){moved[0], moved[1]};
}
