// A list of models' parts, which draws.c fills. It is sorted by one key, and runs of the same mesh are drawn
// as instances.
#pragma once

#include "render/model/record.h"
#include "render/model/resident.h"
#include "render/model/seasonal.h"

enum draw_filter {
    DRAW_OPAQUE,  // nearest first
    DRAW_BLENDED, // farthest first
    DRAW_SOLID,   // all that is opaque enough to cast a shadow or keep the rain off
    DRAW_ALL,     // and all that can be seen at all, as if opaque
    DRAW_GLASS,   // those of them that DRAW_OPAQUE leaves out
};

struct viewpoint {
    vec3s position; // shaders get positions relative to it
    struct frustum frustum;
    float pixel_angle; // for a perspective view; otherwise
    float pixel_size;  // metres
    bool mirrored;
    bool impostors;   // another pass draws the distant plants
    float coarseness; // as an eye has it
};

struct draw_list_desc {
    struct viewpoint viewpoint;
    enum draw_filter filter;
    struct pipeline pipeline;      // its culling comes from each material
    bool marks;                    // it draws the present eye's surfaces, and so leaves their stencil marks
    bool motion;                   // its shader needs to know where each vertex goes
    bool shaded;                   // the shader reads more of a material than its opacity
    enum eye_layer layer;          // of a set, the lively layer has what sways within `sway_reach`
    float sway_reach;              // metres
    const struct dress *dress;     // for every model; NULL gives each its own
    const struct instance *except; // is left out of its set. May be NULL
    // Sets the pass's own parameters, after each gpu_use. May be NULL.
    void (*prepare)(struct job *job, struct box bounds, void *context);
    // Binds a copy of the picture so far, for glass within `bounds` to look through. DRAW_BLENDED needs it.
    void (*copy_behind)(struct job *job, struct box bounds, void *context);
    void *context;
};

// One part of one instance.
struct draw_item {
    uint64_t key;
    uint32_t record;
    struct resident *resident;
    const struct texture *texture; // in place of the base colour map, or NULL
    int mesh, level;
    bool skinned, flipped, matte, layered;
    int glass;  // the shaders' option
    bool thick; // and it bends light, so that it hides what it is in front of
    int mark;
    bool snow;    // which is drawn before what it hides
    bool bare;    // leaves that are shown as twigs
    bool distant; // too far for its normal map to show
    float cutoff; // of the alpha test, or 0
    struct box bounds;
};

struct draws {
    struct gpu *gpu;
    ARRAY(struct resident *) residents;
    image_pool pool;
    struct draw_list_desc desc;
    ARRAY(struct draw_item) items;
    ARRAY(struct part_record) records, sorted;
    ARRAY(vec4s) deformers;
    struct pose pose, next_pose;
    struct dress dress; // of the instance that is being added
    struct buffer record_buffer, deformer_buffer;
};

// To the present target. Returns false if there was nothing to draw.
bool draws_submit(struct job *job);

float viewpoint_metres_per_pixel(const struct viewpoint *viewpoint, struct box box);
// How tall a box looks, in pixels.
float viewpoint_pixels(const struct viewpoint *viewpoint, struct box box);
