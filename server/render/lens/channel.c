// Reads depth, normals or tags out of the surfaces, in place of a picture.
#include "render/lens/lens.h"

static bool run(struct job *job, void *memory)
{
    static const GLenum formats[] = {
        [CHANNEL_DEPTH] = GL_R32F, [CHANNEL_NORMAL] = GL_RGBA8, [CHANNEL_TAG] = GL_R16UI};
    gpu_option(job->gpu, "CHANNEL", (int)job->frame->channel - CHANNEL_DEPTH);
    lens_begin(job, memory, formats[job->frame->channel], "lens/channel.prog");
    gpu_fill(job->gpu);
    return true;
}

const struct pass channel_pass = {"channel", sizeof(struct texture), .per_view = true, run,
                                  pass_finish_texture};
