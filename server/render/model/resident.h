// A model's buffers and textures on the GPU, uploaded when first drawn.
#pragma once

#include "content/model/model.h"
#include "content/model/pose.h"
#include "gpu/gpu.h"

// What each drawn part tells shaders/model/vertex.glsl.
struct part_record {
    vec4s rows[3];  // from the mesh's space to the world's, less the viewpoint's position
    vec4s color;    // base colour and opacity
    vec4s emissive; // w is 1 when unlit
    float metallic, roughness, identity;
    float first_deformer; // where its morph weights, and then its joints, start in the deformers' buffer
    float opacity;        // the object's, which applies whatever the material's alpha mode
    float next;           // where its rows and then its deformers start there for the next moment; -1 at rest
    float clearcoat, clearcoat_roughness;
    float transmission, ior;
    float thickness; // metres
    // Times each point's own width, which gives metres; the share of snow's depth; or 1 for the tide's marks.
    float amount;
};

struct resident_mesh {
    struct buffer vertices, joints, morphs, indices;
    struct layout layout;
    uint32_t skipped; // indices at the start that are left out, until a level among them is drawn
};

// A texture for pixels that several models borrow.
struct pooled_image {
    const void *pixels;
    struct texture texture;
    int users;
};

// Zeroed, it is empty, as it is again when its residents are gone. Free `items` then.
typedef ARRAY(struct pooled_image) image_pool;

struct resident {
    struct model *model; // retained
    struct resident_mesh *meshes;
    struct texture *images; // a borrowed image's is a copy of the pool's handle
    image_pool *pool;
    struct pose rest;
    bool sways; // in the wind
};

// `pool` may be NULL for an upload, which borrows nothing.
struct resident *resident_create(struct model *model, image_pool *pool);
void resident_destroy(struct gpu *gpu, struct resident *resident);

// It has at least the level. `records` is the buffer of part_records that every draw reads.
const struct resident_mesh *resident_mesh(struct gpu *gpu, struct resident *resident, int mesh, int level,
                                          const struct buffer *records);
const struct texture *resident_image(struct gpu *gpu, struct resident *resident, int image);
