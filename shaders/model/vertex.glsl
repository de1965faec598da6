// The vertex stage that every model shader shares: morphs, skinning, the instance's transform and the wind.

#include "model/wind.glsl"
#include "weather/shelter.glsl"

#pragma option SKINNED 1
#pragma option MORPHED 1
#pragma option BASE_MAP 1
#pragma option NORMAL_MAP 1
#pragma option METAL_ROUGH_MAP 1
#pragma option OCCLUSION_MAP 2
#pragma option EMISSIVE_MAP 1
#pragma option LAYERS_MAP 1
#pragma option MASKED 1
#pragma option POINTS 1
#pragma option MOTION 1
#pragma option SNOW 1 // it is snow on a model, which sinks as it thaws

VARYING vec3 v_offset, v_normal, v_motion;
VARYING vec4 v_tangent, v_color;
VARYING vec2 v_base_uv, v_normal_uv, v_metal_rough_uv, v_occlusion_uv, v_emissive_uv, v_layers_uv;
flat VARYING vec4 v_emissive; // w is 1 when unlit
flat VARYING vec4 v_factors;  // metallic, roughness, identity, the object's opacity
flat VARYING vec2 v_coat;     // its strength and roughness
flat VARYING vec3 v_glass;    // transmission, index of refraction, metres of thickness
flat VARYING float v_point_pixels;
VARYING vec2 v_wall_uv;         // metres round the model and up it, from a start that differs between objects
flat VARYING float v_piece;     // chance from 0 to 1, the same for all of one piece of a prefab
flat VARYING float v_tidal;     // 1 if it stands in the sea, and -1 if it floats
flat VARYING vec2 v_age;        // two chances from 0 to 1, the same for all of an object
VARYING vec3 v_place;           // metres along the model's own axes, from a start that differs between objects
flat VARYING mat3 v_axes;       // which are these
VARYING float v_height;         // over the model's origin, in its own metres

#if defined(VERTEX)
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec4 tangent;
layout(location = 3) in vec4 uvs;
layout(location = 4) in vec4 color;
layout(location = 5) in float sway;
layout(location = 6) in vec4 joints;
layout(location = 7) in vec4 weights;
// A part_record of server/render/model/resident.h.
layout(location = 8) in mat3x4 part_rows;
layout(location = 11) in vec4 part_color;
layout(location = 12) in vec4 part_emissive;
layout(location = 13) in vec4 part_factors; // metallic, roughness, identity, first deformer
layout(location = 14) in vec4 part_more;  // the object's opacity, the next moment's deformers, and as v_coat
layout(location = 15) in vec4 part_glass; // as v_glass, and the record's amount

#if SKINNED || MORPHED || MOTION
layout(std430, binding = STORAGE_DEFORMERS) readonly buffer deformer_block { vec4 deformers[]; };
#endif
#if MORPHED
layout(std430, binding = STORAGE_MORPHS) readonly buffer morph_block { float morphs[]; };
#endif

uniform vec2 morph_counts; // targets, and vertices in each
uniform vec4 map_transforms[18];
uniform vec2 pixel_metres; // at the viewpoint, and more for each metre from it

vec2 map_uv(const int map)
{
    return vec2(dot(map_transforms[3 * map], uvs), dot(map_transforms[3 * map + 1], uvs)) +
           map_transforms[3 * map + 2].xy;
}

#if SKINNED || MOTION
mat3x4 rows_at(int at) { return mat3x4(deformers[at], deformers[at + 1], deformers[at + 2]); }
#endif

// `first` is where the part's morph weights, and then its joints, start among the deformers.
void morph(int first, inout vec3 point, inout vec3 facing)
{
#if MORPHED
    for (int target = 0; target < int(morph_counts.x); target++) {
        float weight = deformers[first + target].x;
        int at = 6 * (target * int(morph_counts.y) + gl_VertexID);
        point += weight * vec3(morphs[at], morphs[at + 1], morphs[at + 2]);
        facing += weight * vec3(morphs[at + 3], morphs[at + 4], morphs[at + 5]);
    }
#endif
}

