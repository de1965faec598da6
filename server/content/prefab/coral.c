// A head of coral grows outward in round lobes, which have smaller ones on them and dark creases between.
#include "content/prefab/coral.h"

#include "base/noise.h"
#include "content/prefab/radial.h"

enum { LARGE_LOBES = 16, SMALL_LOBES = 88 };

// Their middles, as directions. A longer one makes a broader lobe.
struct lobes {
    float x[SMALL_LOBES], y[SMALL_LOBES], z[SMALL_LOBES];
    int count;
};

struct coral {
    struct lobes large, small;
    vec3s size;
    float depth; // of the creases, as a share of the radius
};

static struct lobes strew_lobes(int count, uint32_t *random)
{
    struct lobes lobes = {.count = count};
    for (int i = 0; i < count; i++) {
        vec3s middle = glms_vec3_scale(radial_spread(i, count, random),
                                       1 + random_between(random, -1, 1) / (float)count);
        lobes.x[i] = middle.x;
        lobes.y[i] = middle.y;
        lobes.z[i] = middle.z;
    }
    return lobes;
}

// From 0 in the deepest crease to about 1 on a lobe's top.
static float swelling(const struct lobes *lobes, vec3s direction)
{
    const float spread = 3; // a lobe covers half as many times its share of the sphere
    float nearest = -1;
    for (int i = 0; i < lobes->count; i++)
        nearest = glm_max(nearest,
                          lobes->x[i] * direction.x + lobes->y[i] * direction.y + lobes->z[i] * direction.z);
    return sqrtf(glm_max(1 - (1 - nearest) * (float)lobes->count / spread, 0));
}

static struct radial_point coral_at(const void *body, vec3s direction)
{
    const struct coral *coral = body;
    float large = swelling(&coral->large, direction), small = swelling(&coral->small, direction);
    float radius = 0.5F * (1 - coral->depth * (1.12F - large + 0.45F * (1.12F - small)));
    return (struct radial_point){glms_vec3_mul(glms_vec3_scale(direction, radius), coral->size),
                                 mix(0.12F, 1, smoothstep(0.05F, 0.7F, large * small))};
}

void coral_build(const struct piece *piece, float error, struct mesh_builder *builder)
{
    uint32_t random = piece->seed;
    struct coral coral = {.size = vec3_from_doubles(piece->part.size),
                          .depth = 0.1F + (float)piece->part.folds};
    coral.large = strew_lobes(LARGE_LOBES, &random);
    coral.small = strew_lobes(SMALL_LOBES, &random);
    radial_build((struct radial){coral_at, &coral}, piece, error, builder);
}
