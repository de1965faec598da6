#include "content/prefab/piece.h"

struct vertex piece_flat_vertex(vec3s position, vec3s normal)
{
    vec3s right = fabsf(normal.y) > 0.999F ? vec3_of(1, 0, 0)
                                           : glms_vec3_normalize(glms_vec3_cross(vec3_of(0, 1, 0), normal));
    return vertex_of(position, normal, glms_vec3_dot(position, right),
                     -glms_vec3_dot(position, glms_vec3_cross(normal, right)));
}

// What a point of a profile sweeps out. A shape without a profile has none.
static struct box swept_by(const struct prefab_part *part, vec2s point)
{
    float depth = (float)part->depth, radius = (float)part->size[0] / 2, breadth = fabsf(point.x);
    vec3s middle = vec3_of(point.x, point.y, 0);
    switch (part->shape) {
    case PIECE_PRISM:
    case PIECE_STONEWORK:
        return (struct box){vec3_of(point.x, point.y, -depth / 2), vec3_of(point.x, point.y, depth / 2)};
    case PIECE_LATHE:
        return (struct box){vec3_of(-breadth, point.y, -breadth), vec3_of(breadth, point.y, breadth)};
    case PIECE_HULL:
        return (struct box){vec3_of(-breadth, -depth, point.y), vec3_of(breadth, 0, point.y)};
    case PIECE_TUBE:
        return (struct box){glms_vec3_subs(middle, radius), glms_vec3_adds(middle, radius)};
    default:
        return box_empty();
    }
}

struct box piece_bounds(const struct piece *piece)
{
    const struct prefab_part *part = &piece->part;
    struct box bounds = box_empty();
    for (size_t i = 0; i < part->profile.count; i++)
        bounds = box_union(bounds, swept_by(part, piece_profile_point(piece, (int)i)));
    if (bounds.min.x <= bounds.max.x)
        return bounds;
    vec3s half = glms_vec3_scale(vec3_from_doubles(part->size), 0.5F);
    if (piece_is_radial(piece))
        return (struct box){glms_vec3_negate(half), half};
    half.z = part->shape == PIECE_PANEL || part->shape == PIECE_LETTERING ? 0 : half.z;
    return (struct box){vec3_of(-half.x, 0, -half.z), vec3_of(half.x, 2 * half.y, half.z)};
}

bool piece_omits(const struct piece *piece, enum side side)
{
    for (size_t i = 0; i < piece->part.omit.count; i++)
        if (piece->part.omit.items[i] == side)
            return true;
    return false;
}

vec2s piece_profile_point(const struct piece *piece, int index)
{
    const double *at = piece->part.profile.items[index].at;
    return (vec2s){{(float)at[0], (float)at[1]}};
}

// A chord of a circle of n sides strays from it by r (pi / n)^2 / 2.
uint32_t piece_sides(const struct piece *piece, float radius, float sweep, float error)
{
    float most = (float)piece->part.sides;
    float wanted = error > 0 ? sweep / 360 * GLM_PIf * sqrtf(radius / (1.5F * error)) : most;
    return (uint32_t)fminf(fmaxf(ceilf(wanted), 4), most);
}
