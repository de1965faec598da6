// A smooth curve through a piece's profile. A place along it is the index at each of the profile's points.
#pragma once

#include "content/prefab/piece.h"

enum { CURVE_SPAN_STEPS = 4, CURVE_MAX_STOPS = CURVE_SPAN_STEPS * MAX_PROFILE_POINTS };

vec2s curve_at(const struct piece *piece, float along);

// The places between which it is straight to within the error. Gives their number.
uint32_t curve_stops(const struct piece *piece, float error, float stops[CURVE_MAX_STOPS]);
