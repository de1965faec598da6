// The squares of ground round the eye, on which a shader strews small things.
#pragma once

#include "render/pass.h"

struct square {
    float x, z; // its least corner
    float distance;
    struct box bounds;     // of the ground and what is on it
    float lowest, highest; // heights of the ground
};

// Zeroed, it is empty.
struct squares {
    ARRAY(struct square) chosen;
    struct records records; // give each instance its square's corner
};

typedef bool square_filter(const struct job *job, const struct square *square);

// Chooses those within `reach` metres that the eye may see something of and that are `wanted`, if that is
// given, nearest first. Nothing on them stands out by more than `margin`. Gives false if there are none.
bool squares_choose(struct job *job, struct squares *squares, float reach, float margin,
                    square_filter *wanted);

// Draws that many triangles on one of them, with the program in use.
void squares_draw(struct gpu *gpu, const struct squares *squares, unsigned index, float triangles);

// A pass's `finish`, if they are all of its memory.
void squares_finish(struct gpu *gpu, void *memory);
