// A rock is a few blocks that have split along the same three joints, and lost their corners.
#include "content/prefab/rock.h"

#include "base/noise.h"
#include "content/prefab/radial.h"

enum { BLOCKS = 6, CORNER_CUTS = 9, CUTS = SIDE_COUNT + CORNER_CUTS };
enum { LANES = 8 }; // blocks that the compiler can take at once

// A plane of each block: its normal over its distance, in a rock about 1 across.
struct cut {
    float x[LANES], y[LANES], z[LANES];
};

struct rock {
    struct cut cuts[CUTS];
    vec3s size;
    float knobs; // their height, as a share of its radius
    uint32_t seed;
};

static vec3s random_vector(uint32_t *random)
{
    vec3s vector;
    for (int axis = 0; axis < 3; axis++)
        vector.raw[axis] = 2 * random_unit(random) - 1;
    return vector;
}

static void split_block(struct cut cuts[CUTS], int block, mat3s joints, vec3s center, float half,
                        uint32_t *random)
{
    for (int cut = 0; cut < CUTS; cut++) {
        bool joint = cut < SIDE_COUNT;
        vec3s normal = joint ? glms_vec3_scale(joints.col[cut / 2], cut % 2 ? 1 : -1)
                             : radial_spread(cut - SIDE_COUNT, CORNER_CUTS, random);
        normal = glms_vec3_normalize(glms_vec3_muladds(random_vector(random), 0.2F, normal));
        float distance = half * (joint ? 0.85F : 1.02F) + 0.3F * half * random_unit(random);
        normal = glms_vec3_divs(normal, fmaxf(distance + glms_vec3_dot(normal, center), 0.05F));
        cuts[cut].x[block] = normal.x;
        cuts[cut].y[block] = normal.y;
        cuts[cut].z[block] = normal.z;
    }
}

static struct rock rock_of(const struct piece *piece)
{
    struct rock rock = {
        .size = vec3_from_doubles(piece->part.size), .knobs = (float)piece->part.folds, .seed = piece->seed};
    uint32_t random = piece->seed;
    vec3s dip = random_vector(&random);
    mat3s joints = glms_quat_mat3(rotation_from_degrees((double[]){20 * dip.x, 45 * dip.y, 20 * dip.z}));
    split_block(rock.cuts, 0, joints, vec3_of(0, 0, 0), 0.385F, &random);
    for (int block = 1; block < BLOCKS; block++) {
        vec3s center = glms_vec3_scale(radial_spread(block - 1, BLOCKS - 1, &random), 0.215F);
        split_block(rock.cuts, block, joints, center, mix(0.22F, 0.29F, random_unit(&random)), &random);
    }
    return rock;
}

// The inverse of the distance at which a ray leaves the last of its blocks, whose edges are a little worn.
static float nearness_of(const struct rock *rock, vec3s direction)
{
    const float worn = 0.06F, least = 1.55F;
    float nearness[LANES];
    for (int block = 0; block < LANES; block++)
        nearness[block] = least;
    for (const struct cut *cut = rock->cuts; cut < rock->cuts + CUTS; cut++)
        for (int block = 0; block < LANES; block++) {
            float own =
                cut->x[block] * direction.x + cut->y[block] * direction.y + cut->z[block] * direction.z;
            float blunted = glm_max(1 - fabsf(nearness[block] - own) / worn, 0);
            nearness[block] = glm_max(nearness[block], own) + worn * blunted * blunted / 4;
        }
    for (int block = 1; block < BLOCKS; block++)
        nearness[0] = glm_min(nearness[0], nearness[block]);
    return nearness[0];
}

// About 0: rounded lumps with creases between them, and smaller ones on those.
static float knobs_at(const struct rock *rock, vec3s direction)
{
    float sum = 0;
    for (int octave = 0; octave < 2 && rock->knobs > 0; octave++) {
        vec3s at = glms_vec3_scale(direction, octave ? 4.7F : 1.9F);
        float lump = fabsf(noise2(at.x + 0.4F * at.y, at.z, 0, rock->seed + 1) +
                           noise2(at.y, at.z - at.x, 0, rock->seed + 2));
        sum += (sqrtf(lump + 0.02F) - 0.65F) * (octave ? 0.45F : 1);
    }
    return rock->knobs * sum;
}

static struct radial_point rock_at(const void *body, vec3s direction)
{
    const struct rock *rock = body;
    float weathered = fractal2(3.1F * (direction.x + 0.6F * direction.z),
                               4.3F * direction.y + 2.3F * direction.z, 0, 2, rock->seed);
    float knobs = knobs_at(rock, direction),
          radius = (1 + 0.035F * weathered + knobs) / nearness_of(rock, direction);
    return (struct radial_point){glms_vec3_mul(glms_vec3_scale(direction, radius), rock->size),
                                 clampf(1 + 3.5F * knobs, 0.3F, 1)};
}

void rock_build(const struct piece *piece, float error, struct mesh_builder *builder)
{
    struct rock rock = rock_of(piece);
    radial_build((struct radial){rock_at, &rock}, piece, error, builder);
}
