// Its sections are round where it is broad and a V where it is narrow, and its ends rake inward toward the
// keel.
#include "content/prefab/hull.h"

#include "content/prefab/curve.h"

static const float RAKE = 0.42F;     // of the depth
static const float FULLNESS = 0.72F; // the power that squares a round section off

struct hull {
    const struct piece *piece;
    struct box bounds;
};

// `around` is -1 on the sheer at -X, 0 on the keel and 1 on the other sheer.
static vec3s point_at(const struct hull *hull, float along, float around)
{
    vec2s plan = curve_at(hull->piece, along);
    vec3s size = box_size(hull->bounds);
    float breadth = fminf(fabsf(plan.x), size.x / 2), up = fminf(fabsf(around), 1);
    float roundness = smoothstep(0.1F, 0.95F, 2 * breadth / size.x);
    float out = mix(up, powf(sinf(GLM_PI_2f * up), FULLNESS), roundness);
    float down = mix(1 - up, sinf(GLM_PI_2f * (1 - up)), roundness);
    float end = clampf(2 * (plan.y - box_center(hull->bounds).z) / size.z, -1, 1);
    float rake = fminf(RAKE * size.y, size.z / 8) * down * (0.5F + 0.5F * down * down) * end * end * end;
    return vec3_of(copysignf(breadth * out, around), -size.y * down, plan.y - rake);
}

// Strakes run from end to end, and narrow with the girth.
static struct vertex vertex_at(const struct hull *hull, float along, float around)
{
    const float step = 0.02F;
    vec3s ahead = glms_vec3_sub(point_at(hull, along + step, around), point_at(hull, along - step, around));
    vec3s across = glms_vec3_sub(point_at(hull, along, around + step), point_at(hull, along, around - step));
    vec3s position = point_at(hull, along, around), size = box_size(hull->bounds);
    vec3s normal = glms_vec3_add(glms_vec3_normalize(glms_vec3_cross(across, ahead)), vec3_of(0, -1e-3F, 0));
    return vertex_of(position, glms_vec3_normalize(normal), around * 0.8F * (size.y + size.x / 2),
                     position.z);
}

static float around_at(uint32_t side, uint32_t sides)
{
    return 2 * (float)side / (float)sides - 1;
}

// It closes an end that has any breadth. `way` is 1 at the bow and -1 at the stern.
static void add_transom(const struct hull *hull, float along, float way, uint32_t sides,
                        struct mesh_builder *builder)
{
    for (uint32_t side = 0; side <= sides / 2; side++)
        for (int column = 0; column < 2; column++) {
            float around = 2 * (float)side / (float)sides * (column ? way : -way);
            builder_vertex(builder, piece_flat_vertex(point_at(hull, along, around), vec3_of(0, 0, way)));
        }
    builder_grid(builder, 2, sides / 2 + 1);
}

void hull_build(const struct piece *piece, float error, struct mesh_builder *builder)
{
    struct hull hull = {piece, piece_bounds(piece)};
    vec3s size = box_size(hull.bounds);
    if (size.x == 0 || size.z == 0 || piece_too_narrow(glms_vec3_max(size) / 3, error))
        return;
    float stops[CURVE_MAX_STOPS];
    uint32_t rows = curve_stops(piece, error, stops);
    uint32_t sides = (piece_sides(piece, fmaxf(size.x / 2, size.y), 180, error) + 1) & ~1U;
    for (uint32_t row = 0; row < rows; row++)
        for (uint32_t side = 0; side <= sides; side++)
            builder_vertex(builder, vertex_at(&hull, stops[row], around_at(side, sides)));
    builder_grid(builder, sides + 1, rows);
    add_transom(&hull, 0, -1, sides, builder);
    add_transom(&hull, stops[rows - 1], 1, sides, builder);
}
