// One picture of the world: its camera, lens and stream.
#pragma once

#include "protocol/field.h"
#include "protocol/sections/post.h"

// In every mode `position`, `yaw` and `pitch` are those of the eye.
struct camera {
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
extern const struct field_table stream_table;
extern const struct field_table view_table;
