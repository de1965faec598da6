#include "gpu/buffer.h"

void buffer_write(struct gpu *gpu, struct buffer *buffer, const void *data, size_t size)
{
    // Asking the driver how it went can stall it, so that is left to the picture's end unless the buffer
    // grows.
    struct budget *budget = &gpu->budget;
    bool grows = size > buffer->most;
    if (gpu_halted(gpu) || (grows && !budget_allows(budget, size)))
        return;
    GLenum usage = buffer->fetches ? GL_STREAM_READ : buffer->id ? GL_DYNAMIC_DRAW : GL_STATIC_DRAW;
    if (!buffer->id) {
        glCreateBuffers(1, &buffer->id);
        budget->objects++;
    }
    glNamedBufferData(buffer->id, (GLsizeiptr)size, data, usage);
    if (grows && budget_granted(budget, size - buffer->most))
        buffer->most = size;
    buffer->size = gpu_halted(gpu) ? 0 : size;
}

void buffer_put(struct gpu *gpu, const struct buffer *buffer, size_t offset, const void *data, size_t size)
{
    if (!gpu_halted(gpu) && offset + size <= buffer->size)
        glNamedBufferSubData(buffer->id, (GLintptr)offset, (GLsizeiptr)size, data);
}

void buffer_finish(struct gpu *gpu, struct buffer *buffer)
{
    if (buffer->id) {
        glDeleteBuffers(1, &buffer->id);
        gpu->budget.objects--;
        gpu->budget.bytes -= buffer->most;
    }
    *buffer = (struct buffer){0};
}

void layout_ensure(struct gpu *gpu, struct layout *layout, const struct layout_desc *desc)
{
    if (layout->id || gpu_halted(gpu))
        return;
    glCreateVertexArrays(1, &layout->id);
    gpu->budget.objects++;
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
        gpu->budget.objects--;
    }
    *layout = (struct layout){0};
}

void records_write(struct gpu *gpu, struct records *records, const struct record_format *format,
                   const void *items, size_t count)
{
    buffer_write(gpu, &records->buffer, items, count * format->size);
    layout_ensure(gpu, &records->layout,
                  &(struct layout_desc){format->attributes,
                                        format->attribute_count,
                                        {{&records->buffer, format->size, format->per_instance}}});
}

void records_finish(struct gpu *gpu, struct records *records)
{
    layout_finish(gpu, &records->layout);
    buffer_finish(gpu, &records->buffer);
}
