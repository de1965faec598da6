// The last of the exposure, which depends on where a view looks.
#pragma once

#include "render/pass.h"

// What the light is multiplied by before the tone curve.
float meter_gain(const struct job *job);
