#include "darkroom/darkroom.h"

#include <string.h>

#include "darkroom/bench.h"

struct history {
    struct layer newer, older, stretch;
};

struct darkroom {
    void (*develop)(const struct bench *bench);
    struct layer rings, glow, glow_stretch, chroma;
    struct history luma, color;
    struct layer traces[2]; // the newer first
};

bool darkroom_can(enum darkroom_kind kind)
{
#ifdef __x86_64__
    if (kind == DARKROOM_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (kind == DARKROOM_AVX512)
        return __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512vl");
#endif
    return kind == DARKROOM_PORTABLE;
}

enum darkroom_kind darkroom_best(void)
{
    enum darkroom_kind kind = DARKROOM_KINDS - 1;
    while (!darkroom_can(kind))
        kind--;
    return kind;
}

struct darkroom *darkroom_create(enum darkroom_kind kind)
{
    static void (*const loops[DARKROOM_KINDS])(const struct bench *) = {
        develop_portable,
#ifdef __x86_64__
        develop_avx2,
        develop_avx512,
#endif
    };
    return duplicate(&(struct darkroom){loops[kind]}, 1, sizeof(struct darkroom));
}

static void forget(struct darkroom *darkroom)
{
    struct history *histories[] = {&darkroom->luma, &darkroom->color};
    for (int i = 0; i < 2; i++) {
        free(histories[i]->newer.data);
        free(histories[i]->older.data);
        free(histories[i]->stretch.data);
        free(darkroom->traces[i].data);
        *histories[i] = (struct history){0};
        darkroom->traces[i] = (struct layer){0};
    }
}

void darkroom_destroy(struct darkroom *darkroom)
{
    if (!darkroom)
        return;
    forget(darkroom);
    free(darkroom->rings.data);
    free(darkroom->glow.data);
    free(darkroom->glow_stretch.data);
    free(darkroom->chroma.data);
    free(darkroom);
}

static int padded(int width)
{
    return (width + WIDEST_LANES - 1) / WIDEST_LANES * WIDEST_LANES + 2 * MARGIN;
}

// `shift` is how far the samples are from their pixels' centres.
static struct stretch make_stretch(struct layer *layer, int width, int samples, float shift)
{
    float *memory = layer_resize(layer, 0, 0, padded(width), 3, sizeof(float));
    struct stretch stretch = {(int32_t *)memory, (int32_t *)memory + padded(width),
                              memory + 2 * (size_t)padded(width)};
    for (int x = 0; x < padded(width) - 2 * MARGIN; x++) {
        float place =
            ((float)(x < width ? x : width - 1) + 0.5F) * (float)samples / (float)width - 0.5F - shift;
        stretch.left[x] = (int32_t)floorf(place);
        stretch.share[x] = place - floorf(place);
        stretch.nearest[x] = stretch.left[x] + (stretch.share[x] > 0.5F);
    }
    return stretch;
}

static float from_half(uint16_t half)
{
    union {
        uint32_t bits;
        float number;
    } value = {((uint32_t)half << 13) + (112U << 23)};
    return half < 0x400 || half >= 0x7c00 ? 0 : value.number;
}

// Leaves the bench without any if it is all dark.
static void spread_glow(struct darkroom *darkroom, struct bench *bench)
{
    const struct layer *glow = &bench->negative->glow;
    bench->glow_stride = (size_t)padded(glow->width);
    float *planes =
        layer_resize(&darkroom->glow, 0, 0, (int)bench->glow_stride, 3 * glow->height, sizeof(float));
    bool any = false;
    for (int line = 0; line < 3 * glow->height; line++) {
        const uint16_t *halves = (const uint16_t *)glow->data +
                                 (size_t)(line % glow->height * glow->width) * 4 + line / glow->height;
        float *row = planes + (size_t)line * bench->glow_stride + MARGIN;
        for (size_t x = 0; x < (size_t)glow->width; x++) {
            row[x] = bench->negative->glow_share * from_half(halves[4 * x]);
            any |= row[x] > 0;
        }
        row[-1] = row[0];
        row[glow->width] = row[glow->width - 1];
    }
    bench->glow_planes = any ? planes : NULL;
}

static struct traces traces_in(const struct layer *layer)
{
    return (struct traces){layer->data, (float *)layer->data + (size_t)layer->width * (size_t)layer->height +
                                            WIDEST_LANES};
}

static struct gathering turn_history(struct history *history, const struct negative *negative, int shrinking,
                                     int planes, bool follows)
{
    int width = (negative->width + shrinking - 1) / shrinking,
        height = (negative->height + shrinking - 1) / shrinking;
    struct gathering gathering = {width, height, (size_t)padded(width)};
    gathering.samples =
        make_stretch(&history->stretch, width, negative->light.width, negative->lineage.jitter.x);
    struct layer past = history->newer;
    history->newer = history->older;
    history->older = past;
    if (follows && past.width == padded(width) && past.height == height)
        gathering.past = (const int16_t *)past.data + MARGIN;
    gathering.next =
        layer_resize(&history->newer, 0, 0, padded(width), height, (size_t)planes * sizeof(int16_t));
    gathering.next += MARGIN;
    return gathering;
}

static void prepare_gathering(struct darkroom *darkroom, struct bench *bench)
{
    const struct negative *negative = bench->negative;
    struct layer past = darkroom->traces[0];
    darkroom->traces[0] = darkroom->traces[1];
    darkroom->traces[1] = past;
    bool follows = negative->lineage.follows && past.width > 0;
    if (follows) {
        bench->past_traces = traces_in(&past);
        bench->past_width = past.width;
        bench->past_height = past.height;
    }
    layer_resize(&darkroom->traces[0], 0, 0, negative->light.width, negative->light.height,
                 2 * sizeof(float));
    bench->next_traces = traces_in(&darkroom->traces[0]);
    bool halved = bench->planes.halved && negative->light.width <= (negative->width + 1) / 2 &&
                  negative->light.height <= (negative->height + 1) / 2;
    bench->luma = turn_history(&darkroom->luma, negative, 1, 2, follows);
    bench->color = turn_history(&darkroom->color, negative, halved ? 2 : 1, 3, follows);
}

void darkroom_develop(struct darkroom *darkroom, const struct negative *negative, struct planes planes)
{
    int stride = padded(negative->width);
    struct bench bench = {negative, planes, (size_t)stride};
    bench.rings = layer_resize(&darkroom->rings, 0, 0, stride, RINGS * RING_ROWS, sizeof(float));
    bench.chroma = layer_resize(&darkroom->chroma, 0, 0, stride, 2 * CHROMA_ROWS, 1);
    bench.glow = make_stretch(&darkroom->glow_stretch, negative->light.width, negative->glow.width, 0);
    spread_glow(darkroom, &bench);
    if (negative->gathered)
        prepare_gathering(darkroom, &bench);
    else
        forget(darkroom);
    darkroom->develop(&bench);
}
