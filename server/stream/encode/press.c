#include "stream/encode/press.h"

#include <libyuv/scale.h>
#include <libyuv/scale_argb.h>
#include <stdlib.h>

#include "base/memory.h"
#include "stream/encode/picture.h"
#include "stream/pulse.h"
#include "video/unit.h"

enum { ROOM = 5 }; // encodings under way: one more than libuv's pool has threads

struct job {
    struct press *press;
    bool busy;
    uv_work_t work;
    struct pulse pulse;
    struct encoding encoding;
    struct pixels scaled;
    struct picture picture;
};

struct press {
    uv_loop_t *loop;
    void (*done)(void *context, struct encoding *encoding); // NULL once it is destroyed
    void *context;
    ARRAY(struct print *) prints;
    ARRAY(struct job *) jobs;
    int busy;
};

// On libuv's pool

static void scale_planes(const struct pixels *full, struct pixels *scaled, int width, int height)
{
    struct planes from = pixels_planes(full), to = pixels_make_planes(scaled, width, height, PIXELS_YCC420);
    for (int i = 0; i < 3; i++) {
        int columns = pixels_plane_side(full, i, full->width), fewer = pixels_plane_side(scaled, i, width);
        ScalePlane(from.of[i], columns, columns, pixels_plane_side(full, i, full->height), to.of[i], fewer,
                   fewer, pixels_plane_side(scaled, i, height), kFilterBox);
    }
}

static const struct pixels *sized_pixels(struct job *job)
{
    const struct pixels *full = &job->encoding.print->pixels;
    struct pixels *scaled = &job->scaled;
    bool too_colourful = full->format == PIXELS_YCC444 && job->encoding.jpeg_quality < FULL_CHROMA_QUALITY;
    if (full->width == job->encoding.width && full->height == job->encoding.height && !too_colourful)
        return full;
    if (pixels_are_planar(full)) {
        scale_planes(full, scaled, job->encoding.width, job->encoding.height);
        return scaled;
    }
    scaled->format = PIXELS_RGBX8;
    scaled->width = job->encoding.width;
    scaled->height = job->encoding.height;
    scaled->data =
        reserve(scaled->data, &scaled->capacity, (size_t)scaled->width * (size_t)scaled->height * 4, 1);
    ARGBScale(full->data, full->width * 4, full->width, full->height, scaled->data, scaled->width * 4,
              scaled->width, scaled->height, kFilterBox);
    return scaled;
}

static bool encode_jpeg(struct job *job, const struct pixels *pixels, struct shot *shot)
{
    struct encoding *encoding = &job->encoding;
    struct picture_desc desc = {PICTURE_JPEG, encoding->jpeg_quality, encoding->print->comment};
    shot->keyframe = true;
    return picture_encode(pixels, &desc, &job->picture, &encoding->problem);
}

static bool encode_h264(struct job *job, const struct pixels *pixels, struct shot *shot)
{
    struct encoding *encoding = &job->encoding;
    if (!encoding->encoder)
        encoding->encoder =
            video_open_encoder(encoding->video, pixels->width, pixels->height, 0, &encoding->problem);
    bool planar = pixels_are_planar(pixels);
    encoding->frame.rgbx = planar ? NULL : pixels->data;
    encoding->frame.stride = (size_t)pixels->width * (planar ? 1 : 4);
    for (int i = 0; planar && i < 3; i++)
        encoding->frame.planes[i] = pixels_planes(pixels).of[i];
    struct video_unit unit;
    if (!encoding->encoder ||
        !encoding->video->module->encode(encoding->encoder, &encoding->frame, &unit, &encoding->problem))
        return false;
    struct bytes *out = &job->picture.bytes;
    const char *json = encoding->print->comment;
    out->data = reserve(out->data, &job->picture.capacity, unit_annotated_size(unit.bytes, json), 1);
    out->size = unit_annotate(unit.bytes, json, out->data);
    shot->keyframe = unit.keyframe;
    shot->width = video_side(shot->width);
    shot->height = video_side(shot->height);
    return true;
}

static void encode(uv_work_t *work)
{
    struct job *job = work->data;
    struct encoding *encoding = &job->encoding;
    double start = timing_monotonic();
    pulse_beat(&job->pulse);
    struct shot shot = {.stamp = encoding->stamp, .width = encoding->width, .height = encoding->height};
    if ((encoding->jpeg_quality ? encode_jpeg : encode_h264)(job, sized_pixels(job), &shot)) {
        shot.bytes = job->picture.bytes;
        encoding->shot = shot_create(shot);
    }
    pulse_rest(&job->pulse);
    encoding->seconds = timing_monotonic() - start;
}

// On the loop

static void free_when_quiet(struct press *press)
{
    if (press->busy > 0)
        return;
    for (size_t i = 0; i < press->prints.count; i++) {
        free(press->prints.items[i]->pixels.data);
        free(press->prints.items[i]->comment);
        free(press->prints.items[i]);
    }
    for (size_t i = 0; i < press->jobs.count; i++) {
        free(press->jobs.items[i]->scaled.data);
        free(press->jobs.items[i]->picture.bytes.data);
        free(press->jobs.items[i]);
    }
    free((void *)press->prints.items);
    free((void *)press->jobs.items);
    free(press);
}

static void on_encoded(uv_work_t *work, int status)
{
    (void)status;
    struct job *job = work->data;
    struct press *press = job->press;
    struct encoding encoding = job->encoding;
    job->busy = false;
    press->busy--;
    print_release(encoding.print);
    encoding.print = NULL;
    if (press->done) {
        press->done(press->context, &encoding);
    } else {
        if (encoding.encoder)
            encoding.video->module->close_encoder(encoding.encoder);
        free_when_quiet(press);
    }
    shot_release(encoding.shot);
}

struct press *press_create(uv_loop_t *loop, void (*done)(void *context, struct encoding *encoding),
                           void *context)
{
    return duplicate(&(struct press){loop, done, context}, 1, sizeof(struct press));
}

void press_destroy(struct press *press)
{
    press->done = NULL;
    free_when_quiet(press);
}

// This and the next take the first that is free, so that the few that are needed are the only ones to grow.
struct print *press_blank_print(struct press *press)
{
    size_t at = 0;
    while (at < press->prints.count && press->prints.items[at]->references > 0)
        at++;
    if (at == press->prints.count)
        ARRAY_PUSH(&press->prints, allocate(1, sizeof(struct print)));
    struct print *print = press->prints.items[at];
    free(print->comment);
    *print = (struct print){.references = 1, .pixels = print->pixels};
    return print;
}

void press_submit(struct press *press, const struct encoding *encoding)
{
    size_t at = 0;
    while (at < press->jobs.count && press->jobs.items[at]->busy)
        at++;
    if (at == press->jobs.count)
        ARRAY_PUSH(&press->jobs, allocate(1, sizeof(struct job)));
    struct job *job = press->jobs.items[at];
    job->press = press;
    job->busy = true;
    job->work.data = job;
    job->encoding = *encoding;
    print_retain(encoding->print);
    press->busy++;
    uv_queue_work(press->loop, &job->work, encode, on_encoded);
}

bool press_has_room(const struct press *press)
{
    return press->busy < ROOM;
}

bool press_healthy(const struct press *press)
{
    for (size_t i = 0; i < press->jobs.count; i++)
        if (!pulse_alive(&press->jobs.items[i]->pulse))
            return false;
    return true;
}
