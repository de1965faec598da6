// Turns negatives into the planes that both encoders take. llvmpipe would spend a third of a frame on this
// full-size work, and one vectorised loop spends a twentieth. A darkroom keeps one view's history, and is
// used by one thread at a time.
#pragma once

#include "darkroom/negative.h"

enum darkroom_kind { DARKROOM_PORTABLE, DARKROOM_AVX2, DARKROOM_AVX512, DARKROOM_KINDS };

// Whether this build and this processor have those instructions.
bool darkroom_can(enum darkroom_kind kind);
enum darkroom_kind darkroom_best(void);

struct darkroom *darkroom_create(enum darkroom_kind kind);
void darkroom_destroy(struct darkroom *darkroom);

void darkroom_develop(struct darkroom *darkroom, const struct negative *negative, struct planes planes);
