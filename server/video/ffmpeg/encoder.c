#include "video/ffmpeg/encoder.h"

#include <libavcodec/avcodec.h>
#include <libavutil/hwcontext.h>
#include <libyuv/convert.h>
#include <libyuv/convert_from_argb.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "video/ffmpeg/common.h"

enum {
    // Encoders budget for each frame by a fixed rate. Limits are given by the frame, so any rate will do.
    STREAM_FPS = 30,
    STREAM_GOP = 30000, // frames: a stream's keyframes are asked for
    FILM_GOP_SECONDS = 2,
    SURFACES = 4,
    REOPENING_FRAMES = 15, // at least, between two changes of limit that each cost a keyframe
};

// For each pixel of a frame. Streams of x264 need a limit from the start, or they cannot be given one later.
static const double MOST_BYTES = 0.07, MOST_BURST = 0.6;

struct kind {
    const char *codec;
    const char *stream_options, *film_options;
    enum AVPixelFormat format;
    double tolerance; // how far, as a ratio, a limit may move before the encoder is told
};

// Only x264 takes a new limit in its stride. Its streams get finer motion and more frames to lean on than
// their preset has, since edges crawl and flakes hide things for a frame: that saves a fifth of the bytes.
static const struct kind KINDS[VIDEO_KINDS] = {
    [VIDEO_NVENC] = {"h264_nvenc",
                     "preset=p4:tune=ull:profile=high:rc=vbr:cq=25:zerolatency=1:delay=0:forced-idr=1",
                     "preset=p6:tune=ll:profile=high:rc=vbr:cq=19:zerolatency=1:delay=0:forced-idr=1",
                     AV_PIX_FMT_YUV420P, 1.3},
    [VIDEO_VAAPI] = {"h264_vaapi", "profile=high:rc_mode=VBR:async_depth=1",
                     "profile=high:rc_mode=CQP:qp=19:async_depth=1", AV_PIX_FMT_NV12, 1.3},
    [VIDEO_X264] = {"libx264",
                    "preset=superfast:tune=zerolatency:crf=26:forced-idr=1:sc_threshold=0:"
                    "x264-params='subme=2:ref=3:weightp=0:deblock=1,1:aq-strength=1.2'",
                    "preset=medium:tune=zerolatency:crf=17:forced-idr=1", AV_PIX_FMT_YUV420P, 1.05},
};

struct video_encoder {
    struct video_encoder_desc desc;
    const struct kind *kind;
    AVBufferRef *surfaces; // VA-API's
    AVCodecContext *context;
    AVFrame *picture, *surface;
    AVPacket *packet;
    int64_t frames, opened_at;
    double mean_bytes;
};

static bool open_surfaces(struct video_encoder *encoder, struct problem *problem)
{
    AVBufferRef *device = NULL;
    if (!ffmpeg_check(av_hwdevice_ctx_create(&device, AV_HWDEVICE_TYPE_VAAPI, encoder->desc.node, NULL, 0),
                      "open a VA-API device", problem))
        return false;
    encoder->surfaces = av_hwframe_ctx_alloc(device);
    av_buffer_unref(&device);
    if (!encoder->surfaces)
        abort(); // out of memory
    AVHWFramesContext *pool = (AVHWFramesContext *)encoder->surfaces->data;
    pool->format = AV_PIX_FMT_VAAPI;
    pool->sw_format = encoder->kind->format;
    pool->width = encoder->desc.width;
    pool->height = encoder->desc.height;
    pool->initial_pool_size = SURFACES;
    return ffmpeg_check(av_hwframe_ctx_init(encoder->surfaces), "make VA-API's surfaces", problem);
}

// The frame with its limits filled in.
static struct video_frame bounded(const struct video_encoder *encoder, struct video_frame frame)
{
    double pixels = fmax((double)encoder->desc.width * encoder->desc.height, 640 * 360);
    frame.mean_bytes = fmin(frame.mean_bytes > 0 ? frame.mean_bytes : INFINITY, MOST_BYTES * pixels);
    frame.burst_bytes = fmin(frame.burst_bytes > 0 ? frame.burst_bytes : INFINITY, MOST_BURST * pixels);
    return frame;
}

