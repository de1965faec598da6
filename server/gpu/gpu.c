#include "gpu/gpu.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"

enum { ANISOTROPY = 8 };

void gpu_init(struct gpu *gpu, bool software, const char *dev_dir)
{
    *gpu = (struct gpu){.software = software, .dev_dir = dev_dir, .anisotropy = 1};
    if (!software && epoxy_has_gl_extension("GL_EXT_texture_filter_anisotropic"))
        gpu->anisotropy = ANISOTROPY;
    glCreateFramebuffers(1, &gpu->framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, gpu->framebuffer);
    glCreateVertexArrays(1, &gpu->no_vertices);
    glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    glDisable(GL_DITHER);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
}

void gpu_finish(struct gpu *gpu)
{
    for (size_t i = 0; i < gpu->shaders.count; i++)
        shader_finish(&gpu->shaders.items[i]);
    free(gpu->shaders.items);
    free(gpu->options.items);
    glDeleteFramebuffers(1, &gpu->framebuffer);
    glDeleteVertexArrays(1, &gpu->no_vertices);
    glDeleteSamplers(GPU_SAMPLER_KINDS, gpu->samplers);
    *gpu = (struct gpu){0};
}

static struct shader *find_shader(struct gpu *gpu, const char *path)
{
    for (size_t i = 0; i < gpu->shaders.count; i++)
        if (strcmp(gpu->shaders.items[i].source.files.items[0].path, path) == 0)
            return &gpu->shaders.items[i];
    struct shader shader = {0};
    if (source_load(&shader.source, gpu->dev_dir, path, &gpu->failure))
        return ARRAY_PUSH(&gpu->shaders, shader);
    shader_finish(&shader);
    return NULL;
}

bool gpu_reload_shaders(struct gpu *gpu)
{
    bool changed = false;
    for (size_t i = 0; i < gpu->shaders.count; i++) {
        struct shader *old = &gpu->shaders.items[i];
        struct shader fresh = {0};
        struct problem ignored;
        const char *path = old->source.files.items[0].path;
        if (!source_load(&fresh.source, gpu->dev_dir, path, &ignored) ||
            strcmp(fresh.source.text.items, old->source.text.items) == 0) {
            shader_finish(&fresh);
            continue;
        }
        log_info("reloading shaders/%s", path);
        shader_finish(old);
        *old = fresh;
        gpu->failure = (struct problem){0};
        changed = true;
    }
    return changed;
}

bool gpu_check_shader(struct gpu *gpu, const char *path)
{
    struct shader *shader = find_shader(gpu, path);
    int values[SOURCE_MAX_OPTIONS] = {0};
    for (int i = 0; shader && i < shader->source.option_count; i++)
        values[i] = shader->source.options[i].highest;
    return shader && shader_program(shader, values, gpu->software, &gpu->failure)->id;
}

static void attach(struct gpu *gpu, GLenum attachment, const struct texture *texture, int layer)
{
    if (texture && texture->desc.kind != GL_TEXTURE_2D)
        glNamedFramebufferTextureLayer(gpu->framebuffer, attachment, texture->id, 0, layer);
    else
        glNamedFramebufferTexture(gpu->framebuffer, attachment, texture ? texture->id : 0, 0);
}

static void set_enabled(GLenum capability, bool enabled)
{
    if (enabled)
        glEnable(capability);
    else
        glDisable(capability);
}

void gpu_target(struct gpu *gpu, struct target target)
{
    attach(gpu, GL_COLOR_ATTACHMENT0, target.color, target.layer);
    attach(gpu, GL_DEPTH_ATTACHMENT, target.depth, target.layer);
    bool has_stencil = target.depth && target.depth->desc.format == GL_DEPTH32F_STENCIL8;
    attach(gpu, GL_STENCIL_ATTACHMENT, has_stencil ? target.depth : NULL, target.layer);
    // Shaders read the depth that they test against, and a GPU must be told to finish writing it first.
    if (has_stencil && !gpu->software)
        glTextureBarrier();
    const struct texture_desc *size = &(target.color ? target.color : target.depth)->desc;
    struct rectangle view =
        target.viewport.width ? target.viewport : (struct rectangle){0, 0, size->width, size->height};
    glViewport(view.x, view.y, view.width, view.height);
    set_enabled(GL_SCISSOR_TEST, target.scissor.width > 0);
    glScissor(target.scissor.x, target.scissor.y, target.scissor.width, target.scissor.height);
}

void gpu_clear_color(struct gpu *gpu, const float rgba[4])
{
    glClearNamedFramebufferfv(gpu->framebuffer, GL_COLOR, 0, (float[]){rgba[0], rgba[1], rgba[2], rgba[3]});
}

void gpu_clear_depth(struct gpu *gpu)
{
    glDepthMask(GL_TRUE);
    glStencilMask(~0U);
    glClearNamedFramebufferfi(gpu->framebuffer, GL_DEPTH_STENCIL, 0, 0, 1);
}

static struct gpu_option *find_option(struct gpu *gpu, const char *name)
{
    for (size_t i = 0; i < gpu->options.count; i++)
        if (gpu->options.items[i].name[0] == name[0] && strcmp(gpu->options.items[i].name, name) == 0)
            return &gpu->options.items[i];
    return NULL;
}

int gpu_option(struct gpu *gpu, const char *name, int value)
{
    struct gpu_option *option = find_option(gpu, name);
    if (!option)
        option = ARRAY_PUSH(&gpu->options, {name});
    int before = option->value;
    option->value = value;
    return before;
}

