// The GPU's copy of a land's mesh. That can be ten megabytes, which are sent a part in each frame.
#pragma once

#include "content/land/mesh.h"
#include "gpu/buffer.h"

// Zeroed, it is empty.
struct mesh_copy {
    struct buffer vertices, indices;
    struct layout layout;
    size_t vertex_bytes, index_bytes; // sent so far
};

// Makes room for `mesh`, which must then stay as it is until all of it is sent.
void mesh_copy_begin(struct gpu *gpu, struct mesh_copy *copy, const struct land_mesh *mesh);
// Sends up to `allowance` more bytes. True once the copy is whole.
bool mesh_copy_send(struct gpu *gpu, struct mesh_copy *copy, const struct land_mesh *mesh, size_t allowance);
void mesh_copy_finish(struct gpu *gpu, struct mesh_copy *copy);
