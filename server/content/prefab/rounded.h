// A box with rounded edges or a narrower top, built as solid_build says.
#pragma once

#include "content/prefab/piece.h"

static inline bool piece_is_plain_box(const struct piece *piece)
{
    const struct prefab_part *part = &piece->part;
    return part->shape == PIECE_BOX && part->rounding == 0 && part->taper[0] == 1 && part->taper[1] == 1;
}

void rounded_build(const struct piece *piece, float error, struct mesh_builder *builder);
