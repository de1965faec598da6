#include "content/prefab/piece.h"

struct vertex piece_flat_vertex(vec3s position, vec3s normal)
{
    vec3s right = fabsf(normal.y) > 0.999F ? vec3_of(1, 0, 0)
                                           : glms_vec3_normalize(glms_vec3_cross(vec3_of(0, 1, 0), normal));
    return vertex_of(position, normal, glms_vec3_dot(position, right),
                     -glms_vec3_dot(position, glms_vec3_cross(normal, right)));
}

struct box piece_bounds(const struct piece *piece)
{
    const struct prefab_part *part = &piece->part;
    vec3s half = glms_vec3_scale(vec3_from_doubles(part->size), 0.5F);
    if (part->shape == PIECE_ROCK)
        return (struct box){glms_vec3_negate(half), half};
    if (part->shape != PIECE_PRISM && part->shape != PIECE_LATHE && part->shape != PIECE_STONEWORK) {
        half.z = part->shape == PIECE_PANEL ? 0 : half.z;
        return (struct box){vec3_of(-half.x, 0, -half.z), vec3_of(half.x, 2 * half.y, half.z)};
    }
    struct box bounds = box_empty();
    for (size_t i = 0; i < part->profile.count; i++) {
        float x = (float)part->profile.items[i].at[0];
        float y = (float)part->profile.items[i].at[1];
        bool lathe = part->shape == PIECE_LATHE;
        float z = lathe ? x : (float)part->depth / 2;
        bounds = box_include(box_include(bounds, vec3_of(x, y, z)), vec3_of(lathe ? -x : x, y, -z));
    }
    return bounds;
}

// A chord of a circle of n sides strays from it by r (pi / n)^2 / 2.
uint32_t piece_sides(const struct piece *piece, float radius, float sweep, float error)
{
    float most = (float)piece->part.sides;
    float wanted = error > 0 ? sweep / 360 * GLM_PIf * sqrtf(radius / (1.5F * error)) : most;
    return (uint32_t)fminf(fmaxf(ceilf(wanted), 4), most);
}
