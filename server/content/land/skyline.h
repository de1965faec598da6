// What a land hides from one point: for each bearing and range, the steepest line of sight to any ground that
// is nearer. It is sampled, so it may miss a narrow notch: use it to spend less on what is hidden, not to
// leave that out.
#pragma once

#include "content/land/grid.h"

struct skyline;

// The caller frees it.
struct skyline *skyline_create(const struct land_grid *land, vec3s eye);

// Whether all that is within `radius` of `top` on the map, and no higher, is hidden. What is hidden holds
// only what is hidden too.
bool skyline_hides(const struct skyline *skyline, vec3s top, float radius);
