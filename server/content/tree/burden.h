// The snow that a conifer's boughs carry, as lumps along their spines.
#pragma once

#include "content/model/mesh_builder.h"
#include "content/tree/crown.h"

// Adds nothing where the boughs are too steep to hold any. The material must be of SUBSTANCE_SNOW.
void burden_build(const struct skeleton *skeleton, const struct crown *crown, struct mesh_builder *snow);
