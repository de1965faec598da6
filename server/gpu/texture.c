#include "gpu/texture.h"

#include <limits.h>
#include <string.h>
#include <sys/param.h>

static int level_count(const struct texture_desc *desc)
{
    int levels = 1;
    if (desc->filter >= FILTER_NEAREST_MIP)
        while ((desc->width | desc->height) >> levels)
            levels++;
    return levels;
}

static size_t texel_size(GLenum format)
{
    switch (format) {
    case GL_R8:
        return 1;
    case GL_RG8:
    case GL_R16F:
        return 2;
    case GL_RG32F:
    case GL_RGBA16F:
    case GL_DEPTH32F_STENCIL8:
        return 8;
    case GL_RGBA32F:
    case GL_RGBA32UI:
        return 16;
    default:
        return 4;
    }
}

static size_t size_of(const struct texture_desc *desc)
{
    size_t first =
        texel_size(desc->format) * (size_t)desc->width * (size_t)desc->height * (size_t)desc->depth;
    return level_count(desc) > 1 ? first + first / 3 : first;
}

// Textures and sampler objects take the same settings, each through its own function.
static void set_sampling(const struct gpu *gpu, PFNGLTEXTUREPARAMETERIPROC set, GLuint id,
                         const struct texture_desc *desc)
{
    static const GLint minifying[] = {GL_LINEAR, GL_NEAREST, GL_LINEAR_MIPMAP_NEAREST,
                                      GL_LINEAR_MIPMAP_LINEAR};
    GLint wrap_y = desc->wrap_y ? (GLint)desc->wrap_y : GL_CLAMP_TO_EDGE;
    set(id, GL_TEXTURE_MIN_FILTER, minifying[desc->filter]);
    set(id, GL_TEXTURE_MAG_FILTER, desc->filter == FILTER_NEAREST ? GL_NEAREST : GL_LINEAR);
    set(id, GL_TEXTURE_WRAP_S, desc->wrap_x ? (GLint)desc->wrap_x : GL_CLAMP_TO_EDGE);
    set(id, GL_TEXTURE_WRAP_T, wrap_y);
    set(id, GL_TEXTURE_WRAP_R, wrap_y);
    if (desc->filter == FILTER_TRILINEAR && gpu->anisotropy > 1)
        set(id, GL_TEXTURE_MAX_ANISOTROPY, gpu->anisotropy);
}

GLuint sampler_create(const struct gpu *gpu, enum texture_filter filter, GLenum wrap_x, GLenum wrap_y)
{
    GLuint id = 0;
    glCreateSamplers(1, &id);
    set_sampling(gpu, glSamplerParameteri, id,
                 &(struct texture_desc){.filter = filter, .wrap_x = wrap_x, .wrap_y = wrap_y});
    return id;
}

bool texture_ensure(struct gpu *gpu, struct texture *texture, struct texture_desc desc)
{
    desc.kind = desc.kind ? desc.kind : GL_TEXTURE_2D;
    desc.width = desc.width > 1 ? desc.width : 1;
    desc.height = desc.height > 1 ? desc.height : 1;
    desc.depth = desc.kind == GL_TEXTURE_CUBE_MAP ? 6 : desc.depth > 1 ? desc.depth : 1;
    if (texture->id && memcmp(&texture->desc, &desc, sizeof desc) == 0)
        return false;

    texture_finish(gpu, texture);
    texture->desc = desc;
    if (!budget_allows(&gpu->budget, size_of(&desc)))
        return true;
    glCreateTextures(desc.kind, 1, &texture->id);
    if (desc.kind == GL_TEXTURE_2D || desc.kind == GL_TEXTURE_CUBE_MAP)
        glTextureStorage2D(texture->id, level_count(&desc), desc.format, desc.width, desc.height);
    else
        glTextureStorage3D(texture->id, level_count(&desc), desc.format, desc.width, desc.height, desc.depth);
    if (budget_granted(&gpu->budget, size_of(&desc))) {
        gpu->budget.objects++;
        set_sampling(gpu, glTextureParameteri, texture->id, &desc);
    } else {
        glDeleteTextures(1, &texture->id);
        texture->id = 0;
    }
    return true;
}

