// Where each of a picture's samples looks from.
#pragma once

#include "render/pass.h"

// The offset of the job's sample within its pixel, from -0.5 to 0.5. The first sample is at the centre.
vec2s sampling_jitter(const struct job *job);

// The present eye without that offset.
struct eye sampling_steady_eye(const struct job *job);
