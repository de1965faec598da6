// Buffers, and the layout of the vertices in them.
#pragma once

#include "gpu/state.h"

// Zeroed, it is no buffer.
struct buffer {
    GLuint id;
    size_t size;
    size_t most;  // that it has ever held
    bool fetches; // the GPU writes it and the CPU reads it
};

// Replaces the contents; draws already issued keep the old ones. `data` may be NULL.
void buffer_write(struct gpu *gpu, struct buffer *buffer, const void *data, size_t size);
// Replaces a part of the contents. A buffer that was refused its room is left alone.
void buffer_put(struct gpu *gpu, const struct buffer *buffer, size_t offset, const void *data, size_t size);
void buffer_finish(struct gpu *gpu, struct buffer *buffer);

// An attribute's location is its place in the list. Shaders read every type as floats.
struct attribute {
    int source; // which of the layout's buffers
    int components;
    GLenum type; // 0 is GL_FLOAT
    bool normalized;
    size_t offset;
};

enum { LAYOUT_MAX_SOURCES = 3 };

struct layout_source {
    const struct buffer *buffer;
    size_t stride;
    bool per_instance;
};

struct layout_desc {
    const struct attribute *attributes; // those whose source has no buffer are left out
    int attribute_count;
    struct layout_source sources[LAYOUT_MAX_SOURCES];
    const struct buffer *indices; // 32-bit, or NULL
};

// A vertex array. Zeroed, it is none.
struct layout {
    GLuint id;
};

// The buffers must have been written once, and may be written again. Does nothing to an existing layout.
void layout_ensure(struct gpu *gpu, struct layout *layout, const struct layout_desc *desc);
void layout_finish(struct gpu *gpu, struct layout *layout);

// One buffer of vertices or of instances, with its layout. Zeroed, it is empty.
struct records {
    struct buffer buffer;
    struct layout layout;
};

struct record_format {
    const struct attribute *attributes;
    int attribute_count;
    size_t size;
    bool per_instance;
};

// Replaces them. The format must be the same each time.
void records_write(struct gpu *gpu, struct records *records, const struct record_format *format,
                   const void *items, size_t count);
void records_finish(struct gpu *gpu, struct records *records);
