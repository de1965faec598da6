#include "world/camera.h"

#include "base/scalar.h"

bool camera_bearing(const double from[3], const double to[3], double *yaw, double *pitch)
{
    double east = to[0] - from[0], up = to[1] - from[1], north = from[2] - to[2];
    *yaw = wrap(degrees(atan2(east, north)), 360);
    *pitch = degrees(atan2(up, hypot(east, north)));
    return east != 0 || up != 0 || north != 0;
}
