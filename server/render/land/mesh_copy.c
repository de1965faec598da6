#include "render/land/mesh_copy.h"

#include <sys/param.h>

// The next mesh is of much the same size, so some slack lets it have the same storage.
static void make_room(struct gpu *gpu, struct buffer *buffer, size_t size)
{
    if (!buffer->id || size > buffer->size)
        buffer_write(gpu, buffer, NULL, size + size / 8);
}

void mesh_copy_begin(struct gpu *gpu, struct mesh_copy *copy, const struct land_mesh *mesh)
{
    make_room(gpu, &copy->vertices, mesh->vertices.count * sizeof(vec3s));
    make_room(gpu, &copy->indices, mesh->indices.count * sizeof(uint32_t));
    copy->vertex_bytes = copy->index_bytes = 0;
    layout_ensure(
        gpu, &copy->layout,
        &(struct layout_desc){
            &(struct attribute){.components = 3}, 1, {{&copy->vertices, sizeof(vec3s)}}, &copy->indices});
}

static bool send_part(struct gpu *gpu, const struct buffer *buffer, const void *all, size_t size,
                      size_t *sent, size_t *allowance)
{
    size_t part = MIN(size - *sent, *allowance);
    if (part)
        buffer_put(gpu, buffer, *sent, (const char *)all + *sent, part);
    *sent += part;
    *allowance -= part;
    return *sent == size;
}

bool mesh_copy_send(struct gpu *gpu, struct mesh_copy *copy, const struct land_mesh *mesh, size_t allowance)
{
    return send_part(gpu, &copy->vertices, mesh->vertices.items, mesh->vertices.count * sizeof(vec3s),
                     &copy->vertex_bytes, &allowance) &&
           send_part(gpu, &copy->indices, mesh->indices.items, mesh->indices.count * sizeof(uint32_t),
                     &copy->index_bytes, &allowance);
}

void mesh_copy_finish(struct gpu *gpu, struct mesh_copy *copy)
{
    layout_finish(gpu, &copy->layout);
    buffer_finish(gpu, &copy->vertices);
    buffer_finish(gpu, &copy->indices);
}
