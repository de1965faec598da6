// Places each small frame of a view against the one before it, so that they can be gathered.
#pragma once

#include "darkroom/negative.h"
#include "render/eye.h"

enum { LINEAGE_PHASES = 8 }; // after which the jitter repeats, at half size and above

// Zeroed, there was no frame before.
struct ancestry {
    struct eye eye; // without its jitter
    unsigned frames;
};

// For a frame from `eye`, which has no jitter yet and draws at `scale`. It becomes the last of the ancestry.
struct lineage lineage_next(struct ancestry *ancestry, const struct eye *eye, float scale, bool jumped);
