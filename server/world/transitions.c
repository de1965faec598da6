#include "world/transitions.h"

#include <stdlib.h>
#include <string.h>

#include "base/scalar.h"
#include "protocol/value.h"

enum { EASED_COMPONENTS = 4 };

struct easing {
    const struct field *field;
    size_t offset; // in its owner
    double from[EASED_COMPONENTS], to[EASED_COMPONENTS];
    long tick, ticks;
};

// An owner with at least one easing. Lists of them are in the order of compare_owners.
struct mover {
    struct owner owner;
    struct {
        struct easing *items;
        size_t count;
    } easings;
};

static bool is_crowd(const struct field *field)
{
    return field->type == FIELD_COLLECTION && field->table != &view_table;
}

// Also for movers and visits, which begin with their owner.
static int compare_owners(const void *left, const void *right)
{
    const struct owner *a = left, *b = right;
    if (a->collection != b->collection)
        return (uintptr_t)a->collection < (uintptr_t)b->collection ? -1 : 1;
    return strcmp(a->id, b->id);
}

static struct collection **collection_in(const struct state *state, const struct field *field)
{
    return field_in(field, state);
}

// NULL if the member is not in this state.
static const char *find_owner(const struct state *state, const struct owner *owner)
{
    return owner->collection ? collection_find(*collection_in(state, owner->collection), owner->id)
                             : (const void *)state;
}

static char *edit_owner(struct state *state, const struct owner *owner)
{
    return owner->collection ? collection_edit(collection_in(state, owner->collection), owner->id)
                             : (void *)state;
}

// One easing

static size_t component_count(const struct field *field)
{
    return field->type == FIELD_COLOR ? 3 : field_doubles(field);
}

static void read_components(const struct field *field, const void *value, double *components)
{
    for (size_t i = 0, count = component_count(field); i < count; i++)
        components[i] = field->type == FIELD_COLOR ? ((const float *)value)[i] : ((const double *)value)[i];
}

static void write_components(const struct easing *easing, char *owner, const double *components)
{
    for (size_t i = 0, count = component_count(easing->field); owner && i < count; i++) {
        if (easing->field->type == FIELD_COLOR)
            ((float *)(owner + easing->offset))[i] = (float)components[i];
        else
            ((double *)(owner + easing->offset))[i] = components[i];
    }
}

static double between(const struct field *field, double from, double to, double share)
{
    if (from == to)
        return to;
    if (field->type != FIELD_ANGLE && field->type != FIELD_ANGLES)
        return clamp(from + (to - from) * share, from < to ? from : to, from < to ? to : from);
    double angle = from + remainder(to - from, 360) * share;
    return from >= 0 && to >= 0 ? wrap(angle, 360) : remainder(angle, 360);
}

// Gives whether it has arrived.
static bool move_easing(struct easing *easing, char *owner, long ticks)
{
    easing->tick += ticks;
    bool arrived = easing->tick >= easing->ticks;
    double elapsed = (double)easing->tick / (double)easing->ticks, now[EASED_COMPONENTS] = {0};
    for (size_t i = 0, count = component_count(easing->field); i < count; i++)
        now[i] =
            between(easing->field, easing->from[i], easing->to[i], elapsed * elapsed * (3 - 2 * elapsed));
    write_components(easing, owner, arrived ? easing->to : now);
    return arrived;
}

// One mover

// Of the fields that begin in this part of the owner.
static void stop_easings(struct mover *mover, size_t offset, size_t size)
{
    size_t kept = 0;
    for (size_t i = 0; i < mover->easings.count; i++)
        if (mover->easings.items[i].offset - offset >= size)
            mover->easings.items[kept++] = mover->easings.items[i];
    mover->easings.count = kept;
}

// Gives whether the field can and need be eased, and then puts it back.
static bool start_easing(struct easing *easing, const struct write *write, const char *before, char *owner,
                         long ticks)
{
    const struct field *field = write->field;
    size_t count = component_count(field);
    const void *from = before + write->offset, *to = owner + write->offset;
    if (write->snaps || count == 0 || count > EASED_COMPONENTS || memcmp(from, to, field->size) == 0 ||
        !value_is_set(field, from) || !value_is_set(field, to))
        return false;
    *easing = (struct easing){field, write->offset, .ticks = ticks};
    read_components(field, from, easing->from);
    read_components(field, to, easing->to);
    write_components(easing, owner, easing->from);
    return true;
}

