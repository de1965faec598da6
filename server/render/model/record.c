#include "render/model/record.h"

#include "world/stage/census.h"

static const float MATTE_ROUGHNESS = 0.68F;
static const float FROSTED_ROUGHNESS = 0.15F;
static const float COAT_FOR_SMOOTHNESS =
    0.8F; // how far a coat that is not drawn gives a surface its own roughness

static float replaced(float own, double replacement)
{
    return isnan(replacement) ? own : (float)replacement;
}

float record_transmission(const struct instance *instance, const struct material *material)
{
    return replaced(material->transmission, instance->object ? instance->object->material.transmission : NAN);
}

static void apply_finish(struct part_record *record, const struct finish *finish)
{
    vec3s emissive =
        isnan(finish->emissive.r) ? glms_vec3(record->emissive) : color_to_linear(finish->emissive);
    record->color = glms_vec4_mul(record->color, glms_vec4(color_to_linear(finish->color), 1));
    record->emissive = glms_vec4(glms_vec3_scale(emissive, (float)finish->emissive_strength),
                                 record->emissive.w > 0 || finish->unlit || finish->view[0]);
    record->opacity = (float)finish->opacity;
    record->metallic = replaced(record->metallic, finish->metallic);
    record->roughness = replaced(record->roughness, finish->roughness);
    record->ior = replaced(record->ior, finish->ior);
    record->clearcoat = replaced(record->clearcoat, finish->clearcoat);
    if (finish->mirror) { // where no mirrored picture is laid on it, it still mirrors the sky
        record->metallic = 1;
        record->roughness = 0;
    }
}

// What its object turns into glass is solid, and as thick as its shortest side.
static float thickness_of(const struct material *material, const struct mesh *mesh, mat4s transform)
{
    vec3s scale = glms_decompose_scalev(transform);
    return material->transmission > 0 ? material->thickness * cbrtf(scale.x * scale.y * scale.z)
                                      : glms_vec3_min(glms_vec3_mul(box_size(mesh->bounds), scale));
}

struct part_record record_describe(const struct job *job, const struct instance *instance,
                                   const struct mesh *mesh, mat4s transform)
{
    const struct material *material = &instance->model->materials[mesh->material];
    const float *base = material->base_color;
    float glow = material->glows_at_night ? job->daylight->lamps : 1;
    struct part_record record = {
        .color = {{base[0] * instance->shade, base[1] * instance->shade, base[2] * instance->shade, base[3]}},
        .emissive = glms_vec4(glms_vec3_scale(vec3_from_floats(material->emissive), glow), material->unlit),
        .metallic = material->metallic,
        .roughness = material->roughness,
        .identity = (float)census_identity(job->stage, instance),
        .opacity = 1,
        .clearcoat = material->clearcoat,
        .clearcoat_roughness = material->clearcoat_roughness,
        .transmission = record_transmission(instance, material),
        .ior = material->ior,
    };
    if (instance->object && material->substance < SUBSTANCE_SNOW)
        apply_finish(&record, &instance->object->material);
    if (record.transmission > 0)
        record.thickness = thickness_of(material, mesh, transform);
    else if (job->tier->quality == QUALITY_LOW && record.clearcoat > 0)
        record.roughness = fminf(record.roughness, mix(record.roughness, record.clearcoat_roughness,
                                                       COAT_FOR_SMOOTHNESS * record.clearcoat));
    return record;
}

void record_dress(struct part_record *record, const struct dress *dress, enum substance substance)
{
    const vec3s twig_tint = {{0.95F, 0.5F, 1.7F}}; // on a green leaf
    if (substance == SUBSTANCE_LEAVES || substance == SUBSTANCE_HERBS)
        record->color =
            glms_vec4_mul(record->color, glms_vec4(dress->bare ? twig_tint : dress->leaf_tint, 1));
    record->amount = substance >= SUBSTANCE_SNOW ? dress->snow_depth : (float)(dress->tidal - dress->afloat);
    if (substance == SUBSTANCE_DRIFT)
        record->identity = IDENTITY_LAND;
}

bool record_is_matte(const struct part_record *record, const struct material *material)
{
    return record->roughness >= MATTE_ROUGHNESS && record->metallic == 0 &&
           glms_vec4_max(record->emissive) == 0 && material->maps[MAP_METAL_ROUGH].image < 0;
}

bool record_is_layered(const struct part_record *record)
{
    return record->clearcoat > 0 || record->ior != USUAL_IOR;
}

int record_glass(const struct part_record *record)
{
    return record->transmission == 0                                        ? 0
           : record->thickness > 0 || record->roughness > FROSTED_ROUGHNESS ? GLASS_BENDING
                                                                            : GLASS_CLEAR;
}