mat4x3 mesh_to_offset(mat3x4 part, int first)
{
#if SKINNED
    mat3x4 rows = mat3x4(0.0);
    for (int i = 0; i < 4; i++)
        rows += weights[i] * rows_at(first + int(morph_counts.x + 3.0 * joints[i]));
    return transpose(part) * mat4(transpose(rows));
#else
    return transpose(part);
#endif
}

// How far the vertex has gone at the next moment, from `offset`.
vec3 motion_from(vec3 offset)
{
#if MOTION
    int next = int(part_more.y);
    if (next < 0)
        return vec3(0.0);
    vec3 point = position, facing = normal;
    morph(next + 3, point, facing);
    return mesh_to_offset(rows_at(next), next + 3) * vec4(point, 1.0) - offset;
#else
    return vec3(0.0);
#endif
}

float metres_in_pixel(vec3 offset) { return pixel_metres.x + pixel_metres.y * length(offset); }

// How far a vertex of snow is under its place in the deepest.
float thaw_at(vec3 offset, float scale)
{
    const float BURIED = 0.02; // metres under what it lies on, where there is none
    float open = 1.0;
#if defined(SEEN_BY_AN_EYE)
    const float WASHED_BELOW = 0.4, DRY_ABOVE = 0.9; // metres over the water
    vec3 position = u_eye + offset;
    open = ramp(WASHED_BELOW, DRY_ABOVE, position.y - u_water_level) * mix(1.0, shelter_at(position).open, uvs.w);
#endif
    return scale * uvs.z * (1.0 - part_glass.w * open) + BURIED * (1.0 - open);
}

// Sets every varying, and returns the vertex's position relative to the viewpoint.
vec3 model_vertex(float wind)
{
    vec3 point = position;
    vec3 facing = normal;
    morph(int(part_factors.w), point, facing);
    mat4x3 transform = mesh_to_offset(part_rows, int(part_factors.w));
    // Normals take the cofactors, which are the inverse transpose up to a scale whose sign must be undone.
    mat3 cofactors = mat3(cross(transform[1], transform[2]), cross(transform[2], transform[0]),
                          cross(transform[0], transform[1]));
    float handed = dot(transform[0], cofactors[0]) < 0.0 ? -1.0 : 1.0;
    facing = cofactors * facing * handed;
    vec3 along = mat3(transform) * tangent.xyz;
    v_normal = facing / max(length(facing), 1e-18);
    v_tangent = vec4(along / max(length(along), 1e-18), tangent.w * handed);
    v_offset = transform * vec4(point, 1.0);
    v_motion = motion_from(v_offset);
#if SNOW
    v_offset.y -= thaw_at(v_offset, length(transform[1]));
#endif
    v_age = fract(part_factors.z * vec2(0.7549, 0.5698));
    v_wall_uv = vec2(position.x + position.z, position.y) + 37.0 * v_age;
    v_height = position.y;
    vec3 scale = vec3(length(transform[0]), length(transform[1]), length(transform[2])) + 1e-18;
    v_axes = mat3(transform[0] / scale.x, transform[1] / scale.y, transform[2] / scale.z);
    v_place = position * scale + 37.0 * v_age.xyx;
    v_tidal = part_glass.w;
    v_piece = fract(uvs.w + GOLDEN_SHARE * part_factors.z);
    v_offset += wind * sway * length(transform[1]) * (bend_in_wind(v_offset + u_eye) + lean_in_gale());
    v_color = color * part_color;
    v_emissive = part_emissive;
    v_factors = vec4(part_factors.xyz, part_more.x);
    v_coat = part_more.zw;
    v_glass = part_glass.xyz;
    v_base_uv = map_uv(0);
    v_normal_uv = map_uv(1);
    v_metal_rough_uv = map_uv(2);
    v_occlusion_uv = map_uv(3);
    v_emissive_uv = map_uv(4);
    v_layers_uv = map_uv(5);
#if POINTS
    gl_PointSize = v_point_pixels = clamp(uvs.x * part_glass.w / metres_in_pixel(v_offset), 1.0, WIDEST_POINT);
    v_normal = faceforward(v_normal, direction_of(v_offset), v_normal);
#endif
    return v_offset;
}
#endif
