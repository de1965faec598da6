// Cameras' geometry.
#pragma once

#include "protocol/state.h"

// The yaw and pitch of the line from one point to another. False if they are the same point.
bool camera_bearing(const double from[3], const double to[3], double *yaw, double *pitch);
