// Textures, which are render targets too. Rows run from the top of the picture down.
#pragma once

#include "gpu/state.h"

enum texture_filter { FILTER_LINEAR, FILTER_NEAREST, FILTER_NEAREST_MIP, FILTER_TRILINEAR };

struct texture_desc {
    GLenum kind;   // 0 is GL_TEXTURE_2D; or _2D_ARRAY, _3D, _CUBE_MAP
    GLenum format; // sized, as GL_RGBA16F
    int width, height;
    int depth;                  // layers or slices; 0 is 1
    enum texture_filter filter; // the last two give it every mipmap
    GLenum wrap_x, wrap_y;      // 0 clamps to the edge; slices wrap as y does
};

// Zeroed, it is no texture.
struct texture {
    GLuint id;
    struct texture_desc desc;
};

// Makes the texture anew unless it already is as described. True if it did: the contents are then undefined.
// Where the device has no room it is left as no texture, with its description, and the GPU halts.
bool texture_ensure(struct gpu *gpu, struct texture *texture, struct texture_desc desc);
void texture_finish(struct gpu *gpu, struct texture *texture);

// Fills a whole mipmap, every layer. 8-bit formats take bytes, and floating-point ones take floats.
void texture_upload(const struct texture *texture, int level, const void *pixels);

// The same for one layer, from pixels of any layout.
void texture_upload_layer(const struct texture *texture, int level, int layer, GLenum channels, GLenum type,
                          const void *pixels);
// Shows the red channel as grey.
void texture_make_grey(const struct texture *texture);
// Works out the other levels from the first.
void texture_make_mipmaps(const struct texture *texture);

// Both have the same size and format. A zeroed `area` is all of it.
void texture_copy(const struct texture *from, int from_layer, const struct texture *to, int to_layer,
                  struct rectangle area);

// A sampler object, for gpu_bind_sampled.
GLuint sampler_create(const struct gpu *gpu, enum texture_filter filter, GLenum wrap_x, GLenum wrap_y);

// Fills an area of an RGBA32UI texture with zeros.
void texture_zero(const struct texture *texture, struct rectangle area);
// Copies an area to memory, as the texture holds it but for a stencil. It waits, and so is for llvmpipe, once
// a fence has passed.
void texture_download(const struct texture *texture, struct rectangle area, void *pixels);
