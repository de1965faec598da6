// The pattern of foam.
#pragma once

#include "gpu/gpu.h"

// A tile whose red is highest where foam lasts longest: along the walls between bubbles of every size.
void foam_make(struct gpu *gpu, struct texture *texture);
