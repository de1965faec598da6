// Gathers a generator's triangles into a mesh, one level of detail after another.
#pragma once

#include "content/model/model.h"

// Zeroed, it is empty.
struct mesh_builder {
    ARRAY(struct vertex) vertices;
    ARRAY(uint32_t) indices;
    struct mesh_level levels[MESH_MAX_LEVELS];
    int level_count;
};

// White and rigid.
struct vertex vertex_of(vec3s position, vec3s normal, float u, float v);
vec3s vertex_color(const struct vertex *vertex);
void vertex_set_color(struct vertex *vertex, vec3s color);

// Gives the vertex's index.
uint32_t builder_vertex(struct mesh_builder *builder, struct vertex vertex);
// Counter-clockwise. A triangle with two corners in one place is left out.
void builder_triangle(struct mesh_builder *builder, uint32_t a, uint32_t b, uint32_t c);
// Joins the last `columns * rows` vertices, which run left to right and then upward as seen from the front.
void builder_grid(struct mesh_builder *builder, uint32_t columns, uint32_t rows);
// Makes a level of the triangles since the last one.
void builder_end_level(struct mesh_builder *builder, float error);

// Joins vertices that are alike, as those of two levels often are, and drops those that no triangle uses. It
// renumbers them.
void builder_weld(struct mesh_builder *builder);

// Adds the mesh, with tangents, as a part at node 0 unless it is empty, and empties the builder.
void builder_finish(struct mesh_builder *builder, struct model *model, int material);
// The same with a material of its own, for a cap or a drift.
void builder_finish_snow(struct mesh_builder *builder, struct model *model, enum substance substance);

// Derives tangents from one UV set, over the triangles of every level.
void mesh_derive_tangents(struct mesh *mesh, int uv_set);

// The indices from `first` on, with only the vertices that they use. The caller frees both.
struct mesh mesh_tail(const struct mesh *mesh, uint32_t first);
