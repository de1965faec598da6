#include "cli/proof.h"

#include <libyuv/convert_argb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/utsname.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/resource.h"
#include "base/timing.h"
#include "protocol/json_text.h"
#include "world/command.h"
#include "world/sky/drift.h"

enum { CARD_WIDTH = 320, CARD_HEIGHT = 180, WARMING_FRAMES = 2, MOST_FRAMES = 120 };

static const double TIMED_SECONDS = 1;

// As a stream's frame is, and then back to the colours that its viewer would see.
static void develop(struct proof *proof)
{
    int width = proof->negative.width, height = proof->negative.height;
    struct pixels *pixels = &proof->pixels;
    struct planes planes = pixels_make_planes(&proof->planes, width, height, PIXELS_YCC444);
    struct darkroom *darkroom = darkroom_create(darkroom_best());
    darkroom_develop(darkroom, &proof->negative, planes);
    darkroom_destroy(darkroom);
    void *data = reserve(pixels->data, &pixels->capacity, (size_t)width * (size_t)height * 4, 1);
    *pixels = (struct pixels){width, height, PIXELS_RGBX8, data, pixels->capacity};
    J444ToABGR(planes.of[0], width, planes.of[1], width, planes.of[2], width, data, 4 * width, width, height);
}

static bool draw(struct proof *proof, struct frame *frame, struct render_statistics *statistics,
                 struct problem *problem)
{
    struct negative *negative = &proof->negative;
    if (!renderer_submit(proof->renderer, frame, problem))
        return false;
    if (!renderer_collect(proof->renderer, true, &proof->pixels, negative, statistics))
        return !renderer_lost(proof->renderer, problem);
    if (negative->width)
        develop(proof);
    return true;
}

static double number_at(const json_t *spot, const char *key, size_t index)
{
    return json_number_value(json_array_get(json_object_get(spot, key), index));
}

static bool check_spot(const struct pixels *pixels, const json_t *spot, struct problem *problem)
{
    size_t x = (size_t)(number_at(spot, "at", 0) * pixels->width);
    size_t y = (size_t)(number_at(spot, "at", 1) * pixels->height);
    const unsigned char *seen = (const unsigned char *)pixels->data + 4 * (y * (size_t)pixels->width + x);
    int wanted[3];
    bool right = true;
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        wanted[i] = (int)number_at(spot, "color", i);
        right = right && abs(seen[i] - wanted[i]) <= json_integer_value(json_object_get(spot, "within"));
    }
    return right || problem_set(problem, 500, "the driver draws %s as #%02x%02x%02x, and not #%02x%02x%02x",
                                json_string_value(json_object_get(spot, "name")), seen[0], seen[1], seen[2],
                                wanted[0], wanted[1], wanted[2]);
}

bool proof_draw_card(struct proof *proof, struct problem *problem)
{
    struct bytes text = {0};
    resource_read(proof->catalog->dev_dir, "assets/check/card.json", &text);
    json_t *card = json_read(text, problem);
    free(text.data);
    struct frame frame = {
        .view = MAIN_VIEW, .width = CARD_WIDTH, .height = CARD_HEIGHT, .quality = proof->quality};
    bool right =
        card &&
        command_read_document(proof->catalog, json_object_get(card, "state"), &frame.state, problem) &&
        draw(proof, &frame, &proof->statistics, problem);
    const json_t *spots = json_object_get(card, "spots");
    for (size_t i = 0; right && i < json_array_size(spots); i++)
        right = check_spot(&proof->pixels, json_array_get(spots, i), problem);
    state_finish(&frame.state);
    json_decref(card);
    return right;
}

// Some passes run only in some frames.
static void add_passes(struct render_statistics *sum, const struct render_statistics *frame)
{
    for (int i = 0; i < frame->pass_count; i++) {
        int at = 0;
        while (at < sum->pass_count && strcmp(sum->passes[at].name, frame->passes[i].name) != 0)
            at++;
        if (at == RENDERER_MAX_PASSES)
            continue;
        sum->pass_count += at == sum->pass_count;
        sum->passes[at].name = frame->passes[i].name;
        sum->passes[at].milliseconds += frame->passes[i].milliseconds;
    }
    sum->draws = frame->draws;
    sum->triangles = frame->triangles;
    sum->gl_bytes = frame->gl_bytes;
}

static bool time_frames(struct proof *proof, struct frame *frame, struct problem *problem)
{
    proof->statistics = (struct render_statistics){0};
    double total = 0;
    for (int i = 0; proof->frames < MOST_FRAMES && total < TIMED_SECONDS; i++) {
        drift_tick(&frame->state);
        double start = timing_monotonic();
        struct render_statistics statistics;
        if (!draw(proof, frame, &statistics, problem))
            return false;
        double seconds = timing_monotonic() - start;
        if (i == 0)
            proof->first_seconds = seconds;
        if (i < WARMING_FRAMES)
            continue;
        add_passes(&proof->statistics, &statistics);
        total += seconds;
        proof->frame_seconds = total / ++proof->frames;
    }
    for (int i = 0; i < proof->statistics.pass_count; i++)
        proof->statistics.passes[i].milliseconds /= proof->frames;
    return true;
}

bool proof_time_scene(struct proof *proof, struct problem *problem)
{
    struct frame frame = {.view = MAIN_VIEW, .quality = proof->quality};
    if (!command_read_scene(proof->catalog, DEFAULT_SCENE, &frame.state, problem))
        return false;
    const struct view *view = collection_find(frame.state.views, MAIN_VIEW);
    frame.width = view->stream.width;
    frame.height = view->stream.height;
    bool drawn = time_frames(proof, &frame, problem);
    state_finish(&frame.state);
    return drawn;
}

void proof_print(const struct proof *proof, const struct gpu_device *device)
{
    struct utsname system;
    struct rusage usage;
    uname(&system);
    getrusage(RUSAGE_SELF, &usage);
    printf("\nfjord     %s on %s %s, %s, %d cores\n", FJORD_VERSION, system.sysname, system.release,
           system.machine, parallel_cores());
    printf("device    %s%s%s\ndriver    OpenGL %s\n", device->renderer, *device->node ? ", " : "",
           device->node, device->version);
    if (proof->frames == 0)
        return;
    const struct render_statistics *statistics = &proof->statistics;
    printf("scene     %s, %dx%d, %s: %u draws, %u triangles\n", DEFAULT_SCENE, proof->pixels.width,
           proof->pixels.height, field_find(&render_table, "quality")->choices[proof->quality],
           statistics->draws, statistics->triangles);
    printf("frame     %.1f ms with its readback, the mean of %d; the first took %.1f s\n",
           proof->frame_seconds * 1e3, proof->frames, proof->first_seconds);
    printf("memory    %.0f MB on the device; %.0f MB resident at most\n", (double)statistics->gl_bytes / 1e6,
           (double)usage.ru_maxrss * 1024 / 1e6);
    for (int i = 0; i < statistics->pass_count; i++)
        printf("%-9s %6.2f ms  %s\n", i == 0 ? "passes" : "", statistics->passes[i].milliseconds,
               statistics->passes[i].name);
}

void proof_finish(struct proof *proof)
{
    renderer_destroy(proof->renderer);
    negative_finish(&proof->negative);
    free(proof->planes.data);
    free(proof->pixels.data);
}