void texture_finish(struct gpu *gpu, struct texture *texture)
{
    if (texture->id) {
        glDeleteTextures(1, &texture->id);
        gpu->budget.objects--;
        gpu->budget.bytes -= size_of(&texture->desc);
    }
    *texture = (struct texture){0};
}

static GLenum channels_of(GLenum format)
{
    switch (format) {
    case GL_R8:
    case GL_R16F:
    case GL_R32F:
        return GL_RED;
    case GL_RG8:
    case GL_RG16F:
    case GL_RG32F:
        return GL_RG;
    default:
        return GL_RGBA;
    }
}

static void upload_layers(const struct texture *texture, int level, int first, int count, GLenum channels,
                          GLenum type, const void *pixels)
{
    if (!texture->id)
        return;
    int width = MAX(texture->desc.width >> level, 1), height = MAX(texture->desc.height >> level, 1);
    if (texture->desc.kind == GL_TEXTURE_2D)
        glTextureSubImage2D(texture->id, level, 0, 0, width, height, channels, type, pixels);
    else
        glTextureSubImage3D(texture->id, level, 0, 0, first, width, height, count, channels, type, pixels);
}

void texture_upload(const struct texture *texture, int level, const void *pixels)
{
    GLenum format = texture->desc.format;
    bool bytes = format == GL_R8 || format == GL_RG8 || format == GL_RGBA8;
    upload_layers(texture, level, 0, texture->desc.depth, channels_of(format),
                  bytes ? GL_UNSIGNED_BYTE : GL_FLOAT, pixels);
}

void texture_upload_layer(const struct texture *texture, int level, int layer, GLenum channels, GLenum type,
                          const void *pixels)
{
    upload_layers(texture, level, layer, 1, channels, type, pixels);
}

void texture_make_grey(const struct texture *texture)
{
    if (texture->id)
        glTextureParameteriv(texture->id, GL_TEXTURE_SWIZZLE_RGBA,
                             (const GLint[]){GL_RED, GL_RED, GL_RED, GL_ONE});
}

void texture_make_mipmaps(const struct texture *texture)
{
    if (texture->id)
        glGenerateTextureMipmap(texture->id);
}

void texture_copy(const struct texture *from, int from_layer, const struct texture *to, int to_layer,
                  struct rectangle area)
{
    if (!from->id || !to->id)
        return;
    area = area.width ? area : (struct rectangle){0, 0, from->desc.width, from->desc.height};
    glCopyImageSubData(from->id, from->desc.kind, 0, area.x, area.y, from_layer, to->id, to->desc.kind, 0,
                       area.x, area.y, to_layer, area.width, area.height, 1);
}

void texture_zero(const struct texture *texture, struct rectangle area)
{
    if (texture->id)
        glClearTexSubImage(texture->id, 0, area.x, area.y, 0, area.width, area.height, 1, GL_RGBA_INTEGER,
                           GL_UNSIGNED_INT, NULL);
}

void texture_download(const struct texture *texture, struct rectangle area, void *pixels)
{
    GLenum format = texture->desc.format;
    bool depth = format == GL_DEPTH32F_STENCIL8, whole = format == GL_RGBA32UI;
    GLenum channels = depth ? GL_DEPTH_COMPONENT : whole ? GL_RGBA_INTEGER : GL_RGBA;
    GLenum type = depth                  ? GL_FLOAT
                  : whole                ? GL_UNSIGNED_INT
                  : format == GL_RGBA16F ? GL_HALF_FLOAT
                                         : GL_UNSIGNED_BYTE;
    glGetTextureSubImage(texture->id, 0, area.x, area.y, 0, area.width, area.height, 1, channels, type,
                         INT_MAX, pixels);
}
