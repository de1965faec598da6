// What the lighting pass needs of screen-space occlusion.
#pragma once

#include "render/pass.h"

// The view's, or else the tier's.
float occlusion_amount(const struct job *job);

// The parameters of shaders/light/contact.glsl.
void occlusion_set_contact(const struct job *job);
