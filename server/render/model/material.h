// Chooses the shader variant for a material, and binds its maps. The counterpart of
// shaders/model/material.glsl.
#pragma once

#include "render/model/resident.h"

static const float TWIG_HOLD = 0.7F;                                  // of snow, against a crown in leaf
static const float TWIG_HAZE_CUTOFF = 0.06F, TWIG_HAZE_CHANCE = 1.2F; // and what chance adds to it

struct material_use {
    struct resident *resident;
    const struct texture *texture; // in place of the base colour map, or NULL
    const struct material *material;
    float cutoff; // of the alpha test, or 0
    bool shaded;  // false when only the alpha test matters
    enum texture_filter filter;
    bool smooth;      // leave out the normal map
    float sharpening; // mipmap levels
    bool bare;        // its leaves have fallen
    bool hazy;        // its twigs or leaflets hide only their share of what is behind them
    bool fine;        // above the lowest tier
};

// Does the gpu_use.
void material_use(struct gpu *gpu, const struct material_use *use, struct pipeline pipeline);
