// The train of waves that is passing a place, for what they cause there.
#pragma once

#include "world/waves/waves.h"

struct swell {
    float age;    // the share of a period since its last crest passed
    float period; // seconds
    float height; // from trough to crest, against the sea's significant height
};

// `shortness` is 1 for the sea's largest waves, and 2 for those of half their length. The result follows from
// the present surface alone: a crest that passed a moment ago is now a little way downwind.
struct swell swell_at(const struct waves *waves, vec2s place, float shortness);
