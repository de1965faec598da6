// What the passes share, declared once for both C and GLSL: texture slots, blocks of constants, and numbers
// that the two sides must agree on. In GLSL a constant is read as u_NAME.
//
// Colours are exposed and linear. Positions called `offset` in the shaders are relative to the eye.
#ifndef FJORD_INTERFACE_H
#define FJORD_INTERFACE_H
// NOLINTBEGIN(modernize-macro-to-enum): GLSL has no enum

// Slots 0 to 5 are each pass's own.
#define SLOT_SURFACES 6
#define SLOT_DEPTH 7
#define SLOT_NOISE 8
#define SLOT_BRDF 9
#define SLOT_SKY 10
#define SLOT_SKYBOX 11
#define SLOT_ENVIRONMENT 12
#define SLOT_CLOUD_SHAPE 13
#define SLOT_CLOUD_DETAIL 14
#define SLOT_CLOUD_WEATHER 15
#define SLOT_CLOUDS_OLDER 16
#define SLOT_CLOUDS_NEWER 17
#define SLOT_CLOUD_SHADOW 18
#define SLOT_LAND_HEIGHTS 19
#define SLOT_LAND_MAP 20
#define SLOT_LAND_SHADOW 21
#define SLOT_CASCADES 22
#define SLOT_LAMP_SHADOW 23
#define SLOT_OVERHEAD 24
#define SLOT_OCCLUSION 25
#define SLOT_WAVES 26
#define SLOT_FOAM 27
#define SLOT_CAUSTICS 28
#define SLOT_CROSSINGS 29
#define SLOT_WATERLINE 30
#define SLOT_SKY_UNFILTERED 31
#define SLOT_RAYS 32
#define SLOT_BEHIND 33
#define SLOT_IMAGERY 34
#define SLOT_SURROUNDINGS 35
#define SLOT_SURROUNDINGS_NEARNESS 36
#define SLOT_WAKES 37
#define SLOT_CRAGS 38
#define SLOT_TREAD 39
#define SLOT_GRAVEL 40
#define SLOT_STONE 41
#define SLOT_CHURN 42

#define STORAGE_DEFORMERS 1
#define STORAGE_MORPHS 2
#define STORAGE_COVER_PLOTS 3
#define STORAGE_COVER_BITS 4

// What grows without end reaches a shader wrapped to these, and shaders repeat with them.
#define TIME_PERIOD 1024.0   // seconds
#define WIND_PERIOD 4096.0   // metres
#define CLOUD_PERIOD 32768.0 // metres

// Smaller than the Earth's, so that the clouds meet the horizon before their noise turns to grain.
#define PLANET_RADIUS 1.5e6

#define ENVIRONMENT_SLICES 6
#define LAMP_FACE_REACH 1.15 // tangent of half a lamp shadow's face: wider than a cube's, for the filter
#define BLENDED_LAMPS 4
#define LAMP_VECTORS 4 // in a lamp's record

#define SQUARE_SIZE 4          // metres of ground, over which grass and litter are strewn at a time
#define LITTER_MOST 5000       // pebbles on a square
#define LITTER_DENSE_SHARE 0.2 // of their reach, within which all are drawn
#define GRASS_STALKS 0.25      // the share of tufts that stand through snow, above the lowest tier

#define SENSOR_REACH 18.0F   // pixels
#define BREAKER_SPACING 3.0F // metres
#define CHURN_TEXELS 512     // along the side of the map of their foam

#define RUTTED_LANES 10 // the nearest, of the wide paths

// Along the sides of the pictures that server/render/grain paints.
#define NOISE_TEXELS 256
#define CRAG_TEXELS 512
#define TREAD_TEXELS 512
#define GRAVEL_TEXELS 512
#define STONE_TEXELS 1024

#define TREAD_METRES 5.3 // across one repeat of its picture

#define WIDEST_POINT 64.0 // pixels

// The values of the option GLASS.
#define GLASS_CLEAR 1   // a thin wall, which only tints
#define GLASS_BENDING 2 // thick or frosted, so that it looks through a copy of the picture

// The values of the option WEAR.
#define WEAR_TIDE 1   // only the tide's marks
#define WEAR_STAINS 2 // and those of rain
#define WEAR_PAINT 3  // and paint that flakes
#define WEAR_ROCK 4   // in place of those and of its normal map: joints, lichen and wrack

// What a pixel shows, in its labels. server/world/stage/census.h numbers the instances from here on.
#define IDENTITY_LAND 1
#define IDENTITY_WATER 2
#define IDENTITY_GRASS 3

// The values of the option LABELS.
#define LABELS_TOO 1
#define LABELS_ALONE 2
#define LABELS_COVER 3

// The alpha of light says how restless it is: how little an earlier frame's light there can be trusted. It is
// 0 for what is kept while the camera rests, and what is blended over a pixel raises it toward 1.
#define RESTLESS_SOLID 0.25
#define RESTLESS_WATER 0.5

