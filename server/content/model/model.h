// A model on the CPU, whether imported, built from a prefab or grown as a tree. It follows glTF: metres,
// +Y up, counter-clockwise fronts, UV origin at the top left, linear colours. Once shared it never
// changes, and any thread may read it. An index of -1 means none.
#pragma once

#include <stdatomic.h>
#include <stdint.h>

#include "base/memory.h"
#include "base/triangle.h"
#include "content/model/chart.h"
#include "content/model/image.h"

enum { MESH_MAX_LEVELS = 6, MODEL_NAME_SIZE = 128 };

#define USUAL_IOR 1.5F

struct vertex {
    float position[3];
    float normal[3];
    float tangent[4];  // the bitangent is cross(normal, tangent.xyz) * tangent.w, and points up the picture
    float uv[2][2];    // of a point, the first is how wide it is drawn at the finest level
    uint16_t color[4]; // linear, 65535 is 1; multiplies the base colour
    float sway;        // metres that the vertex bends in a strong wind
};

struct vertex_joints {
    uint16_t joints[4]; // into the skin's joints
    float weights[4];
};

struct vertex_morph {
    float position[3], normal[3]; // offsets
};

// A level of detail: a run of the mesh's indices.
struct mesh_level {
    uint32_t first, count;
    float error; // how far it strays from the full mesh, in the mesh's units
};

struct mesh {
    struct vertex *vertices;
    struct vertex_joints *joints; // one per vertex, or NULL
    struct vertex_morph *morphs;  // morph_count runs of vertex_count, or NULL
    uint32_t *indices;            // triangles or points, of all levels
    uint32_t vertex_count, index_count, morph_count;
    struct mesh_level levels[MESH_MAX_LEVELS]; // finest first; a last level of no indices hides the mesh
    int level_count;
    int material;        // never -1
    uint32_t true_count; // the vertices up to the finest level's last; any others are off the true surface
    struct box bounds;   // of those
    float roundness;     // the share of its area that is curved
    bool points;         // each index is a point. A level keeps a share of the finest's, and draws them wider
};

enum texture_wrap { WRAP_REPEAT, WRAP_CLAMP, WRAP_MIRROR };

struct material_map {
    int image;             // RGBA8 with mipmaps
    int uv_set;            // 0 or 1
    float transform[2][3]; // rows that give u and v from (u, v, 1)
    enum texture_wrap wrap[2];
    bool nearest;
};

// Base colour and emissive maps are sRGB. Roughness is in green and metal in blue; occlusion is in red.
// The layers' map has transmission in red, thickness in green and the clear coat in blue.
enum material_slot {
    MAP_BASE_COLOR,
    MAP_NORMAL,
    MAP_METAL_ROUGH,
    MAP_OCCLUSION,
    MAP_EMISSIVE,
    MAP_LAYERS,
    MAP_COUNT
};
enum alpha_mode { ALPHA_OPAQUE, ALPHA_MASK, ALPHA_BLEND };

// What the generators know of a material, which decides what weather and seasons do to it.
enum substance {
    SUBSTANCE_UNKNOWN,
    SUBSTANCE_STONE, // that was dressed or laid
    SUBSTANCE_ROCK,
    SUBSTANCE_BOARDS,
    SUBSTANCE_WINDOW,
    SUBSTANCE_LEAVES, // that turn and fall, which leaves the material's `bare_image`
    SUBSTANCE_HERBS,  // that turn, and die back to nothing
    SUBSTANCE_FRONDS, // a palm's, whose normals are their own and not the crown's
    // These are there only under snow, and are no part of the model's shape. A vertex's second u is its
    // depth.
    SUBSTANCE_SNOW,
    SUBSTANCE_DRIFT, // on the ground round it
};

struct material {
    float base_color[4];
    float emissive[3]; // times its strength; 1 is the display's white at any hour
    float metallic, roughness, normal_scale, occlusion_strength;
    float translucency; // the share of light that a leaf lets through from behind
    float transmission; // the share that goes through as through glass, in place of being diffused
    float ior;
    float thickness;     // of the glass, in the mesh's units; 0 is a thin wall, which bends no light
    float extinction[3]; // within it, per metre
    float clearcoat, clearcoat_roughness;
    enum alpha_mode alpha_mode;
    float alpha_cutoff;
    enum substance substance;
    int bare_image; // the twigs of SUBSTANCE_LEAVES
    bool double_sided, unlit;
    bool glows_at_night; // emissive only while lamps are lit
    struct material_map maps[MAP_COUNT];
};

// What a node is called in its file, as hashes, by which another file's animation finds it. Zeroed: nothing.
struct node_name {
    uint64_t whole;
    uint64_t bare; // without what programs add to a name or change in it
};

// Parents come before their children.
struct node {
    struct node_name name;
    int parent;
    vec3s translation, scale;
    versors rotation;
    uint32_t first_weight, weight_count; // its morph weights, in the model's `weights`
};

// A mesh drawn at a node. A skinned one ignores its node's transform, as in glTF.
struct part {
    int mesh, node, skin;
};

struct joint {
    int node;
    mat4s inverse_bind;
};

struct skin {
    struct joint *joints;
    uint32_t joint_count;
};

enum channel_path { PATH_TRANSLATION, PATH_ROTATION, PATH_SCALE, PATH_WEIGHTS };
enum interpolation { INTERPOLATE_STEP, INTERPOLATE_LINEAR, INTERPOLATE_CUBIC };

