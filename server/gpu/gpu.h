// Drawing, in four steps: choose a target, choose a pipeline, set its inputs, draw. Each descriptor states
// all that it governs, so no GL state leaks from one draw to the next. Belongs to the context's thread.
//
// Depth is reversed: 1 is the near plane and 0 is infinitely far. Clip-space y points down the picture.
#pragma once

#include "gpu/buffer.h"
#include "gpu/texture.h"

struct gpu_desc {
    bool on_cpu;   // the device is llvmpipe
    bool software; // and gets the shaders and schedules that suit it
    const char *dev_dir;
    struct checkpoint checkpoint;
};

// `gpu` must not move afterwards.
void gpu_init(struct gpu *gpu, const struct gpu_desc *desc);
void gpu_finish(struct gpu *gpu);

enum urgency {
    URGENCY_PATIENT, // it is drawn in small strides, even if that leaves the device idle
    URGENCY_PROMPT,
    URGENCY_HURRIED, // programs may stand in for those that are not yet built
};

// Bracket a picture.
void gpu_begin(struct gpu *gpu, enum urgency urgency);
// False if anything that was asked for since has been left undone.
bool gpu_end(struct gpu *gpu, struct problem *problem);
// Lets drawing go on after trouble, unless the context is lost. What was drawn meanwhile must be thrown away.
void gpu_recover(struct gpu *gpu);

// Forgets the shaders whose files have changed in the checkout. True if there were any.
bool gpu_reload_shaders(struct gpu *gpu);

// Builds a shader with every option at its highest.
bool gpu_check_shader(struct gpu *gpu, const char *path);

enum { GPU_EXTRA_TARGETS = 2 };

struct target {
    const struct texture *color, *depth;             // either may be NULL
    int layer;                                       // of whichever has layers
    struct rectangle viewport;                       // zeroed: the whole texture
    struct rectangle scissor;                        // zeroed: none
    const struct texture *extras[GPU_EXTRA_TARGETS]; // for a shader's further outputs; each may be NULL
};

void gpu_target(struct gpu *gpu, struct target target);
// Both clear within the scissor, the second the stencil too. The colour must not be of an integer format.
void gpu_clear_color(struct gpu *gpu, const float rgba[4]);
void gpu_clear_depth(struct gpu *gpu);
// Leaves the depth, and every pixel without a mark.
void gpu_clear_marks(struct gpu *gpu);

enum blend {
    BLEND_NONE,
    BLEND_ADD,
    BLEND_OVER, // premultiplied
    BLEND_MULTIPLY,
    BLEND_THROUGH, // adds to what is there, times the shader's second colour
};
enum cull { CULL_NONE, CULL_BACK, CULL_FRONT };
enum depth {
    DEPTH_IGNORE,
    DEPTH_WRITE,  // draws what is nearer, and records it
    DEPTH_TEST,   // draws what is as near or nearer; for gpu_fill, where nothing has been drawn
    DEPTH_BEHIND, // draws what is farther; for gpu_fill, where something has been drawn
};

enum { ANY_MARK = -1 };

struct pipeline {
    const char *shader; // under shaders/
    enum blend blend;
    enum depth depth;
    enum cull cull;
    // Every pixel has the mark 1 when the depth is cleared. Unless this is 0, DEPTH_WRITE leaves it on its
    // pixels, and the other depth modes draw only on the pixels that have it, or with ANY_MARK
    // on those that have one.
    int mark;
    bool clockwise;   // front faces wind the other way, as in a mirror
    bool clip;        // the shader writes gl_ClipDistance[0]
    bool clamp_depth; // nothing is cut off by the near and far planes
};

// Sets a `#pragma option` for every later gpu_use, of any shader that declares it. Returns its old value.
int gpu_option(struct gpu *gpu, const char *name, int value);
void gpu_use(struct gpu *gpu, struct pipeline pipeline);

// Sets a PARAMETER of the pipeline in use: GPU_SET(gpu, "size", width, height).
void gpu_set(struct gpu *gpu, const char *name, const float *values);
#define GPU_SET(gpu, name, ...) gpu_set(gpu, name, (const float[]){__VA_ARGS__})

// A texture stays in its slot until another takes it. The second form overrides its filter and wrapping.
void gpu_bind(int slot, const struct texture *texture);
void gpu_bind_sampled(struct gpu *gpu, int slot, const struct texture *texture, enum texture_filter filter,
                      GLenum wrap_x, GLenum wrap_y);
// The same for a texture whose mipmap is chosen by the shader's gradients, less `sharpening` levels.
void gpu_bind_sharpened(struct gpu *gpu, int slot, const struct texture *texture, enum texture_filter filter,
                        GLenum wrap_x, GLenum wrap_y, float sharpening);

// Writes a block of constants and binds it.
void gpu_constants(struct gpu *gpu, int block, struct buffer *buffer, const void *data, size_t size);

struct draw {
    const struct layout *layout; // NULL when the shader works from gl_VertexID
    bool indexed;
    unsigned first, count;              // vertices, or indices
    unsigned first_instance, instances; // 0 instances is 1
    float cover;                        // pixels that an instance may shade, where that can be many
    bool points;                        // in place of triangles; the shader gives their size
};

void gpu_draw(struct gpu *gpu, struct draw draw);
// Covers the viewport, for shaders that include common/fullscreen.glsl.
void gpu_fill(struct gpu *gpu);
// Runs a compute shader; `barriers` says how its results will be read.
void gpu_compute(struct gpu *gpu, unsigned groups_x, unsigned groups_y, GLbitfield barriers);
