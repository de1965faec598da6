// Finds where the light on things that stand still changes from one frame to the next.
#pragma once

#include "render/pass.h"

// What the last frame had. Zeroed, it is ready for use.
struct unrest {
    lamp_list lamps;
    double seconds;
    struct rectangle water_cover;
};

// Those pixels of the eye, or zeroed if there are none.
struct rectangle unrest_find(struct unrest *unrest, const struct job *job, const struct eye *eye);

// Frames in which the sun and the clouds' shadows move too little to be seen to.
float unrest_patience(struct unrest *unrest, const struct job *job);

void unrest_finish(struct unrest *unrest);
