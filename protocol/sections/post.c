#include "protocol/sections/post.h"

// clang-format off
static const struct field focus_rows[] = {
    {FIELD(focus, near, NUMBER), .max = 1e5, .unit = "m", .help = "What is nearer than this is blurred."},
    {FIELD(focus, far, NUMBER), .max = 1e5, .unit = "m", .help = "What is farther than this is blurred."},
    {FIELD(focus, falloff, NUMBER), .initial = "5", .min = 0.01, .max = 1e5, .unit = "m",
     .help = "How far beyond `near` and `far` the blur takes to grow to its full size."},
    {FIELD(focus, blur, NUMBER), .initial = "0.012", .max = 0.05,
     .help = "Radius of the full blur, as a share of the picture's height."},
};
static FIELD_TABLE(focus, focus_rows);

static const struct field composite_rows[] = {
    {FIELD(composite, image, TEXT), .refers_to = REFERS_TO_IMAGE,
     .help = "An uploaded image, stretched over the picture. Its alpha is heeded."},
    {FIELD(composite, mode, CHOICE), .initial = "\"blend\"", CHOICES("blend", "add", "subtract"),
     .help = "How the image meets the picture."},
    {FIELD(composite, amount, NUMBER), .initial = "1", .max = 1, .help = "How much of the image is used."},
};
static FIELD_TABLE(composite, composite_rows);

static const struct field rows[] = {
    {FIELD(post, tonemap, CHOICE), .initial = "\"agx\"", CHOICES("agx", "neutral", "none"),
     .help = "The curve from light to picture. With none there is no curve and `exposure` is not applied."},
    {FIELD(post, exposure, NUMBER), .initial = "0", .min = -10, .max = 10, .unit = "stops",
     .help = "Brightens or darkens the picture, on top of the exposure that follows the daylight."},
    {FIELD(post, bloom, NUMBER), .initial = "0.1", .max = 1, .help = "The glow round bright things."},
    {FIELD(post, antialias, CHOICE), .initial = "\"auto\"", CHOICES("auto", "off", "fxaa", "taa"),
     .help = "How edges are smoothed."},
    {FIELD(post, ssao, NUMBER), .max = 1,
     .help = "Darkening in corners and creases. Unset, it is off at low quality and on above."},
    {FIELD(post, motion_blur, NUMBER), .initial = "0", .max = 1,
     .help = "The share of a frame's time that the shutter is open. A still needs several samples to show it."},
    {FIELD(post, vignette, NUMBER), .max = 1,
     .help = "The share of the light that the corners lose. Unset, it is 0.25 for a plain camera from high quality up."},
    {FIELD(post, grain, NUMBER), .max = 1,
     .help = "A sensor's noise and softness. Unset, it is 0.3 in a plain camera's stills from high quality up."},
    {FIELD(post, depth_of_field, GROUP), .table = &focus_table,
     .help = "Blurs what is outside a range of distances. Setting `near` or `far` turns it on."},
    {FIELD_LIST_OF(post, filters, CHOICE,
                   CHOICES("invert", "grayscale", "blur", "sharpen", "edge", "sobel", "enhance")),
     .initial = "[]", .help = "Applied in order to the finished 8-bit picture."},
    {FIELD(post, kernel, VECTOR), .min = -1000, .max = 1000,
     .help = "The weights of a 3×3 filter, row by row from the top left. It follows `filters`."},
    {FIELD(post, composite, GROUP), .table = &composite_table, .help = "An image laid over the picture, last of all."},
};
// clang-format on
FIELD_TABLE(post, rows);