// With no room to spare, since there may be tens of thousands of movers.
static void add_easings(struct mover *mover, const struct easing *easings, size_t count)
{
    mover->easings.items = reallocate(mover->easings.items, mover->easings.count + count, sizeof *easings);
    memcpy(mover->easings.items + mover->easings.count, easings, count * sizeof *easings);
    mover->easings.count += count;
}

static void write_targets(const struct mover *mover, char *owner)
{
    for (size_t i = 0; i < mover->easings.count; i++)
        write_components(&mover->easings.items[i], owner, mover->easings.items[i].to);
}

// Lists of movers

static struct mover *find_mover(const mover_list *movers, const struct owner *owner)
{
    return movers->count ? bsearch(owner, movers->items, movers->count, sizeof *movers->items, compare_owners)
                         : NULL;
}

static void drop_idle(mover_list *movers)
{
    size_t kept = 0;
    for (size_t i = 0; i < movers->count; i++) {
        if (movers->items[i].easings.count > 0)
            movers->items[kept++] = movers->items[i];
        else
            free(movers->items[i].easings.items);
    }
    movers->count = kept;
}

static void move_all(mover_list *movers, struct state *state, long ticks)
{
    for (size_t index = 0; ticks > 0 && index < movers->count; index++) {
        struct mover *mover = &movers->items[index];
        char *owner = edit_owner(state, &mover->owner);
        size_t kept = 0;
        for (size_t i = 0; i < mover->easings.count; i++)
            if (!move_easing(&mover->easings.items[i], owner, ticks))
                mover->easings.items[kept++] = mover->easings.items[i];
        mover->easings.count = kept;
    }
    drop_idle(movers);
}

static void settle_all(const mover_list *movers, struct state *state)
{
    for (size_t i = 0; i < movers->count; i++)
        write_targets(&movers->items[i], edit_owner(state, &movers->items[i].owner));
}

static void finish_movers(mover_list *movers)
{
    for (size_t i = 0; i < movers->count; i++)
        free(movers->items[i].easings.items);
    free(movers->items);
    *movers = (mover_list){0};
}

// Commands

static mover_list *list_for(struct transitions *transitions, const struct owner *owner)
{
    if (!owner->collection)
        return &transitions->sections;
    return is_crowd(owner->collection) ? &transitions->crowd : &transitions->views;
}

static void stop_written(struct transitions *transitions, const struct writes *writes)
{
    for (size_t i = 0; i < writes->visits.count; i++) {
        const struct visit *visit = &writes->visits.items[i];
        struct mover *mover = find_mover(list_for(transitions, &visit->owner), &visit->owner);
        for (size_t j = 0; mover && j < visit->count; j++)
            stop_easings(mover, writes->fields.items[visit->first + j].offset, 1);
    }
}

// Gives each owner in the visits a mover, if it has none, by merging the two in their order.
static void add_movers(struct transitions *transitions, mover_list *movers, const struct writes *writes)
{
    mover_list merged = {0};
    size_t taken = 0;
    for (size_t i = 0; i < writes->visits.count; i++) {
        const struct owner *owner = &writes->visits.items[i].owner;
        if (list_for(transitions, owner) != movers)
            continue;
        while (taken < movers->count && compare_owners(&movers->items[taken], owner) <= 0)
            ARRAY_PUSH(&merged, movers->items[taken++]);
        if (merged.count == 0 || compare_owners(&merged.items[merged.count - 1], owner) != 0)
            ARRAY_PUSH(&merged, {*owner});
    }
    while (taken < movers->count)
        ARRAY_PUSH(&merged, movers->items[taken++]);
    free(movers->items);
    *movers = merged;
}