struct animation_channel {
    int node;
    enum channel_path path;
    enum interpolation interpolation;
    uint32_t key_count;
    float *times;
    float *values; // laid out as in glTF: a cubic key is in-tangent, value, out-tangent
};

struct animation {
    char name[MODEL_NAME_SIZE];
    float duration;
    struct animation_channel *channels;
    uint32_t channel_count;
    struct box stance; // the model's bounds as it begins, but reaching down as far as it ever does
    struct box reach;  // and all that it sweeps through
};

struct model_light {
    int node;
    vec3s position;  // in the node's space
    vec3s direction; // likewise, for a spot; otherwise zeroed
    float cone[2];   // a spot's half angles in radians: full within the first, and none past the second
    vec3s color;
    float lumens;  // as if it shone in all directions
    float range;   // 0 to derive it from the brightness
    float flicker; // 0 is steady, 1 a camp fire
    bool at_night, shadows;
};

enum emitter_kind { EMITTER_FIRE, EMITTER_SMOKE };

// Where particles are born, in the model's space.
struct emitter {
    enum emitter_kind kind;
    vec3s position;
    float radius; // of the hearth or the chimney's mouth
};

struct model {
    atomic_int references;
    struct mesh *meshes; // those of points come last
    struct material *materials;
    struct image *images;
    struct node *nodes;
    struct part *parts;
    struct skin *skins;
    struct animation *animations;
    struct model_light *lights;
    struct emitter *emitters;
    struct box *colliders; // in the model's space; a model without any is as solid as its bounds
    float *weights;        // morph weights at rest
    uint32_t *named;       // the nodes that have names, by their bare ones
    uint32_t mesh_count, material_count, image_count, node_count, part_count, skin_count, animation_count,
        light_count, emitter_count, collider_count, weight_count, named_count;
    struct box bounds;  // at rest
    struct box heaps;   // round its own heaps of snow, which `bounds` leaves out; zeroed if it has none
    double origin[3];   // where its own lies in the file's space, which may be too far off for floats
    struct chart chart; // of an upload that is one image
};

// An empty model with one reference.
struct model *model_create(void);
struct model *model_retain(struct model *model);
void model_release(struct model *model); // accepts NULL

// Appends to one of the arrays of a model that is not yet shared, and gives the new item's index.
#define MODEL_ADD(model, array, counter, ...)                                                                \
    ({                                                                                                       \
        __typeof__(*(model)->array) added_ = __VA_ARGS__;                                                    \
        (model)->array = reallocate((model)->array, (model)->counter + 1, sizeof added_);                    \
        (model)->array[(model)->counter] = added_;                                                           \
        (int)(model)->counter++;                                                                             \
    })

void animation_finish(struct animation *animation);

// White, opaque, non-metal and of roughness 0.6, with no maps.
struct material material_plain(void);
bool material_is_textured(const struct material *material);
// A node that moves nothing.
struct node node_at_rest(int parent);

// About the bytes in its meshes, keys and own images, which are nearly all of any large model.
size_t model_size(const struct model *model);

// Of all parts, at the finest level.
uint64_t model_triangles(const struct model *model);
uint64_t model_points(const struct model *model);

static inline bool model_part_is_snow(const struct model *model, const struct part *part)
{
    return model->materials[model->meshes[part->mesh].material].substance >= SUBSTANCE_SNOW;
}

static inline bool model_is_image(const struct model *model)
{
    return model->part_count == 0 && model->image_count == 1 && model->images->format != IMAGE_HEIGHTS;
}

static inline bool model_is_elevation(const struct model *model)
{
    return model->part_count == 0 && model->image_count == 1 && model->images->format == IMAGE_HEIGHTS;
}

// An aerial picture.
static inline bool model_is_imagery(const struct model *model)
{
    return model_is_image(model) && model->chart.north > model->chart.south;
}

// A skeleton and its animations, with nothing to draw.
static inline bool model_is_clips(const struct model *model)
{
    return model->part_count == 0 && model->image_count == 0 && model->animation_count > 0;
}

static inline vec3s vec3_from_floats(const float v[3])
{
    return vec3_of(v[0], v[1], v[2]);
}

static inline struct triangle mesh_triangle(const struct mesh *mesh, const uint32_t corners[3])
{
    return (struct triangle){{vec3_from_floats(mesh->vertices[corners[0]].position),
                              vec3_from_floats(mesh->vertices[corners[1]].position),
                              vec3_from_floats(mesh->vertices[corners[2]].position)}};
}

// How much wider a level's points are drawn than the finest's.
float mesh_point_widening(const struct mesh *mesh, int level);

// The coarsest level that strays no farther than this.
int mesh_level_within(const struct mesh *mesh, float allowed_error);

static inline bool model_has_fire(const struct model *model)
{
    for (uint32_t i = 0; i < model->emitter_count; i++)
        if (model->emitters[i].kind == EMITTER_FIRE)
            return true;
    return false;
}

static inline bool model_has_foliage(const struct model *model)
{
    for (uint32_t i = 0; i < model->material_count; i++)
        if (model->materials[i].translucency > 0)
            return true;
    return false;
}

static inline bool model_has_substance(const struct model *model, enum substance substance)
{
    for (uint32_t i = 0; i < model->material_count; i++)
        if (model->materials[i].substance == substance)
            return true;
    return false;
}
