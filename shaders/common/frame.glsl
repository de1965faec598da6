// The eye and the world's constants, which nearly every shader wants.

#include "common/math.glsl"
#include "common/stage.glsl"

#pragma option FINE 1     // every tier above the lowest
#pragma option PARALLEL 1 // the rays are, and `right` and `down` are then metres between their starts

BLOCK(eye_block, BLOCK_EYE, EYE_CONSTANTS)
BLOCK(world_block, BLOCK_WORLD, WORLD_CONSTANTS)

const float NEAR = 0.05; // metres to the near plane

// Slopes of a lumpy surface in red and green, its height in blue, and smooth noise in alpha, all about 0.5.
layout(binding = SLOT_NOISE) uniform sampler2D noise_map;
layout(binding = SLOT_CRAGS) uniform sampler2D crag_map;
layout(binding = SLOT_GRAVEL) uniform sampler2D gravel_map;

// The ray through a point of the picture, with a length of 1 along the view axis.
vec3 ray_at(vec2 uv)
{
    vec2 clip = uv * 2.0 - 1.0;
    return u_forward + clip.x * u_right + clip.y * u_down;
}

const float SKY_DISTANCE = 1e7; // metres: what stands for infinity

const float WORLD_EDGE = 2.8e5; // metres by which haze must hide all, since land and sea end

#if PARALLEL
vec3 offset_along(vec3 ray, float distance) { return ray + u_axis * (distance - 1.0); }
float range_of(vec3 offset) { return max(dot(offset, u_axis), 1e-3); }
vec3 direction_of(vec3 offset, float range) { return u_axis; }
float apparent_range(float range) { return u_apparent_range; }
float distance_of(float depth) { return depth > 0.0 ? (1.0 - depth) * u_depth_range : SKY_DISTANCE; }
float depth_of(float distance) { return max(1.0 - distance / u_depth_range, 1e-9); }
#else
// The point at a distance along the view axis.
vec3 offset_along(vec3 ray, float distance) { return ray * distance; }
// How far its light travels to the eye, and the way that the eye looks at it.
float range_of(vec3 offset) { return length(offset); }
vec3 direction_of(vec3 offset, float range) { return offset * (1.0 / range); }
// Times the pixel's angle, this gives the metres that a pixel covers.
float apparent_range(float range) { return range; }
// Between the depth buffer and metres along the view axis.
float distance_of(float depth) { return NEAR / max(depth, NEAR / SKY_DISTANCE); }
float depth_of(float distance) { return NEAR / distance; }
#endif

vec3 direction_of(vec3 offset) { return direction_of(offset, range_of(offset)); }
float pixel_span(float range) { return apparent_range(range) * u_pixel_angle; }

// A point moved toward the eye by a share of its apparent range, which keeps its place in the picture.
vec3 drawn_nearer(vec3 offset, float share)
{
    return PARALLEL == 1 ? offset - u_axis * (share * u_apparent_range) : offset * (1.0 - share);
}

// Noise that runs on from one tile into the next.
float picture_noise(vec2 pixel, float shift) { return pixel_noise(pixel + u_corner, shift); }

// The season's snow, and the weather's on top of it.
float winter_at(float height) { return u_winter.z * saturate((height - u_winter.x) * u_winter.y); }
float snow_cover_at(float height) { return mix(winter_at(height), 1.0, u_snow_cover); }

// The share of a cycle that has passed, for a frequency rounded so that it fits the clock's period.
float cycle(float hertz)
{
    return fract(round(hertz * TIME_PERIOD) * (u_seconds / TIME_PERIOD));
}

#if defined(VERTEX)
// For pipelines that may clip; the others only set gl_Position.
#define PLACE_VERTEX(offset) gl_Position = u_projection * vec4(offset, 1.0); gl_ClipDistance[0] = dot(u_clip_plane, vec4(offset, 1.0))
#endif

// log2 of the metres that a pixel covers on a surface, between its length and its width.
float blur_of(vec3 offset, vec3 normal)
{
    const float SHARPER = FINE == 1 ? 1.0 : 0.0; // since a blend of two mipmaps is softer than the nearer one
    offset = PARALLEL == 1 ? u_axis * u_apparent_range : offset;
    float squared = dot(offset, offset);
    float facing = max(square(dot(offset, normal)) / squared, 1e-3);
    return 0.5 * quick_log2(vec3(squared * square(u_pixel_angle) * inversesqrt(facing))).x - SHARPER;
}
