// Prints how many frames a second libjpeg-turbo alone encodes on all cores: bare-jpeg RGBX_FILE WIDTH COUNT.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <turbojpeg.h>

#include "base/file.h"
#include "base/parallel.h"
#include "base/timing.h"

enum { QUALITY = 80, FRAMES_PER_BATCH = 10 };

struct source {
    struct bytes pixels;
    int width, height;
};

static void encode_batch(void *context, int index)
{
    (void)index;
    const struct source *source = context;
    tjhandle encoder = tjInitCompress();
    unsigned char *jpeg = tjAlloc((int)tjBufSize(source->width, source->height, TJSAMP_420));
    for (int i = 0; i < FRAMES_PER_BATCH; i++)
        if (tjCompress2(encoder, (unsigned char *)source->pixels.data, source->width, 0, source->height,
                        TJPF_RGBX, &jpeg, &(unsigned long){0}, TJSAMP_420, QUALITY, TJFLAG_NOREALLOC) != 0)
            abort();
    tjFree(jpeg);
    tjDestroy(encoder);
}

int main(int argc, char **argv)
{
    struct source source = {0};
    struct problem problem = {.detail = "usage: bare-jpeg RGBX_FILE WIDTH COUNT"};
    if (argc != 4 || !file_read(argv[1], SIZE_MAX, &source.pixels, &problem)) {
        fprintf(stderr, "%s\n", problem.detail);
        return EXIT_FAILURE;
    }
    source.width = atoi(argv[2]);
    source.height = (int)(source.pixels.size / 4 / source.width);
    int batches = atoi(argv[3]) / FRAMES_PER_BATCH;
    double start = timing_monotonic();
    parallel_for(batches, encode_batch, &source);
    printf("%f\n", batches * FRAMES_PER_BATCH / (timing_monotonic() - start));
    free(source.pixels.data);
    return EXIT_SUCCESS;
}