static void set_limits(struct video_encoder *encoder, struct video_frame frame)
{
    AVCodecContext *context = encoder->context;
    encoder->mean_bytes = frame.mean_bytes;
    context->rc_max_rate = llround(fmax(8 * frame.mean_bytes * STREAM_FPS, 1000));
    context->rc_buffer_size = (int)fmax(8 * fmax(frame.burst_bytes, frame.mean_bytes), 1000);
    if (encoder->desc.kind == VIDEO_VAAPI) // which few drivers let hold a quality under a limit
        context->bit_rate = context->rc_max_rate * 3 / 4;
}

static bool open_context(struct video_encoder *encoder, struct video_frame limits, struct problem *problem)
{
    const struct video_encoder_desc *desc = &encoder->desc;
    const AVCodec *codec = avcodec_find_encoder_by_name(encoder->kind->codec);
    if (!codec)
        return problem_set(problem, 500, "this FFmpeg was built without %s", encoder->kind->codec);
    avcodec_free_context(&encoder->context);
    AVCodecContext *context = encoder->context = avcodec_alloc_context3(codec);
    if (!context)
        abort(); // out of memory
    bool film = desc->film_fps > 0;
    context->width = desc->width;
    context->height = desc->height;
    context->pix_fmt = encoder->surfaces ? AV_PIX_FMT_VAAPI : encoder->kind->format;
    context->hw_frames_ctx = encoder->surfaces ? av_buffer_ref(encoder->surfaces) : NULL;
    context->framerate = av_d2q(film ? desc->film_fps : STREAM_FPS, 1 << 16);
    context->time_base = av_inv_q(context->framerate);
    context->gop_size = film ? (int)ceil(FILM_GOP_SECONDS * desc->film_fps) : STREAM_GOP;
    context->max_b_frames = 0;
    context->bit_rate = 0;
    context->thread_count = desc->threads;
    context->thread_type = FF_THREAD_SLICE;
    context->color_primaries = VIDEO_PRIMARIES;
    context->color_trc = VIDEO_TRANSFER;
    context->colorspace = VIDEO_MATRIX;
    context->color_range = VIDEO_RANGE;
    if (!film)
        set_limits(encoder, bounded(encoder, limits));
    encoder->opened_at = encoder->frames;

    AVDictionary *options = NULL;
    av_dict_parse_string(&options, film ? encoder->kind->film_options : encoder->kind->stream_options, "=",
                         ":", 0);
    int result = avcodec_open2(context, codec, &options);
    av_dict_free(&options);
    return result >= 0 ||
           problem_set(problem, 500, "cannot open %s: %s", encoder->kind->codec, av_err2str(result));
}

struct video_encoder *encoder_open(const struct video_encoder_desc *desc, struct problem *problem)
{
    struct video_encoder *encoder = allocate(1, sizeof *encoder);
    *encoder = (struct video_encoder){*desc, &KINDS[desc->kind], .picture = av_frame_alloc(),
                                      .surface = av_frame_alloc(), .packet = av_packet_alloc()};
    if (!encoder->picture || !encoder->surface || !encoder->packet)
        abort(); // out of memory
    encoder->picture->format = encoder->kind->format;
    encoder->picture->width = desc->width;
    encoder->picture->height = desc->height;
    if (ffmpeg_check(av_frame_get_buffer(encoder->picture, 0), "make room for a frame", problem) &&
        (desc->kind != VIDEO_VAAPI || open_surfaces(encoder, problem)) &&
        open_context(encoder, (struct video_frame){0}, problem))
        return encoder;
    encoder_close(encoder);
    return NULL;
}

static bool follow_limits(struct video_encoder *encoder, struct video_frame frame, struct problem *problem)
{
    frame = bounded(encoder, frame);
    double change = frame.mean_bytes / encoder->mean_bytes;
    if (encoder->desc.film_fps > 0 || fmax(change, 1 / change) < encoder->kind->tolerance)
        return true;
    if (encoder->desc.kind == VIDEO_X264) {
        set_limits(encoder, frame);
        return true;
    }
    bool due = frame.keyframe || encoder->frames - encoder->opened_at >= REOPENING_FRAMES;
    return !due || open_context(encoder, frame, problem);
}

