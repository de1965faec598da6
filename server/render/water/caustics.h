// The net of light that the ripples focus on what lies under them.
#pragma once

#include "world/waves/waves.h"

enum { CAUSTIC_SIZE = 2 * WAVE_SIZE, CAUSTIC_TEXELS = CAUSTIC_SIZE * CAUSTIC_SIZE };

struct caustics {
    float light[CAUSTIC_TEXELS]; // over one tile of the ripples; 1 on average
    vec2s slopes[CAUSTIC_TEXELS], scratch[CAUSTIC_TEXELS];
};

// `shapes` has the slopes of a tile `width` metres wide in x and y.
void caustics_focus(struct caustics *caustics, const vec4s shapes[WAVE_TEXELS], float width);
