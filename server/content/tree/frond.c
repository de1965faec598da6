#include "content/tree/frond.h"

#include "base/scalar.h"

static const float SWEPT =
    0.27F; // the share of its length by which years of wind have set its tip to one side

// From 0 in the spear at the top of a crown to 1 in the frond that hangs lowest.
static float age_of(const struct leaf *leaf)
{
    return saturate(0.58F - 0.58F * glms_vec3_normalize(leaf->along).y);
}

// It arches under its own weight and twists toward its tip. Its leaflets leave the rib level and then hang,
// the more so as it ages.
vec3s frond_point_at(const struct leaf *leaf, float along, float across)
{
    const float most_twist = 1.5F; // radians
    float chance = hash_unit(seed_from(leaf->along.x));
    float arch = mix(0.25F, 0.7F, hash_unit(seed_from(leaf->along.y)));
    float twist = most_twist * (2 * chance - 1) * along * along;
    float hang = mix(0.7F, 1.35F, age_of(leaf)) * mix(0.6F, 1.1F, 2 * fabsf(across)); // radians
    vec3s point = glms_vec3_muladds(leaf->along, along * (1 - 0.1F * along * along), leaf->stem);
    point = glms_vec3_muladds(glms_vec3_rotate(leaf->across, twist, leaf->along), across * cosf(hang), point);
    point.x += SWEPT * along * along * glms_vec3_norm(leaf->along);
    point.y -= arch * along * along * along * glms_vec3_norm(leaf->along) +
               sinf(hang) * fabsf(across) * glms_vec3_norm(leaf->across);
    return point;
}

vec3s frond_normal_at(const struct leaf *leaf, float along, float across)
{
    const float step = 0.05F;
    vec3s normal = glms_vec3_cross(
        glms_vec3_sub(frond_point_at(leaf, along, across + step), frond_point_at(leaf, along, across - step)),
        glms_vec3_sub(frond_point_at(leaf, along + step, across),
                      frond_point_at(leaf, along - step, across)));
    return glms_vec3_scale(normal, copysignf(1, glms_vec3_cross(leaf->across, leaf->along).y));
}

vec3s frond_color(const struct leaf *leaf, vec3s fresh)
{
    const vec3s yellowing = {{1.5F, 1.1F, 0.9F}}, dead = {{0.15F, 0.115F, 0.075F}}; // the first is a tint
    float age = age_of(leaf) + 0.2F * (hash_unit(seed_from(leaf->along.z)) - 0.5F);
    vec3s color = glms_vec3_lerp(fresh, glms_vec3_mul(fresh, yellowing), smoothstep(0.5F, 0.85F, age));
    return glms_vec3_lerp(color, dead, smoothstep(0.82F, 0.96F, age));
}
