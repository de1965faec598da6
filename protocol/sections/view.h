// One picture of the world: its camera, lens and stream.
#pragma once

#include "protocol/field.h"
#include "protocol/sections/post.h"

// Metres from the origin along each axis.
#define WORLD_REACH 1e5

// In every mode `position`, `yaw` and `pitch` are those of the eye.
struct camera {
    double position[3];
    double yaw, pitch, fov;
};

// A pose that a camera can be sent to.
struct bookmark {
    double position[3];
    double yaw, pitch, fov;
};

struct stream {
    int width, height;
    double fps;
    int jpeg_quality;
};

struct view {
    struct camera camera;
    struct post post;
    struct stream stream;
};

extern const struct field_table camera_table;
extern const struct field_table bookmark_table;
extern const struct field_table stream_table;
extern const struct field_table view_table;
