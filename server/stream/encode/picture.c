#include "stream/encode/picture.h"

#include <spng.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <turbojpeg.h>

#include "base/memory.h"

enum {
    JFIF_HEADER_SIZE = 20, // the start-of-image marker and the APP0 segment
    SEGMENT_HEAD_SIZE = 4, // a marker and a length
    MOST_PIXEL_SIZE = 9,   // bytes that any format may reserve for one
    PNG_EFFORT = 3,        // of zlib's 9: several times faster than its default, and a little larger
};

static unsigned char *make_room(struct picture *picture, size_t size)
{
    picture->bytes.data = reserve(picture->bytes.data, &picture->capacity, size, 1);
    return (unsigned char *)picture->bytes.data;
}

// The JPEG lies one segment's length into `file`, so that only its header has to move.
static void insert_comment(unsigned char *file, const char *comment, size_t segment_size)
{
    memmove(file, file + segment_size, JFIF_HEADER_SIZE);
    size_t length = segment_size - 2; // which counts itself and not the marker
    const unsigned char head[SEGMENT_HEAD_SIZE] = {0xff, 0xfe, length >> 8, length & 0xff};
    memcpy(file + JFIF_HEADER_SIZE, head, sizeof head);
    memcpy(file + JFIF_HEADER_SIZE + sizeof head, comment, segment_size - sizeof head);
}

static int compress_planes(tjhandle encoder, const struct pixels *pixels, int chroma, int quality,
                           unsigned char *jpeg, unsigned long *size)
{
    struct planes planes = pixels_planes(pixels);
    int strides[3];
    for (int i = 0; i < 3; i++)
        strides[i] = pixels_plane_side(pixels, i, pixels->width);
    return tjCompressFromYUVPlanes(encoder, (const unsigned char **)planes.of, pixels->width, strides,
                                   pixels->height, chroma, &jpeg, size, quality, TJFLAG_NOREALLOC);
}

static bool encode_jpeg(const struct pixels *pixels, const struct picture_desc *desc, struct picture *picture,
                        struct problem *problem)
{
    bool planar = pixels_are_planar(pixels);
    bool halved = planar ? pixels->format == PIXELS_YCC420 : desc->jpeg_quality < FULL_CHROMA_QUALITY;
    int chroma = halved ? TJSAMP_420 : TJSAMP_444;
    size_t segment_size = desc->comment ? SEGMENT_HEAD_SIZE + strlen(desc->comment) : 0;
    unsigned long size = tjBufSize(pixels->width, pixels->height, chroma);
    unsigned char *file = make_room(picture, segment_size + size);
    unsigned char *jpeg = file + segment_size;

    tjhandle encoder = tjInitCompress();
    bool encoded =
        encoder && (planar ? compress_planes(encoder, pixels, chroma, desc->jpeg_quality, jpeg, &size)
                           : tjCompress2(encoder, pixels->data, pixels->width, 0, pixels->height, TJPF_RGBX,
                                         &jpeg, &size, chroma, desc->jpeg_quality, TJFLAG_NOREALLOC)) == 0;
    if (!encoded)
        problem_set(problem, 500, "cannot encode a JPEG: %s", tjGetErrorStr2(encoder));
    tjDestroy(encoder);
    if (encoded && desc->comment)
        insert_comment(file, desc->comment, segment_size);
    picture->bytes.size = encoded ? segment_size + size : 0;
    return encoded;
}

static int append_png_bytes(spng_ctx *encoder, void *context, void *data, size_t size)
{
    (void)encoder;
    struct picture *picture = context;
    memcpy(make_room(picture, picture->bytes.size + size) + picture->bytes.size, data, size);
    picture->bytes.size += size;
    return 0;
}

// Returns SPNG_EOI when all are written, and 0 if it was stopped.
static int write_png_rows(spng_ctx *encoder, const struct pixels *pixels, struct checkpoint checkpoint)
{
    size_t width = pixels->width;
    unsigned char *rgb = allocate(width, 3);
    int result = 0;
    for (size_t y = 0; result == 0 && checkpoint_pass(checkpoint); y++) {
        if (pixels->format == PIXELS_UINT16) {
            result = spng_encode_row(encoder, (const uint16_t *)pixels->data + y * width, width * 2);
            continue;
        }
        const unsigned char *rgbx = (const unsigned char *)pixels->data + y * width * 4;
        for (size_t x = 0; x < width; x++)
            memcpy(rgb + x * 3, rgbx + x * 4, 3);
        result = spng_encode_row(encoder, rgb, width * 3);
    }
    free(rgb);
    return result;
}

