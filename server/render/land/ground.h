// The ground's material, for the pixels that the terrain pass has marked.
#pragma once

#include "render/pass.h"

// Whether the ground is lit as its material is worked out, which it can be when no other pass reads that.
bool ground_is_lit_at_once(const struct job *job);
