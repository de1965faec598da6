#include "gpu/gpu.h"

#include <math.h>
#include <sys/param.h>

#include "base/log.h"
#include "base/parallel.h"

enum {
    ANISOTROPY = 8,
    BAND_ROWS = 64, // llvmpipe's threads share a target out in squares of this size
};

// Strides of work. The first two take at most about half a second.
static const double CORE_STRIDE = 65536, GPU_STRIDE = 4e6;
static const double LIVE_STRIDES = 8; // in one of a live frame on the CPU, which then keeps 720p in one piece
static const double LIVE_TRIANGLES = 5000; // likewise: llvmpipe holds them all until they are drawn
static const double PLAIN_PIXEL = 0.04;    // the work of a mesh's or a lamp's pixel

void gpu_init(struct gpu *gpu, const struct gpu_desc *desc)
{
    *gpu = (struct gpu){
        .software = desc->software,
        .anisotropy = 1,
        .triangle_work = 1,
        .catalogue = {desc->dev_dir, desc->software},
        .budget = {&gpu->health, .shares_ram = desc->on_cpu},
        .pace = {&gpu->health, desc->checkpoint, INFINITY},
    };
    // llvmpipe offers it too, but does not finish a frame with it.
    if (!desc->on_cpu && epoxy_has_gl_extension("GL_EXT_texture_filter_anisotropic"))
        gpu->anisotropy = ANISOTROPY;
    glCreateFramebuffers(1, &gpu->framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, gpu->framebuffer);
    glCreateVertexArrays(1, &gpu->no_vertices);
    glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    glEnable(GL_PROGRAM_POINT_SIZE);
    glDisable(GL_DITHER);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
}

void gpu_finish(struct gpu *gpu)
{
    catalogue_finish(&gpu->catalogue);
    pace_finish(&gpu->pace);
    glDeleteFramebuffers(1, &gpu->framebuffer);
    glDeleteVertexArrays(1, &gpu->no_vertices);
    glDeleteSamplers(GPU_SAMPLER_KINDS, gpu->samplers);
    *gpu = (struct gpu){0};
}

void gpu_begin(struct gpu *gpu, enum urgency urgency)
{
    bool patient = urgency == URGENCY_PATIENT;
    catalogue_begin_picture(&gpu->catalogue, urgency == URGENCY_HURRIED);
    gpu->program = NULL;
    gpu->counters = (struct gpu_counters){0};
    gpu->budget.grown = false;
    gpu->pace.queued = 0;
    if (gpu->budget.shares_ram)
        gpu->pace.stride = CORE_STRIDE * parallel_cores() * (patient ? 1 : LIVE_STRIDES);
    else
        gpu->pace.stride = patient ? GPU_STRIDE : INFINITY;
    gpu->triangle_work = gpu->budget.shares_ram && !patient ? gpu->pace.stride / LIVE_TRIANGLES : 1;
}

bool gpu_end(struct gpu *gpu, struct problem *problem)
{
    health_poll(&gpu->health);
    return health_explain(&gpu->health, problem) &&
           (!gpu->failure.status || problem_set(problem, 500, "%s", gpu->failure.detail));
}

void gpu_recover(struct gpu *gpu)
{
    if (health_lost(&gpu->health))
        return;
    if (gpu->health.trouble == TROUBLE_MEMORY && gpu->failure.status) {
        catalogue_forget_shaders(&gpu->catalogue); // one may have failed for want of it
        gpu->failure = (struct problem){0};
    }
    gpu->catalogue.options.count = 0;
    gpu->health.trouble = TROUBLE_NONE;
    // The framebuffer would keep deleted textures alive, and a driver frees them only once it is flushed.
    glDeleteFramebuffers(1, &gpu->framebuffer);
    glCreateFramebuffers(1, &gpu->framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, gpu->framebuffer);
    glFlush();
}

bool gpu_reload_shaders(struct gpu *gpu)
{
    bool changed = catalogue_reload(&gpu->catalogue);
    if (changed)
        gpu->failure = (struct problem){0};
    return changed;
}

