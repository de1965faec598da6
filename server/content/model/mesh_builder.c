#include "content/model/mesh_builder.h"

#include <meshoptimizer.h>
#include <stdlib.h>
#include <string.h>

struct vertex vertex_of(vec3s position, vec3s normal, float u, float v)
{
    return (struct vertex){.position = {position.x, position.y, position.z},
                           .normal = {normal.x, normal.y, normal.z},
                           .uv = {{u, v}, {u, v}},
                           .color = {UINT16_MAX, UINT16_MAX, UINT16_MAX, UINT16_MAX}};
}

vec3s vertex_color(const struct vertex *vertex)
{
    return glms_vec3_divs(vec3_of(vertex->color[0], vertex->color[1], vertex->color[2]), UINT16_MAX);
}

void vertex_set_color(struct vertex *vertex, vec3s color)
{
    for (int c = 0; c < 3; c++)
        vertex->color[c] = (uint16_t)lrintf(saturate(color.raw[c]) * UINT16_MAX);
}

uint32_t builder_vertex(struct mesh_builder *builder, struct vertex vertex)
{
    ARRAY_PUSH(&builder->vertices, vertex);
    return (uint32_t)builder->vertices.count - 1;
}

void builder_triangle(struct mesh_builder *builder, uint32_t a, uint32_t b, uint32_t c)
{
    const uint32_t corners[] = {a, b, c, a};
    const struct vertex *vertices = builder->vertices.items;
    for (int i = 0; i < 3; i++)
        if (glms_vec3_distance2(vec3_from_floats(vertices[corners[i]].position),
                                vec3_from_floats(vertices[corners[i + 1]].position)) < 1e-12F)
            return;
    for (int i = 0; i < 3; i++)
        ARRAY_PUSH(&builder->indices, corners[i]);
}

void builder_grid(struct mesh_builder *builder, uint32_t columns, uint32_t rows)
{
    uint32_t first = (uint32_t)builder->vertices.count - columns * rows;
    for (uint32_t row = 0; row + 1 < rows; row++)
        for (uint32_t column = 0; column + 1 < columns; column++) {
            uint32_t corner = first + row * columns + column;
            builder_triangle(builder, corner, corner + 1, corner + columns + 1);
            builder_triangle(builder, corner, corner + columns + 1, corner + columns);
        }
}

void builder_end_level(struct mesh_builder *builder, float error)
{
    const struct mesh_level *last = builder->level_count ? &builder->levels[builder->level_count - 1] : NULL;
    if (last && last->count == 0) // once hidden, it stays so
        return;
    uint32_t first = last ? last->first + last->count : 0;
    builder->levels[builder->level_count++] =
        (struct mesh_level){first, (uint32_t)builder->indices.count - first, error};
}

void builder_weld(struct mesh_builder *builder)
{
    struct vertex *vertices = builder->vertices.items;
    uint32_t *indices = builder->indices.items;
    size_t count = builder->vertices.count;
    if (builder->indices.count == 0)
        return;
    uint32_t *places = allocate(count, sizeof *places);
    builder->vertices.count = meshopt_generateVertexRemap(places, indices, builder->indices.count, vertices,
                                                          count, sizeof *vertices);
    meshopt_remapVertexBuffer(vertices, vertices, count, sizeof *vertices, places);
    meshopt_remapIndexBuffer(indices, indices, builder->indices.count, places);
    free(places);
}

// A builder's arrays have grown in steps, and a model lasts.
static void *shrink(void *items, size_t count, size_t size)
{
    void *fitted = duplicate(items, count, size);
    free(items);
    return fitted;
}

void builder_finish(struct mesh_builder *builder, struct model *model, int material)
{
    struct mesh mesh = {.vertices = builder->vertices.items,
                        .indices = builder->indices.items,
                        .vertex_count = (uint32_t)builder->vertices.count,
                        .index_count = (uint32_t)builder->indices.count,
                        .level_count = builder->level_count,
                        .material = material};
    memcpy(mesh.levels, builder->levels, sizeof mesh.levels);
    *builder = (struct mesh_builder){0};
    if (mesh.levels[0].count == 0) {
        free(mesh.vertices);
        free(mesh.indices);
        return;
    }
    mesh.vertices = shrink(mesh.vertices, mesh.vertex_count, sizeof *mesh.vertices);
    mesh.indices = shrink(mesh.indices, mesh.index_count, sizeof *mesh.indices);
    mesh_derive_tangents(&mesh, 0);
    if (model->node_count == 0)
        MODEL_ADD(model, nodes, node_count, node_at_rest(-1));
    int index = MODEL_ADD(model, meshes, mesh_count, mesh);
    MODEL_ADD(model, parts, part_count, (struct part){.mesh = index, .node = 0, .skin = -1});
}

