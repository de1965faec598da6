#include "gpu/buffer.h"

#include "gpu/gpu.h"

void buffer_write(struct gpu *gpu, struct buffer *buffer, const void *data, size_t size)
{
    GLenum usage = buffer->id ? GL_DYNAMIC_DRAW : GL_STATIC_DRAW;
    if (!buffer->id) {
        glCreateBuffers(1, &buffer->id);
        gpu->counters.objects++;
    }
    glNamedBufferData(buffer->id, (GLsizeiptr)size, data, usage);
    buffer->size = size;
}

void buffer_finish(struct gpu *gpu, struct buffer *buffer)
{
    if (buffer->id) {
        glDeleteBuffers(1, &buffer->id);
        gpu->counters.objects--;
    }
    *buffer = (struct buffer){0};
}

void layout_ensure(struct gpu *gpu, struct layout *layout, const struct layout_desc *desc)
{
    if (layout->id)
        return;
    glCreateVertexArrays(1, &layout->id);
    gpu->counters.objects++;
    for (GLuint i = 0; i < LAYOUT_MAX_SOURCES; i++) {
        const struct layout_source *source = &desc->sources[i];
        if (!source->buffer)
            continue;
        glVertexArrayVertexBuffer(layout->id, i, source->buffer->id, 0, (GLsizei)source->stride);
        glVertexArrayBindingDivisor(layout->id, i, source->per_instance);
    }
    for (GLuint i = 0; i < (GLuint)desc->attribute_count; i++) {
        const struct attribute *attribute = &desc->attributes[i];
        if (!desc->sources[attribute->source].buffer)
            continue;
        glEnableVertexArrayAttrib(layout->id, i);
        glVertexArrayAttribFormat(layout->id, i, attribute->components,
                                  attribute->type ? attribute->type : GL_FLOAT, attribute->normalized,
                                  (GLuint)attribute->offset);
        glVertexArrayAttribBinding(layout->id, i, (GLuint)attribute->source);
    }
    if (desc->indices)
        glVertexArrayElementBuffer(layout->id, desc->indices->id);
}

void layout_finish(struct gpu *gpu, struct layout *layout)
{
    if (layout->id) {
        glDeleteVertexArrays(1, &layout->id);
        gpu->counters.objects--;
    }
    *layout = (struct layout){0};
}