// How small frames are gathered into a picture. Weights count a sample that falls on a pixel's centre as 1.
// clang-format off
#define GATHER_NARROWNESS 1.6    // over the samples' spacing: 1 / the square of the pixels within which one counts
#define GATHER_BLURRED 0.02      // the weight of the frame as it is enlarged
#define GATHER_DOUBTED 0.3       // what is added to that in water, whose samples add up to no detail
#define GATHER_DOUBTED_LOSS 0.6  // and the share that a sample loses there
#define GATHER_DOUBTED_SPEED 8.0 // pixels in a frame from which a solid is doubted too, and fully at twice that
#define GATHER_MEMORY 2.0        // the most weight that a solid's history has
#define GATHER_CALM_MEMORY 5.0   // what is added to that where it is kept
#define GATHER_FORGETTING 20.0   // how fast that falls with more restlessness
#define GATHER_MOTION_LOSS 0.1   // and with each pixel of motion
#define GATHER_FASTEST 8.0       // up to so many
#define GATHER_CALMING 0.03      // restlessness that a pixel sheds in a frame
#define GATHER_SLACK 0.25        // of the neighbours' range of colour, by which the history may be outside it
#define GATHER_SURPRISE 0.19     // of that range, by which it may be off on average. At twice that it is dropped
#define GATHER_FAINT 0.05        // what is added to the range for that, so that noise surprises nobody
#define GATHER_SHARPNESS 0.72    // of the cubic that it is looked up with
#define GATHER_SAME_DEPTH 1.1    // the ratio within which two depths are of one surface
#define GATHER_WATER_DEPTH 0.35  // times its own: it moves as what it mirrors does, which lies behind it
// clang-format on

// The AgX curve. Its slope is for each stop at grey, and grows by AGX_BEND a stop, as far as AGX_BENT stops
// each way: a camera lets highlights burn and keeps shadows open. It tends to the shoulder and to minus the
// toe.
#define AGX_GREY 0.15
#define AGX_GREY_SHOWN 0.46
#define AGX_SLOPE 0.203
#define AGX_BEND 0.011
#define AGX_BENT 3.5
#define AGX_SHOULDER 1.25
#define AGX_TOE 0.035
#define AGX_UNGREEN 0.07 // how far green is drawn down between blue and red, or a bright sky would be cyan

#define FACE_OVERLAP 0.07 // the share of a cube's face, toward each edge, in which it fades into the next

#define WATER_INDEX 1.333    // of refraction
#define WATER_PORT 0.3       // metres ahead of the eye at which the waterline is taken
#define WATER_SIGHT 1.5      // times the water's clarity: how far anything shows under water
#define WATER_SIGHT_DOWN 0.7 // and how deep from above it
#define WATER_LAMPS 4
#define FOAM_SIZE 512

#define SKYBOX_PANORAMA 1
#define SKYBOX_CUBE 2
#define OCCLUSION_WITH_METAL 2 // the occlusion map is the metal and roughness map

// clang-format off
#define BLOCK_EYE 0
#define EYE_CONSTANTS(X)                                                                       \
    X(mat4, projection)  /* from offsets to clip space */                                      \
    X(vec3, eye)                                                                               \
    X(float, pixel_angle)                                                                      \
    X(vec3, forward)     /* the ray through (x, y) is forward + x right + y down */            \
    X(float, noise_shift) /* differs between samples that are averaged */                      \
    X(vec3, right)                                                                             \
    X(float, apparent_range) /* of all that parallel rays show, for their detail */            \
    X(vec3, down)                                                                              \
    X(float, depth_range) /* of parallel rays: metres to a depth of 0 */                       \
    X(vec3, focus)       /* what detail is kept round: the eye, or where parallel rays land */ \
    X(float, restless)   /* the alpha of the surfaces that are being lit */                    \
    X(vec3, ahead)       /* the mean of the whole view's rays, which all its faces share */    \
    X(vec3, axis)        /* of the view; in a tile, forward is off it */                       \
    X(vec4, clip_plane)  /* for offsets */                                                     \
    X(vec2, corner)      /* where a tile's first pixel is in the whole picture */              \
    X(vec2, pixel_size)  /* as a share of the picture */                                       \
    X(vec2, whole_size)  /* in pixels, of the picture that a tile is a part of */

