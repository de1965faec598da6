// The parameters of shaders/land/palette.glsl, ruts.glsl and woods.glsl, which terrain and grass share.
#pragma once

#include "render/pass.h"

// For the pipeline in use.
void palette_set(const struct job *job);