bool gpu_check_shader(struct gpu *gpu, const char *path)
{
    return catalogue_check(&gpu->catalogue, path, &gpu->failure);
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

// Some drivers put off finding memory for a texture until it is drawn into, and then only say that they
// cannot.
static void check_framebuffer(struct gpu *gpu)
{
    GLenum status = glCheckNamedFramebufferStatus(gpu->framebuffer, GL_FRAMEBUFFER);
    if (status != GL_FRAMEBUFFER_COMPLETE && health_poll(&gpu->health)) {
        log_warning("the driver cannot draw into a new target (status 0x%x)", status);
        health_note(&gpu->health, TROUBLE_MEMORY);
    }
}

static void attach_extras(struct gpu *gpu, const struct target *target)
{
    GLenum outputs[1 + GPU_EXTRA_TARGETS] = {GL_COLOR_ATTACHMENT0};
    bool had = gpu->has_extras;
    gpu->has_extras = false;
    for (int i = 0; i < GPU_EXTRA_TARGETS; i++) {
        outputs[1 + i] = target->extras[i] ? GL_COLOR_ATTACHMENT1 + (GLenum)i : GL_NONE;
        gpu->has_extras |= target->extras[i] != NULL;
    }
    if (!had && !gpu->has_extras)
        return;
    for (int i = 0; i < GPU_EXTRA_TARGETS; i++)
        attach(gpu, GL_COLOR_ATTACHMENT1 + (GLenum)i, target->extras[i], 0);
    glNamedFramebufferDrawBuffers(gpu->framebuffer, gpu->has_extras ? 1 + GPU_EXTRA_TARGETS : 1, outputs);
}

void gpu_target(struct gpu *gpu, struct target target)
{
    if (gpu_halted(gpu))
        return;
    attach(gpu, GL_COLOR_ATTACHMENT0, target.color, target.layer);
    attach(gpu, GL_DEPTH_ATTACHMENT, target.depth, target.layer);
    bool has_stencil = target.depth && target.depth->desc.format == GL_DEPTH32F_STENCIL8;
    attach(gpu, GL_STENCIL_ATTACHMENT, has_stencil ? target.depth : NULL, target.layer);
    attach_extras(gpu, &target);
    if (gpu->budget.grown)
        check_framebuffer(gpu);
    // Shaders read the depth that they test against, and a GPU must be told to finish writing it first.
    if (has_stencil && !gpu->software)
        glTextureBarrier();
    const struct texture_desc *size = &(target.color ? target.color : target.depth)->desc;
    struct rectangle view =
        target.viewport.width ? target.viewport : (struct rectangle){0, 0, size->width, size->height};
    glViewport(view.x, view.y, view.width, view.height);
    set_enabled(GL_SCISSOR_TEST, target.scissor.width > 0);
    glScissor(target.scissor.x, target.scissor.y, target.scissor.width, target.scissor.height);
    gpu->area = target.scissor.width > 0 ? target.scissor : view;
}

void gpu_clear_color(struct gpu *gpu, const float rgba[4])
{
    if (!gpu_halted(gpu))
        glClearNamedFramebufferfv(gpu->framebuffer, GL_COLOR, 0,
                                  (float[]){rgba[0], rgba[1], rgba[2], rgba[3]});
}

void gpu_clear_depth(struct gpu *gpu)
{
    if (gpu_halted(gpu))
        return;
    glDepthMask(GL_TRUE);
    glStencilMask(~0U);
    glClearNamedFramebufferfi(gpu->framebuffer, GL_DEPTH_STENCIL, 0, 0, 1);
}

void gpu_clear_marks(struct gpu *gpu)
{
    if (gpu_halted(gpu))
        return;
    glStencilMask(~0U);
    glClearNamedFramebufferiv(gpu->framebuffer, GL_STENCIL, 0, &(GLint){0});
}

int gpu_option(struct gpu *gpu, const char *name, int value)
{
    return catalogue_set_option(&gpu->catalogue, name, value);
}

void gpu_use(struct gpu *gpu, struct pipeline pipeline)
{
    static const GLenum factors[][2] = {
        [BLEND_NONE] = {GL_ONE, GL_ZERO},
        [BLEND_ADD] = {GL_ONE, GL_ONE},
        [BLEND_OVER] = {GL_ONE, GL_ONE_MINUS_SRC_ALPHA},
        [BLEND_MULTIPLY] = {GL_DST_COLOR, GL_ZERO},
        [BLEND_THROUGH] = {GL_ONE, GL_SRC1_COLOR},
    };
    static const GLenum tests[] = {GL_ALWAYS, GL_GREATER, GL_GEQUAL, GL_LESS};

    gpu->program =
        pace_proceed(&gpu->pace) ? catalogue_choose(&gpu->catalogue, pipeline.shader, &gpu->failure) : NULL;
    glUseProgram(gpu->program ? gpu->program->id : 0);
    set_enabled(GL_BLEND, pipeline.blend != BLEND_NONE);
    glBlendFunc(factors[pipeline.blend][0], factors[pipeline.blend][1]);
    set_enabled(GL_DEPTH_TEST, pipeline.depth != DEPTH_IGNORE);
    glDepthFunc(tests[pipeline.depth]);
    glDepthMask(pipeline.depth == DEPTH_WRITE);
    set_enabled(GL_STENCIL_TEST, pipeline.mark != 0);
    GLenum mark_test = pipeline.mark == ANY_MARK ? GL_NOTEQUAL : GL_EQUAL;
    glStencilFunc(pipeline.depth == DEPTH_WRITE ? GL_ALWAYS : mark_test, MAX(pipeline.mark, 0), ~0U);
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

static GLuint bind_sampler(struct gpu *gpu, int slot, const struct texture *texture,
                           struct texture_desc sampling, bool biased)
{
    int kind = ((int)sampling.filter * 3 + wrap_index(sampling.wrap_x)) * 3 + wrap_index(sampling.wrap_y);
    GLuint *sampler = &gpu->samplers[2 * kind + biased];
    if (!*sampler)
        *sampler = sampler_create(gpu, sampling.filter, sampling.wrap_x, sampling.wrap_y);
    glBindTextureUnit((GLuint)slot, texture->id);
    glBindSampler((GLuint)slot, *sampler);
    return *sampler;
}

void gpu_bind_sampled(struct gpu *gpu, int slot, const struct texture *texture, enum texture_filter filter,
                      GLenum wrap_x, GLenum wrap_y)
{
    bind_sampler(gpu, slot, texture, (struct texture_desc){.filter = filter, wrap_x, wrap_y}, false);
}

void gpu_bind_sharpened(struct gpu *gpu, int slot, const struct texture *texture, enum texture_filter filter,
                        GLenum wrap_x, GLenum wrap_y, float sharpening)
{
    const float least = 1 / 256.0F; // llvmpipe would compile each shader once more for a bias of 0
    GLuint sampler =
        bind_sampler(gpu, slot, texture, (struct texture_desc){.filter = filter, wrap_x, wrap_y}, true);
    glSamplerParameterf(sampler, GL_TEXTURE_LOD_BIAS, -fmaxf(sharpening, gpu->software ? least : 0));
}

void gpu_constants(struct gpu *gpu, int block, struct buffer *buffer, const void *data, size_t size)
{
    buffer_write(gpu, buffer, data, size);
    glBindBufferBase(GL_UNIFORM_BUFFER, (GLuint)block, buffer->id);
}

static void issue(struct draw draw)
{
    GLenum mode = draw.points ? GL_POINTS : GL_TRIANGLES;
    if (draw.indexed) {
        // NOLINTNEXTLINE(performance-no-int-to-ptr): GL takes the offset as a pointer
        const void *offset = (const void *)(draw.first * sizeof(GLuint));
        glDrawElementsInstancedBaseInstance(mode, (GLsizei)draw.count, GL_UNSIGNED_INT, offset,
                                            (GLsizei)draw.instances, draw.first_instance);
    } else {
        glDrawArraysInstancedBaseInstance(mode, (GLint)draw.first, (GLsizei)draw.count,
                                          (GLsizei)draw.instances, draw.first_instance);
    }
}

// Issues a draw a stride at a time, with its triangles in the same order. `work` is that of one instance.
static void issue_in_strides(struct gpu *gpu, struct draw draw, double work)
{
    double share = gpu->pace.stride / work;
    unsigned instances = (unsigned)fmin(fmax(share, 1), draw.instances);
    unsigned count = 3 * (unsigned)ceil(fmin(share, 1) * draw.count / 3);
    for (unsigned instance = 0; instance < draw.instances; instance += instances) {
        for (unsigned first = 0; first < draw.count && !gpu_halted(gpu); first += count) {
            struct draw part = draw;
            part.first += first;
            part.count = MIN(count, draw.count - first);
            part.first_instance += instance;
            part.instances = MIN(instances, draw.instances - instance);
            issue(part);
            pace_spend(&gpu->pace, work * part.instances * part.count / draw.count);
        }
    }
}

static bool begin_draw(struct gpu *gpu, const struct layout *layout, unsigned triangles)
{
    if (!gpu->program || triangles == 0 || gpu_halted(gpu))
        return false;
    glBindVertexArray(layout ? layout->id : gpu->no_vertices);
    gpu->counters.draws++;
    gpu->counters.triangles += triangles;
    return true;
}

void gpu_draw(struct gpu *gpu, struct draw draw)
{
    draw.instances = MAX(draw.instances, 1);
    unsigned triangles = draw.points ? draw.count : draw.count / 3; // a point is as much work
    if (!begin_draw(gpu, draw.layout, triangles * draw.instances))
        return;
    double work = triangles * gpu->triangle_work +
                  PLAIN_PIXEL * fmin(draw.cover, (double)gpu->area.width * gpu->area.height);
    if (draw.layout) {
        issue_in_strides(gpu, draw, work);
    } else { // its shader may read gl_InstanceID, which would start again in each part
        issue(draw);
        pace_spend(&gpu->pace, work * draw.instances);
    }
}

void gpu_fill(struct gpu *gpu)
{
    if (!begin_draw(gpu, NULL, 1))
        return;
    struct rectangle area = gpu->area;
    int rows = (int)fmin(BAND_ROWS * ceil(gpu->pace.stride / area.width / BAND_ROWS), area.height);
    if (rows < area.height)
        glEnable(GL_SCISSOR_TEST);
    for (int row = 0; row < area.height && !gpu_halted(gpu); row += rows) {
        int height = MIN(rows, area.height - row);
        glScissor(area.x, area.y + row, area.width, height);
        issue((struct draw){.count = 3, .instances = 1});
        pace_spend(&gpu->pace, (double)area.width * height);
    }
    glScissor(area.x, area.y, area.width, area.height);
}

void gpu_compute(struct gpu *gpu, unsigned groups_x, unsigned groups_y, GLbitfield barriers)
{
    if (!gpu->program || gpu_halted(gpu))
        return;
    glDispatchCompute(groups_x, groups_y, 1);
    glMemoryBarrier(barriers);
}
