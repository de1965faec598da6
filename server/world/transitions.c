#include "world/transitions.h"

#include <stdlib.h>
#include <string.h>

#include "base/scalar.h"
#include "protocol/value.h"

static int compare_places(const void *left, const void *right)
{
    const struct place *a = left, *b = right;
    if (a->collection != b->collection)
        return (uintptr_t)a->collection < (uintptr_t)b->collection ? -1 : 1;
    return a->offset != b->offset ? (a->offset < b->offset ? -1 : 1) : strcmp(a->id, b->id);
}

// NULL if the place's member is not in this state.
static const void *value_at(const struct state *state, const struct place *place)
{
    const char *owner = (const char *)state;
    if (place->collection)
        owner = collection_find(*(struct collection **)field_in(place->collection, state), place->id);
    return owner ? owner + place->offset : NULL;
}

static size_t component_count(const struct field *field)
{
    return field->type == FIELD_COLOR ? 3 : field_doubles(field);
}

static void read_components(const struct field *field, const void *value, double *components)
{
    for (size_t i = 0; i < component_count(field); i++)
        components[i] = field->type == FIELD_COLOR ? ((const float *)value)[i] : ((const double *)value)[i];
}

static void write_components(struct state *state, const struct place *place, const double *components)
{
    char *owner =
        place->collection ? collection_edit(field_in(place->collection, state), place->id) : (char *)state;
    for (size_t i = 0; owner && i < component_count(place->field); i++) {
        if (place->field->type == FIELD_COLOR)
            ((float *)(owner + place->offset))[i] = (float)components[i];
        else
            ((double *)(owner + place->offset))[i] = components[i];
    }
}

static void start_easing(struct transitions *transitions, const struct place *place,
                         const struct state *before, struct state *state, long ticks)
{
    const struct field *field = place->field;
    size_t count = component_count(field);
    const void *from = value_at(before, place), *to = value_at(state, place);
    if (place->snaps || count == 0 || count > EASED_COMPONENTS || !from || !to ||
        !value_is_set(field, from) || !value_is_set(field, to) || memcmp(from, to, field->size) == 0)
        return;
    struct easing *easing = ARRAY_PUSH(&transitions->easings, {.place = *place, .ticks = ticks});
    read_components(field, from, easing->from);
    read_components(field, to, easing->to);
    write_components(state, place, easing->from);
}

void transitions_begin(struct transitions *transitions, struct writes *writes, const struct state *before,
                       struct state *state, long ticks)
{
    struct place *places = writes->places.items;
    size_t count = writes->places.count, kept = 0;
    if (count == 0 || (ticks == 0 && transitions->easings.count == 0))
        return;
    qsort(places, count, sizeof *places, compare_places);
    for (size_t i = 0; i < transitions->easings.count; i++)
        if (!bsearch(&transitions->easings.items[i].place, places, count, sizeof *places, compare_places))
            transitions->easings.items[kept++] = transitions->easings.items[i];
    transitions->easings.count = kept;
    // A place that was written twice is put back the first time, and so does not differ the second.
    for (size_t i = 0; ticks > 0 && i < count; i++)
        start_easing(transitions, &places[i], before, state, ticks);
}

static double between(const struct field *field, double from, double to, double share)
{
    if (field->type != FIELD_ANGLE && field->type != FIELD_ANGLES)
        return clamp(from + (to - from) * share, fmin(from, to), fmax(from, to));
    if (from == to)
        return to;
    double angle = from + remainder(to - from, 360) * share;
    return from >= 0 && to >= 0 ? wrap(angle, 360) : remainder(angle, 360);
}

void transitions_tick(struct transitions *transitions, struct state *state)
{
    size_t kept = 0;
    for (size_t i = 0; i < transitions->easings.count; i++) {
        struct easing *easing = &transitions->easings.items[i];
        bool arrived = ++easing->tick >= easing->ticks;
        double elapsed = (double)easing->tick / (double)easing->ticks, now[EASED_COMPONENTS];
        for (size_t j = 0; j < EASED_COMPONENTS; j++)
            now[j] = between(easing->place.field, easing->from[j], easing->to[j],
                             elapsed * elapsed * (3 - 2 * elapsed));
        write_components(state, &easing->place, arrived ? easing->to : now);
        if (!arrived)
            transitions->easings.items[kept++] = *easing;
    }
    transitions->easings.count = kept;
}

void transitions_settle(const struct transitions *transitions, struct state *state)
{
    for (size_t i = 0; i < transitions->easings.count; i++)
        write_components(state, &transitions->easings.items[i].place, transitions->easings.items[i].to);
}

void transitions_release_camera(struct transitions *transitions, const char *view)
{
    size_t kept = 0;
    for (size_t i = 0; i < transitions->easings.count; i++) {
        const struct place *place = &transitions->easings.items[i].place;
        bool steered = place->collection && place->collection->table == &view_table &&
                       place->offset - offsetof(struct view, camera) < sizeof(struct camera) &&
                       strcmp(place->id, view) == 0;
        if (!steered)
            transitions->easings.items[kept++] = transitions->easings.items[i];
    }
    transitions->easings.count = kept;
}

void transitions_finish(struct transitions *transitions)
{
    free(transitions->easings.items);
    *transitions = (struct transitions){0};
}
