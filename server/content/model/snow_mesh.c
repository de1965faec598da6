#include "content/model/snow_mesh.h"

#include "base/noise.h"

enum { MOST_INDICES = 3 * 30000 }; // in a level

uint32_t snow_vertex(struct mesh_builder *snow, vec3s base, float lift, vec3s normal, bool sheltered)
{
    struct vertex vertex =
        vertex_of(glms_vec3_add(base, vec3_of(0, lift, 0)), glms_vec3_normalize(normal), base.x, base.z);
    vertex.uv[1][0] = fmaxf(lift, 0);
    vertex.uv[1][1] = sheltered;
    return builder_vertex(snow, vertex);
}

void snow_fray(struct mesh_builder *snow, uint32_t vertex, float thickness)
{
    const float solid = 0.2F; // metres
    vertex_set_color(&snow->vertices.items[vertex], glms_vec3_broadcast(saturate(thickness / solid)));
}

float snow_lumps(vec3s at, float size, uint32_t seed)
{
    return fractal2((at.x + at.y) / size, at.z / size, 0, 2, seed);
}

bool snow_is_full(const struct mesh_builder *snow)
{
    const struct mesh_level *last =
        snow->level_count ? &snow->levels[snow->level_count - 1] : &(struct mesh_level){0};
    return snow->indices.count - last->first - last->count > MOST_INDICES ||
           (snow->level_count && last->count == 0);
}