struct mesh mesh_tail(const struct mesh *mesh, uint32_t first)
{
    struct mesh tail = {.index_count = mesh->index_count - first};
    tail.indices = duplicate(mesh->indices + first, tail.index_count, sizeof *tail.indices);
    tail.vertices = allocate(mesh->vertex_count, sizeof *tail.vertices);
    tail.vertex_count =
        (uint32_t)meshopt_optimizeVertexFetch(tail.vertices, tail.indices, tail.index_count, mesh->vertices,
                                              mesh->vertex_count, sizeof *tail.vertices);
    return tail;
}

// The directions on the surface that lead to the right of the picture and to its top.
struct picture_axes {
    vec3s right, up;
};

static struct picture_axes triangle_axes(const struct mesh *mesh, const uint32_t corners[3], int uv_set)
{
    const struct vertex *origin = &mesh->vertices[corners[0]];
    vec3s edges[2];
    float du[2];
    float dv[2];
    for (int i = 0; i < 2; i++) {
        const struct vertex *end = &mesh->vertices[corners[i + 1]];
        edges[i] = glms_vec3_sub(vec3_from_floats(end->position), vec3_from_floats(origin->position));
        du[i] = end->uv[uv_set][0] - origin->uv[uv_set][0];
        dv[i] = end->uv[uv_set][1] - origin->uv[uv_set][1];
    }
    float sign = copysignf(1, du[0] * dv[1] - du[1] * dv[0]);
    vec3s right = glms_vec3_sub(glms_vec3_scale(edges[0], dv[1]), glms_vec3_scale(edges[1], dv[0]));
    vec3s up = glms_vec3_sub(glms_vec3_scale(edges[0], du[1]), glms_vec3_scale(edges[1], du[0]));
    return (struct picture_axes){glms_vec3_scale_as(right, sign), glms_vec3_scale_as(up, sign)};
}

void mesh_derive_tangents(struct mesh *mesh, int uv_set)
{
    struct picture_axes *sums = allocate(mesh->vertex_count, sizeof *sums);
    for (uint32_t i = 0; i < mesh->index_count; i += 3) {
        struct picture_axes axes = triangle_axes(mesh, &mesh->indices[i], uv_set);
        for (uint32_t corner = i; corner < i + 3; corner++) {
            struct picture_axes *sum = &sums[mesh->indices[corner]];
            *sum =
                (struct picture_axes){glms_vec3_add(sum->right, axes.right), glms_vec3_add(sum->up, axes.up)};
        }
    }
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        struct vertex *vertex = &mesh->vertices[i];
        vec3s normal = vec3_from_floats(vertex->normal);
        vec3s tangent = glms_vec3_muladds(normal, -glms_vec3_dot(normal, sums[i].right), sums[i].right);
        if (!(glms_vec3_norm2(tangent) > 1e-10F)) // no usable UVs: any direction along the surface will do
            tangent = glms_vec3_cross(normal, fabsf(normal.y) < 0.9F ? vec3_of(0, 1, 0) : vec3_of(1, 0, 0));
        tangent = glms_vec3_normalize(tangent);
        memcpy(vertex->tangent, tangent.raw, sizeof tangent.raw);
        vertex->tangent[3] = glms_vec3_dot(glms_vec3_cross(normal, tangent), sums[i].up) < 0 ? -1 : 1;
    }
    free(sums);
}

void builder_finish_snow(struct mesh_builder *builder, struct model *model, enum substance substance)
{
    struct material material = material_plain();
    material.roughness = 0.7F;
    material.substance = substance;
    bool any = builder->levels[0].count > 0;
    builder_weld(builder);
    builder_finish(builder, model, any ? MODEL_ADD(model, materials, material_count, material) : 0);
}
