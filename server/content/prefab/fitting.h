// What a piece adds to a model besides triangles: a lamp, particles, a collider, or room for a heap of snow.
#pragma once

#include "content/prefab/piece.h"

// It also checks the joints that the piece names.
bool fitting_add(struct model *model, const json_t *prefab, const struct piece *piece,
                 struct problem *problem);
