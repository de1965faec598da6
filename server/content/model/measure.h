// How far a model extends, at rest and as it moves.
#pragma once

#include "content/model/model.h"

// Sets the bounds of the model, each mesh and each animation. The last step in making a model.
void model_measure(struct model *model);

// Sets the stance and reach of one animation, which need not be among the model's.
void model_measure_animation(const struct model *model, struct animation *animation);

// Its bounds at one moment of an animation, or at rest for NULL.
struct box model_bounds_at(const struct model *model, const struct animation *animation, double seconds);

// The box outside which none of it need be drawn. `animation` may be NULL.
struct box model_reach(const struct model *model, const struct animation *animation);
