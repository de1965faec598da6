// Draws one live frame of a view: whole, or as one of the small frames that its picture is gathered from.
#pragma once

#include "render/live/exposure.h"
#include "render/live/rest.h"

// What a view keeps for that. Zeroed, it is ready for use.
struct live_memory {
    struct ancestry ancestry;
    struct rest rest;
    struct texture overlay;
    unsigned frames;
};

// Leaves the picture in job->picture, unless it gives an exposure that the darkroom is to develop.
struct exposure live_draw(struct job *job, struct live_memory *memory, struct canvas *canvas);
void live_finish(struct live_memory *memory, struct gpu *gpu);