#define BLOCK_WORLD 1
#define WORLD_CONSTANTS(X)                                                                     \
    X(vec3, key_direction)                                                                     \
    X(float, key_width)       /* radians */                                                    \
    X(vec3, key_color)                                                                         \
    X(float, seconds)                                                                          \
    X(vec3, key_color_high)   /* on the peaks */                                               \
    X(float, fog_floor)       /* the height that it lies on */                                 \
    X(vec3, fog_color)                                                                         \
    X(float, fog_density)     /* per metre at its floor */                                     \
    X(vec3, fog_key)          /* the key light that fog scatters */                            \
    X(float, fog_thinning)    /* per metre of height */                                        \
    X(vec3, ground_albedo)                                                                     \
    X(float, snow_cover)      /* fresh */                                                      \
    X(vec3, winter)           /* where the season's snow starts, 1 / its span, its cover */    \
    X(float, aurora)          /* negative in the south */                                      \
    X(vec3, walker)           /* its feet */                                                   \
    X(float, surf)            /* how hard the sea breaks on the shore, from 0 to 1 */          \
    X(vec3, skybox_tint)                                                                       \
    X(float, skybox_turn)     /* radians */                                                    \
    X(vec2, sunward)          /* level, and toward the sun even at night */                    \
    X(vec2, wind)             /* metres a second along X and Z */                              \
    X(vec2, wind_offset)                                                                       \
    X(vec2, cloud_shadow_origin)                                                               \
    X(vec2, cloud_shadow_lean) /* how far the key light moves sideways per metre of height */  \
    X(vec2, cloud_shade_span) /* the height over which none is left, and 1 / its fade */       \
    X(float, wetness)                                                                          \
    X(float, rain)                                                                             \
    X(float, flash)           /* of lightning */                                               \
    X(vec2, land_center)      /* of its grid's site */                                         \
    X(vec2, land_warp)        /* 1 / that site's scale, and 1 / twice its warp */              \
    X(float, water_level)     /* far below everything when there is no water */

#define BLOCK_CLOUDS 2
#define CLOUD_CONSTANTS(X)                                                                     \
    X(vec3, cloud_light)                                                                       \
    X(float, cloud_cover)                                                                      \
    X(vec3, cloud_key)                                                                         \
    X(float, cloud_density)                                                                    \
    X(vec3, cloud_ambient)                                                                     \
    X(float, cloud_type)                                                                       \
    X(vec3, strike)      /* where lightning hits, relative to the camera */                    \
    X(float, cloud_fade) /* from the older map to the newer */                                 \
    X(vec2, cloud_drift)                                                                       \
    X(vec3, older_drift) /* against the eye, since each map was marched */                     \
    X(float, cloud_headroom) /* from the eye that the maps are seen from, up to the base */    \
    X(vec3, newer_drift)                                                                       \
    X(float, cloud_base)                                                                       \
    X(float, cloud_thickness)                                                                  \
    X(float, cloud_variety)                                                                    \
    X(float, cloud_steps)

// Irradiance / pi as a polynomial in the normal: the nine spherical harmonics, multiplied out.
#define BLOCK_AMBIENT 3
#define AMBIENT_CONSTANTS(X)                                                                   \
    X(vec3, ambient_1) X(vec3, ambient_x) X(vec3, ambient_y) X(vec3, ambient_z)                \
    X(vec3, ambient_xy) X(vec3, ambient_yz) X(vec3, ambient_xz)                                \
    X(vec3, ambient_yy) X(vec3, ambient_xx_zz)

// Each cascade is its centre along the light's axes, and 1 / its width.
#define BLOCK_CASCADES 4
#define CASCADE_CONSTANTS(X)                                                                   \
    X(vec3, cascade_across)                                                                    \
    X(float, cascade_size) /* texels */                                                        \
    X(vec3, cascade_up)                                                                        \
    X(float, cascade_depth) /* per metre */                                                    \
    X(vec4, casters)       /* the least and the greatest place of any, along across and up */  \
    X(vec4, cascade_0) X(vec4, cascade_1) X(vec4, cascade_2) X(vec4, cascade_3)

#define BLOCK_OVERHEAD 5
#define OVERHEAD_CONSTANTS(X)                                                                  \
    X(vec2, overhead_center)                                                                   \
    X(float, overhead_scale) /* 1 / its width */

#define BLOCK_WATER 6
#define WATER_CONSTANTS(X)                                                                     \
    X(vec3, water_color)                                                                       \
    X(float, water_clarity)                                                                    \
    X(vec3, water_extinction) /* per metre */                                                  \
    X(float, caustic_scale)   /* tiles to a metre */                                           \
    X(vec3, water_sunshine)   /* what level white gives off in the key light */                \
    X(vec3, water_key)        /* the direction of the key light under water */                 \
    X(vec2, caustic_drift)

// A point (x, z) from the land's centre is at center + x east + z south + bend (x z, x x) in the picture.
#define BLOCK_IMAGERY 7
#define IMAGERY_CONSTANTS(X)                                                                   \
    X(vec2, imagery_center) X(vec2, imagery_east) X(vec2, imagery_south) X(vec2, imagery_bend) \
    X(float, imagery_level) /* log2 of its texels in a metre */

#define BLOCK_SURROUNDINGS 8
#define SURROUNDINGS_CONSTANTS(X)                                                              \
    X(vec3, surroundings_center)                                                               \
    X(float, surroundings_levels) /* log2 of its size */
// clang-format on

// NOLINTEND(modernize-macro-to-enum)
#endif