// A field that was written twice is put back the first time, and so does not differ the second.
static void start_written(struct transitions *transitions, struct writes *writes, const struct state *before,
                          struct state *state, long ticks)
{
    qsort(writes->visits.items, writes->visits.count, sizeof *writes->visits.items, compare_owners);
    add_movers(transitions, &transitions->sections, writes);
    add_movers(transitions, &transitions->views, writes);
    add_movers(transitions, &transitions->crowd, writes);
    struct easing *started = NULL;
    size_t capacity = 0;
    for (size_t i = 0; i < writes->visits.count; i++) {
        const struct visit *visit = &writes->visits.items[i];
        struct mover *mover = find_mover(list_for(transitions, &visit->owner), &visit->owner);
        const char *earlier = find_owner(before, &visit->owner);
        char *owner = earlier ? edit_owner(state, &visit->owner) : NULL;
        started = reserve(started, &capacity, visit->count, sizeof *started);
        size_t count = 0;
        for (size_t j = 0; owner && j < visit->count; j++)
            count +=
                start_easing(&started[count], &writes->fields.items[visit->first + j], earlier, owner, ticks);
        if (count > 0)
            add_easings(mover, started, count);
    }
    free(started);
}

// Only the members that the command changed get new goals.
static void update_goals(struct transitions *transitions, const struct field *field,
                         const struct state *before, const struct state *state)
{
    struct collection **goals = collection_in(&transitions->goals, field);
    for (struct collection_changes change = {*collection_in(before, field), *collection_in(state, field)};
         collection_next_change(&change);) {
        if (!change.after) {
            collection_remove(goals, change.id);
            continue;
        }
        char *goal = collection_put(goals, change.id, change.after, table_extent(field->table, change.after));
        struct owner owner = owner_of(field, change.id);
        const struct mover *mover = find_mover(&transitions->crowd, &owner);
        if (mover)
            write_targets(mover, goal);
    }
}

static void forget_resting_crowd(struct transitions *transitions)
{
    if (transitions->crowd.count > 0)
        return;
    finish_movers(&transitions->crowd);
    state_finish(&transitions->goals);
}

void transitions_begin(struct transitions *transitions, struct writes *writes, const struct state *before,
                       struct state *state, long ticks)
{
    if (transitions->crowd.count == 0)
        state_copy(&transitions->goals, before);
    stop_written(transitions, writes);
    if (ticks > 0 && writes->visits.count > 0)
        start_written(transitions, writes, before, state, ticks);
    drop_idle(&transitions->sections);
    drop_idle(&transitions->views);
    drop_idle(&transitions->crowd);
    for (size_t i = 0; transitions->crowd.count > 0 && i < state_table.count; i++)
        if (is_crowd(&state_table.fields[i]))
            update_goals(transitions, &state_table.fields[i], before, state);
    forget_resting_crowd(transitions);
}

void transitions_tick_sections(struct transitions *transitions, struct state *state)
{
    move_all(&transitions->sections, state, 1);
}

void transitions_move_views(struct transitions *transitions, struct state *state, long ticks)
{
    move_all(&transitions->views, state, ticks);
}

void transitions_move_crowd(struct transitions *transitions, struct state *state, long ticks)
{
    move_all(&transitions->crowd, state, ticks);
    forget_resting_crowd(transitions);
}

bool transitions_under_way(const struct transitions *transitions)
{
    return transitions->sections.count + transitions->views.count + transitions->crowd.count > 0;
}

void transitions_settle(const struct transitions *transitions, struct state *state)
{
    settle_all(&transitions->sections, state);
    settle_all(&transitions->views, state);
    for (size_t i = 0; transitions->crowd.count > 0 && i < state_table.count; i++) {
        const struct field *field = &state_table.fields[i];
        if (!is_crowd(field))
            continue;
        collection_release(*collection_in(state, field));
        *collection_in(state, field) = collection_retain(*collection_in(&transitions->goals, field));
    }
}

void transitions_release_camera(struct transitions *transitions, const char *view)
{
    struct owner owner = owner_of(field_find(&state_table, "views"), view);
    struct mover *mover = find_mover(&transitions->views, &owner);
    if (mover)
        stop_easings(mover, offsetof(struct view, camera), sizeof(struct camera));
    drop_idle(&transitions->views);
}

void transitions_finish(struct transitions *transitions)
{
    finish_movers(&transitions->sections);
    finish_movers(&transitions->views);
    finish_movers(&transitions->crowd);
    state_finish(&transitions->goals);
}
