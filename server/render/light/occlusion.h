// What the lighting pass needs of screen-space occlusion.
#pragma once

#include "render/pass.h"

// From 0 to 1: the strength of what comes with SSAO, which is contact shadows and bounced light.
float occlusion_detail(const struct job *job);

// The parameters of shaders/light/contact.glsl.
void occlusion_set_contact(const struct job *job);