static bool encode_png(const struct pixels *pixels, struct checkpoint checkpoint, struct picture *picture,
                       struct problem *problem)
{
    bool grey = pixels->format == PIXELS_UINT16;
    struct spng_ihdr header = {
        .width = pixels->width,
        .height = pixels->height,
        .bit_depth = grey ? 16 : 8,
        .color_type = grey ? SPNG_COLOR_TYPE_GRAYSCALE : SPNG_COLOR_TYPE_TRUECOLOR,
    };
    picture->bytes.size = 0;
    spng_ctx *encoder = spng_ctx_new(SPNG_CTX_ENCODER);
    spng_set_png_stream(encoder, append_png_bytes, picture);
    spng_set_option(encoder, SPNG_IMG_COMPRESSION_LEVEL, PNG_EFFORT);
    if (pixels->format != PIXELS_RGBX8) // labels lie in patches, so trying the other filters is time lost
        spng_set_option(encoder, SPNG_FILTER_CHOICE, SPNG_FILTER_CHOICE_UP);
    spng_set_ihdr(encoder, &header);
    int result =
        spng_encode_image(encoder, NULL, 0, SPNG_FMT_PNG, SPNG_ENCODE_PROGRESSIVE | SPNG_ENCODE_FINALIZE);
    if (result == 0)
        result = write_png_rows(encoder, pixels, checkpoint);
    spng_ctx_free(encoder);
    if (result == 0)
        return problem_set(problem, 503, "the picture was cancelled");
    return result == SPNG_EOI || problem_set(problem, 500, "cannot encode a PNG: %s", spng_strerror(result));
}

// The scale's sign gives the byte order, and rows run from the bottom up.
static void encode_pfm(const struct pixels *pixels, struct picture *picture)
{
    char header[64];
    size_t header_size = snprintf(header, sizeof header, "Pf\n%d %d\n%s\n", pixels->width, pixels->height,
                                  __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "-1.0" : "1.0");
    size_t row_size = pixels->width * sizeof(float);
    picture->bytes.size = header_size + row_size * pixels->height;
    unsigned char *at = mempcpy(make_room(picture, picture->bytes.size), header, header_size);
    for (size_t y = pixels->height; y-- > 0;)
        at = mempcpy(at, (const char *)pixels->data + y * row_size, row_size);
}

static void encode_flo(const struct pixels *pixels, struct picture *picture)
{
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the format is");
    const struct {
        char magic[4];
        int32_t width, height;
    } header = {{'P', 'I', 'E', 'H'}, pixels->width, pixels->height};
    size_t size = (size_t)pixels->width * (size_t)pixels->height * pixel_size(PIXELS_FLOW);
    picture->bytes.size = sizeof header + size;
    memcpy(mempcpy(make_room(picture, picture->bytes.size), &header, sizeof header), pixels->data, size);
}

static bool can_hold(enum picture_format format, enum pixel_format pixels)
{
    return pixels >= PIXELS_YCC444    ? format == PICTURE_JPEG
           : pixels == PIXELS_FLOAT32 ? format == PICTURE_PFM
           : pixels == PIXELS_FLOW
               ? format == PICTURE_FLO
               : format == PICTURE_PNG || (format == PICTURE_JPEG && pixels == PIXELS_RGBX8);
}

bool picture_encode(const struct pixels *pixels, const struct picture_desc *desc, struct picture *picture,
                    struct problem *problem)
{
    size_t most = (size_t)pixels->width * (size_t)pixels->height * MOST_PIXEL_SIZE;
    if (picture->capacity == 0 && !memory_has_room(most))
        return problem_set(problem, 503, "there is not enough memory to encode a picture of %d by %d",
                           pixels->width, pixels->height);
    if (!can_hold(desc->format, pixels->format))
        return problem_set(problem, 500, "%s cannot hold these pixels", picture_media_type(desc->format));
    if (desc->format == PICTURE_JPEG)
        return encode_jpeg(pixels, desc, picture, problem);
    if (desc->format == PICTURE_PNG)
        return encode_png(pixels, desc->checkpoint, picture, problem);
    if (desc->format == PICTURE_PFM)
        encode_pfm(pixels, picture);
    else
        encode_flo(pixels, picture);
    return true;
}

const char *picture_media_type(enum picture_format format)
{
    static const char *const types[] = {
        [PICTURE_JPEG] = "image/jpeg",
        [PICTURE_PNG] = "image/png",
        [PICTURE_PFM] = "image/x-portable-floatmap",
        [PICTURE_FLO] = "application/octet-stream",
    };
    return types[format];
}
