#include "content/prefab/lathe.h"

#include "base/noise.h"

// Bands of a lathe that meet at a smaller cosine than this keep a crease between them.
static const float crease_cosine = 0.7F;

struct profile {
    vec2s points[MAX_PROFILE_POINTS]; // radius and height
    int count;
    float radius; // the largest
};

// Leaves out points that lie within `error` of the line between their neighbours.
static struct profile profile_of(const struct piece *piece, float error)
{
    struct profile profile = {0};
    for (size_t i = 0; i < piece->part.profile.count; i++) {
        vec2s point = piece_profile_point(piece, (int)i);
        point.x = fabsf(point.x);
        profile.radius = fmaxf(profile.radius, point.x);
        if (profile.count >= 2) {
            vec2s start = profile.points[profile.count - 2];
            vec2s chord = glms_vec2_sub(point, start);
            float strays =
                fabsf(glms_vec2_cross(chord, glms_vec2_sub(profile.points[profile.count - 1], start)));
            profile.count -= strays < error / 2 * glms_vec2_norm(chord);
        }
        profile.points[profile.count++] = point;
    }
    return profile;
}

static vec2s band_normal(const struct profile *profile, int band)
{
    vec2s along = glms_vec2_sub(profile->points[band + 1], profile->points[band]);
    return glms_vec2_normalize((vec2s){{along.y, -along.x}});
}

// At the lower (0) or upper (1) end of a band.
static vec2s smoothed_normal(const struct profile *profile, int band, int end)
{
    vec2s normal = band_normal(profile, band);
    int neighbour = band + (end ? 1 : -1);
    if (neighbour < 0 || neighbour > profile->count - 2 ||
        glms_vec2_dot(normal, band_normal(profile, neighbour)) < crease_cosine)
        return normal;
    return glms_vec2_normalize(glms_vec2_add(normal, band_normal(profile, neighbour)));
}

// A part of a turn is centred on -Z.
static vec3s lathe_outward(const struct prefab_part *part, float around)
{
    return direction_of(part->sweep * (0.5 - around), 0);
}

static vec3s lathe_point(const struct prefab_part *part, vec2s point, float around)
{
    return glms_vec3_muladds(lathe_outward(part, around), point.x, vec3_of(0, point.y, 0));
}

// The share of its radius by which a fold dips inward. Folds are of uneven width, and wander as they fall.
static float fold_at(const struct piece *piece, float around, float height)
{
    const int folds = piece->part.sides / 3 + 1;
    if (piece->part.folds == 0)
        return 0;
    float slant = 0.35F * noise2(3 * around, 2.2F * height, 3, piece->seed + 1);
    return (float)piece->part.folds *
           (0.4F + 0.75F * noise2(around * (float)folds + 2 * slant, 1.2F * height, folds, piece->seed) +
            slant);
}

// Folds are deeper where the shape is wider, as in hanging cloth.
static struct vertex lathe_vertex(const struct piece *piece, const struct profile *profile, int band, int end,
                                  uint32_t side, uint32_t sides)
{
    const struct prefab_part *part = &piece->part;
    float around = (float)side / (float)sides, step = 0.5F / (float)sides;
    vec2s point = profile->points[band + end];
    float depth = point.x / profile->radius;
    float lean = depth * (fold_at(piece, around + step, point.y) - fold_at(piece, around - step, point.y)) /
                 (2 * step * (float)radians(part->sweep));
    point.x *= 1 - depth * fold_at(piece, around, point.y);
    vec2s slant = smoothed_normal(profile, band, end);
    vec3s outward = lathe_outward(part, around + (float)(degrees(atanf(lean)) / part->sweep));
    vec3s normal = glms_vec3_muladds(outward, slant.x, vec3_of(0, slant.y, 0));
    vec3s position = lathe_point(part, point, around);
    if (fabsf(band_normal(profile, band).y) > 0.97F) // a lid's texture would be pinched at its middle
        return vertex_of(position, normal, position.x, position.z);
    return vertex_of(position, normal, around * (float)radians(part->sweep) * profile->radius, -point.y);
}

static void add_facets(const struct prefab_part *part, const struct profile *profile, int band,
                       uint32_t sides, struct mesh_builder *builder)
{
    for (uint32_t side = 0; side < sides; side++) {
        vec3s corners[4];
        for (uint32_t i = 0; i < 4; i++)
            corners[i] =
                lathe_point(part, profile->points[band + (int)i / 2], (float)(side + i % 2) / (float)sides);
        vec3s normal = glms_vec3_normalize(
            glms_vec3_cross(glms_vec3_sub(corners[3], corners[0]), glms_vec3_sub(corners[2], corners[1])));
        for (int i = 0; i < 4; i++)
            builder_vertex(builder, piece_flat_vertex(corners[i], normal));
        builder_grid(builder, 2, 2);
    }
}

void lathe_build(const struct piece *piece, float error, struct mesh_builder *builder)
{
    const struct prefab_part *part = &piece->part;
    struct profile profile = profile_of(piece, error);
    if (profile.radius == 0 || piece_too_narrow(2 * profile.radius, error) ||
        piece_too_narrow(glms_vec3_max(box_size(piece_bounds(piece))) / 3.5F, error))
        return;
    uint32_t sides = piece_sides(piece, profile.radius, (float)part->sweep, part->smooth ? error : 0);
    for (int band = 0; band < profile.count - 1; band++) {
        if (!part->smooth) {
            add_facets(part, &profile, band, sides, builder);
            continue;
        }
        for (int end = 0; end < 2; end++)
            for (uint32_t side = 0; side <= sides; side++)
                builder_vertex(builder, lathe_vertex(piece, &profile, band, end, side, sides));
        builder_grid(builder, sides + 1, 2);
    }
}
