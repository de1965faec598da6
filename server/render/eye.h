// A point of view that the scene is drawn from: a view's camera, or its image in water or a mirror.
#pragma once

#include "base/bvh.h"
#include "gpu/gpu.h"
#include "render/constants.h"
#include "world/optics/optics.h"

#define EYE_NEAR 0.05F // metres; a depth of d in the buffer is EYE_NEAR / d along the view axis

// Metres. A crown in the wind, or its picture, leaves its bounds. At the picture's edge nobody sees that it
// was culled, but it would be cut off at a tile's or a face's.
#define EYE_CROP_SLACK 3.0F

enum eye_kind { EYE_CAMERA, EYE_WATER, EYE_MIRROR, EYE_SURROUNDINGS, EYE_KINDS };

enum eye_water { WATER_UNSEEN, WATER_FROM_ABOVE, WATER_AT_THE_LINE, WATER_FROM_BELOW };
// Stencil marks, which say how a pixel is to be shaded. llvmpipe runs both sides of a branch, but skips what
// fails the stencil test. It also tests depth late for a shader that both discards and marks, so foliage is
// drawn first and keeps the mark that the canvas starts with.
enum {
    MARK_MATTE = 1, // too rough to mirror anything, and giving off no light
    MARK_GLOSSY,
    MARK_GROUND,
    MARK_FAR_GROUND, // dry, and beyond the reach of models' shadows
    MARKS,
};

// What of the scene's solids an eye is drawing, while the camera rests and what stands still is kept.
enum eye_layer { LAYERS_BOTH, LAYER_STILL, LAYER_LIVELY };

// What an eye draws into. Zeroed, it is ready for use.
struct canvas {
    struct texture surfaces; // each pixel's material, packed by shaders/common/surface.glsl
    struct texture depth;
    struct texture light;                     // exposed, linear
    struct texture behind;                    // a copy of that, for glass to look through
    struct texture crossings, crossing_depth; // of rays with the water's surface, once it has been seen
    struct texture identities, normals;       // its labels, as shaders/common/labels.glsl leaves them
    struct texture motion;                    // of moving objects since the last frame, as in `identities`
    struct texture label_depth;               // which has water and glass in it while `depth` does not
};

// A warped eye is not drawn from. It stands for a picture that is put together from faces, which are.
struct eye {
    enum eye_kind kind;
    struct optics optics; // of the whole picture, which it may show a part of
    mat3s axes;           // of those
    int width, height;
    vec3s position;
    vec3s forward, right,
        down;           // a pixel at (x, y), each from -1 to 1, looks along forward + x right + y down
    vec3s axis;         // along which depth is measured: `forward`, before any cropping
    vec2s corner;       // where its first pixel was then
    vec2s whole_size;   // and its pixels, or 0 if it is not cropped
    float slack;        // metres outside the frustum within which nothing is culled
    float pixel_angle;  // radians, at the picture's centre, of the detail that it is to show
    float coarseness;   // above 1, models without foliage may be so much coarser than that
    float sharpening;   // log2 of how much finer that is than its own pixels
    float field;        // and from the whole view's top to its bottom, as far as the sea's mesh cares
    vec3s focus, ahead; // as in shaders/common/interface.h
    float apparent_range, depth_range; // likewise, and 0 unless its rays are parallel
    bool mirrored;
    vec4s clip_plane;         // only what is on its positive side is drawn; zeroed: everything
    struct rectangle scissor; // zeroed: the whole picture
    struct canvas *canvas;
    struct box marked[MARKS]; // round all that has been drawn with each mark
    enum eye_water water;     // known once the solid surfaces are drawn
    struct rectangle water_cover;
    const struct rectangle *known_water; // its `water_cover`, if that need not be looked for; or NULL
    enum eye_layer layer;
    struct rectangle movers;       // the pixels in which the canvas's `motion` has been drawn
    struct rectangle among_clouds; // the pixels that may show land above their base
};

// The value of the shaders' option WATER.
static inline int eye_water_option(const struct eye *eye)
{
    return eye->water < WATER_AT_THE_LINE ? (int)eye->water : 2;
}

static inline bool eye_is_parallel(const struct eye *eye)
{
    return eye->depth_range > 0;
}

static inline bool eye_is_warped(const struct eye *eye)
{
    return optics_is_warped(&eye->optics);
}

// The `focus` of parallel rays is left at the eye.
struct eye eye_of_optics(const struct optics *optics, vec3s position, mat3s axes, struct canvas *canvas);

// The offset of what is seen at a distance along the axis, at (x, y) as above.
vec3s eye_offset(const struct eye *eye, float x, float y, float distance);
// From metres along the axis to the depth buffer's value, and back.
float eye_depth(const struct eye *eye, float distance);

static inline float eye_distance(const struct eye *eye, float depth)
{
    return eye_is_parallel(eye) ? (1 - depth) * eye->depth_range : EYE_NEAR / depth;
}

// Metres from its focus to the corners of a parallel eye's whole picture; 0 for any other.
float eye_radius(const struct eye *eye);

// Moves the picture by a fraction of a pixel. It comes before any cropping.
void eye_jitter(struct eye *eye, vec2s pixels);

// The eye that sees only `area` of this one's picture, through an off-centre frustum.
struct eye eye_crop(const struct eye *eye, struct rectangle area);

// The eye's image in a plane (normal, distance). A point of the plane has the same place in both pictures.
struct eye eye_reflect(const struct eye *eye, vec4s plane, enum eye_kind kind, float scale,
                       struct canvas *canvas);

// From positions relative to the eye, which keeps floats precise far from the origin, to clip space.
mat4s eye_projection(const struct eye *eye);
struct frustum eye_frustum(const struct eye *eye);
struct eye_constants eye_constants(const struct eye *eye);

// The pixels that a box may cover, within the scissor. Zeroed if there are none. A warped eye gives all.
struct rectangle eye_cover(const struct eye *eye, struct box box);

void eye_forget_marks(struct eye *eye);
// Notes that something within `bounds` is drawn with a mark.
void eye_note_mark(struct eye *eye, int mark, struct box bounds);

// Notes something of which all above `cloud_base` may be in the clouds.
void eye_note_height(struct eye *eye, struct box bounds, float cloud_base);

// Narrows a target to the pixels that may have a mark. False if there are none.
bool eye_narrow(const struct eye *eye, int mark, struct target *target);

// For the passes that add light.
struct target eye_light_target(const struct eye *eye);

void canvas_finish(struct gpu *gpu, struct canvas *canvas);

// A side for a canvas whose size is free to choose. It is no power of two, since llvmpipe would compile every
// shader that reads such a canvas once more.
static inline int eye_side(int pixels)
{
    return pixels + ((pixels & (pixels - 1)) == 0);
}
