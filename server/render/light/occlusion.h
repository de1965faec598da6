// What the lighting pass needs of screen-space occlusion.
#pragma once

#include "render/pass.h"

// The parameters of shaders/light/contact.glsl.
void occlusion_set_contact(const struct job *job);
