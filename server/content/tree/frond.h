// A palm's frond. `along` runs from 0 at its stem to 1, and `across` from -0.5 to 0.5.
#pragma once

#include "content/tree/turtle.h"

vec3s frond_point_at(const struct leaf *leaf, float along, float across);

// Of its upper side.
vec3s frond_normal_at(const struct leaf *leaf, float along, float across);

// What age has made of a fresh one's colour.
vec3s frond_color(const struct leaf *leaf, vec3s fresh);
