// Makes the picture's rows from a row of samples and their history. Part of loop.c.
#pragma once

#include "darkroom/outlet.h"
#include "darkroom/recall.h"

// A sample's weight in a pixel that is so many pixels away along one axis: close to a Gaussian.
static LANEWISE floats nearness(floats pixels, float narrowness)
{
    floats falling = most(1 - pixels * pixels * narrowness, all(0));
    return falling * falling;
}

// Where a row lies among the samples' rows.
static float place_of_row(const struct negative *negative, int y, int rows)
{
    return ((float)y + 0.5F) * (float)negative->light.height / (float)rows - 0.5F -
           negative->lineage.jitter.y;
}

static int nearest_row(const struct negative *negative, int y, int rows)
{
    return (int)floorf(place_of_row(negative, y, rows) + 0.5F);
}

// The channels from `first` up to `end`, which one history holds.
struct channels {
    int first, end;
};

// One row of the picture.
struct line {
    struct outlet outlet;
    int16_t *next;  // in the first plane of the history
    float apart;    // from the row of samples, in rows of those
    bool below;     // it
    float nearness; // and the weight that this leaves them
};

// What a row of samples says of a vector of columns.
struct testimony {
    floats weight, blurred_weight, memory;
    struct color_lanes nearest, low, high;
    struct color_lanes level, rises[2]; // enlarged; and from there to the rows above and below
};

struct sample_rows {
    const float *of[RING_GLOW], *beside[2][3];
    float spacing, narrowness; // pixels between samples, and for `nearness`
};

static LANEWISE struct flanks nearest_at(struct stretch samples, int x)
{
    return (struct flanks){samples.nearest[x], load_ints(samples.nearest + x) - samples.nearest[x]};
}

static LANEWISE struct testimony hear(const struct sample_rows *rows, struct stretch samples, int x,
                                      struct channels channels)
{
    struct flanks flanks = flanks_at(samples, x), near = nearest_at(samples, x);
    floats doubt = left_of(rows->of[RING_DOUBT], near);
    struct testimony said = {
        nearness(rows->spacing * least(flanks.shares, 1 - flanks.shares), rows->narrowness) *
            (1 - (float)GATHER_DOUBTED_LOSS * doubt),
        (float)GATHER_BLURRED + (float)GATHER_DOUBTED * doubt, left_of(rows->of[RING_MEMORY], near)};
    EACH_CHANNEL (c) {
        if (c < channels.first || c >= channels.end)
            continue;
        said.nearest.of[c] = left_of(rows->of[c], near);
        said.low.of[c] = left_of(rows->of[RING_LOW + c], near);
        said.high.of[c] = left_of(rows->of[RING_HIGH + c], near);
        said.level.of[c] = stretched(rows->of[c], flanks);
        said.rises[0].of[c] = stretched(rows->beside[0][c], flanks) - said.level.of[c];
        said.rises[1].of[c] = stretched(rows->beside[1][c], flanks) - said.level.of[c];
    }
    return said;
}

// Each pixel is the mean of its history, of the nearest sample, and of a little of the blurred frame, which
// is all that it has where the others have no weight.
static LANEWISE void gather_vector(const struct line *line, size_t plane_size, int x,
                                   const struct testimony *said, memories past, int row,
                                   struct channels channels)
{
    const int weights = channels.end - channels.first;
    floats weight = said->weight * line->nearness;
    floats past_weight = least(past[weights][row] * (1 / HISTORY_WEIGHT), said->memory);
    floats total = past_weight + weight + said->blurred_weight, share = 1 / total;
    struct color_lanes color = {0};
    EACH_CHANNEL (c) {
        if (c < channels.first || c >= channels.end)
            continue;
        const int plane = c - channels.first;
        floats blurred =
            said->level.of[c] + line->apart * (line->below ? said->rises[1] : said->rises[0]).of[c];
        floats old = least(most(past[plane][row] * (1 / HISTORY_COLOR), said->low.of[c]), said->high.of[c]);
        floats sum = past_weight * old + weight * said->nearest.of[c] + said->blurred_weight * blurred;
        color.of[c] = between(share * sum, 0, 255);
        store_shorts(line->next + (size_t)plane * plane_size + x, color.of[c] * HISTORY_COLOR + 0.5F);
    }
    store_shorts(line->next + (size_t)weights * plane_size + x, total * HISTORY_WEIGHT);
    put(&line->outlet, x, color, channels.first, channels.end);
}

static struct sample_rows sample_rows_at(const struct bench *bench, const struct gathering *gathering,
                                         int row)
{
    struct sample_rows rows = {.spacing = (float)gathering->width / (float)bench->negative->light.width};
    rows.narrowness = (float)GATHER_NARROWNESS / rows.spacing;
    for (int ring = 0; ring < RING_GLOW; ring++)
        rows.of[ring] = ring_row(bench, ring, row);
    for (int i = 0; i < 6; i++)
        rows.beside[i / 3][i % 3] = ring_row(bench, RING_COLOR + i % 3, row + i / 3 * 2 - 1);
    return rows;
}

static struct line line_at(const struct bench *bench, const struct gathering *gathering,
                           const struct sample_rows *rows, int y)
{
    const struct negative *negative = bench->negative;
    float below =
        place_of_row(negative, y, gathering->height) - (float)nearest_row(negative, y, gathering->height);
    return (struct line){outlet_for(bench, y, gathering->width < negative->width),
                         gathering->next + (size_t)y * gathering->stride, fabsf(below), below >= 0,
                         nearness(all(below * rows->spacing), rows->narrowness)[0]};
}

// Makes the rows from `y` on that share its row of samples, and returns how many.
static LANEWISE int gather_rows(const struct bench *bench, const struct gathering gathering, int y,
                                struct channels channels)
{
    const struct negative *negative = bench->negative;
    const int nearest = nearest_row(negative, y, gathering.height),
              planes = channels.end - channels.first + 1;
    const struct sample_rows rows = sample_rows_at(bench, &gathering, nearest);
    const size_t plane_size = gathering.stride * (size_t)gathering.height;
    const float shrinking = gathering.width < negative->width ? 0.5F : 1;
    struct line lines[STACKED_ROWS];
    int count = 0;
    for (; count < STACKED_ROWS && y + count < gathering.height &&
           nearest_row(negative, y + count, gathering.height) == nearest;
         count++)
        lines[count] = line_at(bench, &gathering, &rows, y + count);

    for (int x = 0; x < gathering.width; x += LANES) {
        struct flanks near = nearest_at(gathering.samples, x);
        memories past;
        recall(&gathering, planes, (struct stack){x, y, count},
               left_of(rows.of[RING_FOLLOWED], near) * shrinking,
               left_of(rows.of[RING_FOLLOWED + 1], near) * shrinking, past);
        struct testimony said = hear(&rows, gathering.samples, x, channels);
        for (int row = 0; row < count; row++)
            gather_vector(&lines[row], plane_size, x, &said, past, row, channels);
    }
    for (int i = 0; i < count * planes; i++) {
        int16_t *next = lines[i / planes].next + (size_t)(i % planes) * plane_size;
        next[-1] = next[-2] = next[0];
        next[gathering.width] = next[gathering.width + 1] = next[gathering.width - 1];
    }
    return count;
}
