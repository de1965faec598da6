// What the lens passes share: each reads job->picture and replaces it.
#pragma once

#include "render/pass.h"

// Gives a picture to the pipeline in use, whose shader includes lens/picture.glsl.
void lens_read(struct gpu *gpu, const struct texture *picture);

// Binds a texture that shows all of the picture again, so that a panorama's edges meet in blended lookups.
void lens_wrap(struct job *job, int slot, const struct texture *picture);

// Makes `output` the target, in `format` and of the present picture's size, and selects the shader to
// read the picture. `output` becomes the picture; call gpu_fill to draw it.
void lens_begin(struct job *job, struct texture *output, GLenum format, const char *shader);

// The same for an output of another size.
void lens_begin_sized(struct job *job, struct texture *output, struct texture_desc desc, const char *shader);

// Sets the parameters of shaders/lens/past.glsl. Neither eye has its jitter.
void lens_set_past(struct job *job, const struct eye *before, const struct eye *now);