static const struct program *choose_program(struct gpu *gpu, const char *path)
{
    struct shader *shader = find_shader(gpu, path);
    if (!shader)
        return NULL;
    int values[SOURCE_MAX_OPTIONS] = {0};
    for (int i = 0; i < shader->source.option_count; i++) {
        const struct gpu_option *option = find_option(gpu, shader->source.options[i].name);
        values[i] = option ? option->value : 0;
    }
    const struct program *program = shader_program(shader, values, gpu->software, &gpu->failure);
    return program->id ? program : NULL;
}

void gpu_use(struct gpu *gpu, struct pipeline pipeline)
{
    static const GLenum factors[][2] = {
        [BLEND_NONE] = {GL_ONE, GL_ZERO},
        [BLEND_ADD] = {GL_ONE, GL_ONE},
        [BLEND_OVER] = {GL_ONE, GL_ONE_MINUS_SRC_ALPHA},
        [BLEND_MULTIPLY] = {GL_DST_COLOR, GL_ZERO},
    };
    static const GLenum tests[] = {GL_ALWAYS, GL_GREATER, GL_GEQUAL, GL_LESS};

    gpu->program = choose_program(gpu, pipeline.shader);
    glUseProgram(gpu->program ? gpu->program->id : 0);
    set_enabled(GL_BLEND, pipeline.blend != BLEND_NONE);
    glBlendFunc(factors[pipeline.blend][0], factors[pipeline.blend][1]);
    set_enabled(GL_DEPTH_TEST, pipeline.depth != DEPTH_IGNORE);
    glDepthFunc(tests[pipeline.depth]);
    glDepthMask(pipeline.depth == DEPTH_WRITE);
    set_enabled(GL_STENCIL_TEST, pipeline.mark > 0);
    glStencilFunc(pipeline.depth == DEPTH_WRITE ? GL_ALWAYS : GL_EQUAL, pipeline.mark, ~0U);
    glStencilOp(GL_KEEP, GL_KEEP, GL_REPLACE);
    glStencilMask(pipeline.depth == DEPTH_WRITE ? ~0U
                                                : 0); // masked, a shader may read the depth that it tests
    set_enabled(GL_CULL_FACE, pipeline.cull != CULL_NONE);
    glCullFace(pipeline.cull == CULL_FRONT ? GL_FRONT : GL_BACK);
    glFrontFace(pipeline.clockwise ? GL_CCW : GL_CW); // GL sees our pictures upside down
    set_enabled(GL_CLIP_DISTANCE0, pipeline.clip);
    set_enabled(GL_DEPTH_CLAMP, pipeline.clamp_depth);
}

void gpu_set(struct gpu *gpu, const char *name, const float *values)
{
    if (gpu->program)
        program_set(gpu->program, name, values);
}

void gpu_bind(int slot, const struct texture *texture)
{
    glBindTextureUnit((GLuint)slot, texture->id);
    glBindSampler((GLuint)slot, 0);
}

static int wrap_index(GLenum wrap)
{
    return wrap == GL_REPEAT ? 1 : wrap == GL_MIRRORED_REPEAT ? 2 : 0;
}

void gpu_bind_sampled(struct gpu *gpu, int slot, const struct texture *texture, enum texture_filter filter,
                      GLenum wrap_x, GLenum wrap_y)
{
    GLuint *sampler = &gpu->samplers[((int)filter * 3 + wrap_index(wrap_x)) * 3 + wrap_index(wrap_y)];
    if (!*sampler)
        *sampler = sampler_create(gpu, filter, wrap_x, wrap_y);
    glBindTextureUnit((GLuint)slot, texture->id);
    glBindSampler((GLuint)slot, *sampler);
}

void gpu_constants(struct gpu *gpu, int block, struct buffer *buffer, const void *data, size_t size)
{
    buffer_write(gpu, buffer, data, size);
    glBindBufferBase(GL_UNIFORM_BUFFER, (GLuint)block, buffer->id);
}

void gpu_draw(struct gpu *gpu, struct draw draw)
{
    if (!gpu->program || draw.count == 0)
        return;
    GLsizei instances = draw.instances ? (GLsizei)draw.instances : 1;
    glBindVertexArray(draw.layout ? draw.layout->id : gpu->no_vertices);
    if (draw.indexed) {
        // NOLINTNEXTLINE(performance-no-int-to-ptr): GL takes the offset as a pointer
        const void *offset = (const void *)(draw.first * sizeof(GLuint));
        glDrawElementsInstancedBaseInstance(GL_TRIANGLES, (GLsizei)draw.count, GL_UNSIGNED_INT, offset,
                                            instances, draw.first_instance);
    } else {
        glDrawArraysInstancedBaseInstance(GL_TRIANGLES, (GLint)draw.first, (GLsizei)draw.count, instances,
                                          draw.first_instance);
    }
    gpu->counters.draws++;
    gpu->counters.triangles += draw.count / 3 * (unsigned)instances;
}

void gpu_fill(struct gpu *gpu)
{
    gpu_draw(gpu, (struct draw){.count = 3});
}

void gpu_compute(struct gpu *gpu, unsigned groups_x, unsigned groups_y, GLbitfield barriers)
{
    if (!gpu->program)
        return;
    glDispatchCompute(groups_x, groups_y, 1);
    glMemoryBarrier(barriers);
}
