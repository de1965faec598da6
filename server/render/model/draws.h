// Draws the stage's models for any pass: gathers the parts that a viewpoint sees, each at the level of detail
// that it needs, sorts them by one key, and draws runs of the same mesh as instances.
#pragma once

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
    bool impostors; // another pass draws the distant plants
};

struct draw_list_desc {
    struct viewpoint viewpoint;
    enum draw_filter filter;
    struct pipeline pipeline;  // its culling comes from each material
    bool marks;                // it draws the present eye's surfaces, and so leaves their stencil marks
    bool motion;               // its shader needs to know where each vertex goes
    bool shaded;               // the shader reads more of a material than its opacity
    enum eye_layer layer;      // of a set, the lively layer has what sways within `sway_reach`
    float sway_reach;          // metres
    const struct dress *dress; // for every model; NULL gives each its own
    // Sets the pass's own parameters, after each gpu_use. May be NULL.
    void (*prepare)(struct job *job, struct box bounds, void *context);
    // Binds a copy of the picture so far, for glass within `bounds` to look through. DRAW_BLENDED needs it.
    void (*copy_behind)(struct job *job, struct box bounds, void *context);
    void *context;
};

struct draws *draws_create(struct gpu *gpu);
void draws_destroy(struct draws *draws);

// Frees the GPU's copies of models that the stage no longer holds.
void draws_keep(struct draws *draws, const struct stage *stage);

// Begin, add, and submit to the present target. Submitting returns false if there was nothing to draw.
void draws_begin(struct job *job, const struct draw_list_desc *desc);
void draws_add(struct job *job, const struct instance *instance);
void draws_add_set(struct job *job, enum stage_set set);
// Adds one of `slices` shares of a set, which are of about equal size.
void draws_add_slice(struct job *job, enum stage_set set, unsigned slice, unsigned slices);
bool draws_submit(struct job *job);

// False for one whose cover is not wanted, while that is all that is drawn.
bool draws_wants(const struct job *job, const struct instance *instance);

struct viewpoint viewpoint_of_eye(const struct eye *eye);

enum plant_form { PLANT_MESH, PLANT_IMPOSTOR, PLANT_UNSEEN };

// How a viewpoint shows a plant.
enum plant_form plant_form(const struct job *job, const struct viewpoint *viewpoint,
                           const struct instance *plant);

// How tall a box looks, in pixels.
float viewpoint_pixels(const struct viewpoint *viewpoint, struct box box);
