#include "world/stage/scatter.h"

#include "base/noise.h"
#include "content/model/measure.h"

enum { TRIES_PER_PLANT = 40 };

static const float CLUMPS_ACROSS = 7; // within the scatter's radius

static bool in_clearing(const struct scatter *scatter, vec3s at)
{
    for (size_t i = 0; i < scatter->clearings.count; i++) {
        const struct clearing *clearing = &scatter->clearings.items[i];
        if (hypot(at.x - clearing->at[0], at.z - clearing->at[1]) < clearing->radius)
            return true;
    }
    return false;
}

// The chance, from 0 to 1, that a plant takes root at a point of the ground.
static float welcome(const struct scatter *scatter, const struct land *land, vec3s at, uint32_t seed)
{
    float low = (float)scatter->heights[0];
    float high = (float)scatter->heights[1];
    if (at.y < low || at.y > high || in_clearing(scatter, at) || land_use(land, at.x, at.z) > 0.05F ||
        land_normal(land, at.x, at.z).y < cos(radians(scatter->max_slope)))
        return 0;
    float frequency = CLUMPS_ACROSS / (float)scatter->radius;
    float clump = smoothstep(-0.05F, 0.25F, fractal2(at.x * frequency, at.z * frequency, 0, 2, seed));
    float below_tree_line = saturate(4 * (high - at.y) / (high - low + 1e-3F));
    return mix(1, clump, (float)scatter->clumping) * below_tree_line;
}

// No two have grown alike: some are slender and some are broad, and each leans a little.
static mat4s with_habit(mat4s transform, uint32_t *random)
{
    const float most_lean = 0.09F; // a tangent
    float girth = random_between(random, 0.75F, 1.25F), lean = most_lean * glm_pow2(random_unit(random));
    transform.col[1] = glms_vec4_muladds(transform.col[0], lean, transform.col[1]);
    return glms_scale(transform, vec3_of(girth, 1, girth));
}

struct instance scatter_plant(struct model *model, vec3s at, vec3s normal, float size, uint32_t *random)
{
    // On a slope it is set deeper, so that its downhill side does not hang in the air.
    float steepness = 1 - normal.y;
    at.y -= size * box_size(model->bounds).y * (0.01F + 0.25F * steepness);
    mat4s transform = glms_rotate_y(glms_translate_make(at), 2 * GLM_PIf * random_unit(random));
    float shade = mix(PLANT_DARKEST, 1.15F, random_unit(random));
    transform = glms_scale_uni(model_has_foliage(model) ? with_habit(transform, random) : transform, size);
    return (struct instance){
        .model = model,
        .transform = transform,
        .bounds = box_transform(model_reach(model, NULL), transform),
        .shade = shade,
    };
}

void scatter_strew(const struct scatter *scatter, const char *id, struct model *model,
                   const struct land *land, struct instance_set *set)
{
    uint32_t seed = (uint32_t)scatter->seed;
    for (const char *letter = id; *letter; letter++)
        seed = hash32(seed + (unsigned char)*letter);
    int planted = 0;
    for (int attempt = 0; attempt < scatter->count * TRIES_PER_PLANT && planted < scatter->count; attempt++) {
        uint32_t random = hash_cell(attempt, 0, seed);
        float distance = (float)scatter->radius * sqrtf(random_unit(&random));
        vec3s at = glms_vec3_muladds(direction_of(360 * random_unit(&random), 0), distance,
                                     vec3_of((float)scatter->at[0], 0, (float)scatter->at[1]));
        at.y = land_height(land, at.x, at.z);
        if (random_unit(&random) < welcome(scatter, land, at, seed)) {
            float size = mix((float)scatter->scale[0], (float)scatter->scale[1], random_unit(&random));
            struct instance plant = scatter_plant(model, at, land_normal(land, at.x, at.z), size, &random);
            plant.member = (uint32_t)set->instances.count;
            ARRAY_PUSH(&set->instances, plant);
            planted++;
        }
    }
}