// From JPEG's full range to video's, whose black is 16 and whose white is 235. `step` is between the results.
static inline void narrow_row(const uint8_t *restrict from, uint8_t *restrict to, int count, int step,
                              bool luma)
{
    const uint16_t gain = luma ? 220 : 225, bias = luma ? 4210 : 4096; // in 256ths
    for (int x = 0; x < count; x++)
        to[(ptrdiff_t)x * step] = (uint8_t)((uint16_t)(from[x] * gain + bias) >> 8);
}

static void narrow_planes(const struct video_frame *frame, AVFrame *picture)
{
    for (ptrdiff_t y = 0; y < picture->height; y++)
        narrow_row(frame->planes[0] + (size_t)y * frame->stride, picture->data[0] + y * picture->linesize[0],
                   picture->width, 1, true);
    for (int plane = 1; plane < 3; plane++)
        for (ptrdiff_t y = 0; y < picture->height / 2; y++) {
            const uint8_t *from = frame->planes[plane] + (size_t)y * ((frame->stride + 1) / 2);
            if (picture->format == AV_PIX_FMT_NV12)
                narrow_row(from, picture->data[1] + y * picture->linesize[1] + plane - 1, picture->width / 2,
                           2, false);
            else
                narrow_row(from, picture->data[plane] + y * picture->linesize[plane], picture->width / 2, 1,
                           false);
        }
}

// libyuv names a pixel as a little-endian word.
static void convert(const struct video_frame *frame, AVFrame *picture)
{
    uint8_t **planes = picture->data;
    const int *strides = picture->linesize;
    if (!frame->rgbx)
        narrow_planes(frame, picture);
    else if (picture->format == AV_PIX_FMT_NV12)
        ABGRToNV12(frame->rgbx, (int)frame->stride, planes[0], strides[0], planes[1], strides[1],
                   picture->width, picture->height);
    else
        ABGRToI420(frame->rgbx, (int)frame->stride, planes[0], strides[0], planes[1], strides[1], planes[2],
                   strides[2], picture->width, picture->height);
}

static bool send_frame(struct video_encoder *encoder, const struct video_frame *frame,
                       struct problem *problem)
{
    AVFrame *sent = encoder->picture;
    if (!ffmpeg_check(av_frame_make_writable(sent), "make room for a frame", problem))
        return false;
    convert(frame, sent);
    if (encoder->surfaces) {
        sent = encoder->surface;
        av_frame_unref(sent);
        if (!ffmpeg_check(av_hwframe_get_buffer(encoder->surfaces, sent, 0), "get a surface", problem) ||
            !ffmpeg_check(av_hwframe_transfer_data(sent, encoder->picture, 0), "upload a frame", problem))
            return false;
    }
    sent->pts = encoder->frames++;
    sent->pict_type = frame->keyframe ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_NONE;
    return ffmpeg_check(avcodec_send_frame(encoder->context, sent), "encode a frame", problem);
}

bool encoder_encode(struct video_encoder *encoder, const struct video_frame *frame, struct video_unit *unit,
                    struct problem *problem)
{
    AVPacket *packet = encoder->packet;
    if (!follow_limits(encoder, *frame, problem) || !send_frame(encoder, frame, problem) ||
        !ffmpeg_check(avcodec_receive_packet(encoder->context, packet), "get a frame back at once", problem))
        return false;
    *unit =
        (struct video_unit){{(char *)packet->data, (size_t)packet->size}, packet->flags & AV_PKT_FLAG_KEY};
    return true;
}

void encoder_close(struct video_encoder *encoder)
{
    if (!encoder)
        return;
    avcodec_free_context(&encoder->context);
    av_frame_free(&encoder->picture);
    av_frame_free(&encoder->surface);
    av_packet_free(&encoder->packet);
    av_buffer_unref(&encoder->surfaces);
    free(encoder);
}
