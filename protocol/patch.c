#include "protocol/patch.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/collection.h"
#include "protocol/json_text.h"
#include "protocol/names.h"
#include "protocol/value.h"

// Where a patch has got to.
struct cursor {
    const struct field *collection; // NULL outside collections
    const char *id;
    struct write place;
    struct writes *writes;
    struct problem *problem;
    const char *blank; // the owner at its defaults, or NULL: reading them is slow beside a copy
};

static bool patch_table(const struct field_table *table, void *object, const json_t *patch,
                        struct cursor cursor);
static bool patch_field(const struct field *field, void *value, const json_t *patch, struct cursor cursor);

struct owner owner_of(const struct field *collection, const char *id)
{
    struct owner owner = {collection};
    memcpy(owner.id, id, strnlen(id, sizeof owner.id - 1));
    return owner;
}

void writes_finish(struct writes *writes)
{
    free(writes->visits.items);
    free(writes->fields.items);
}

static struct cursor enter_field(struct cursor cursor, const struct field *field)
{
    cursor.place.field = field;
    cursor.place.offset += field->offset;
    cursor.place.snaps |= field->snaps;
    return cursor;
}

static struct cursor enter_member(struct cursor cursor, const char *id)
{
    cursor.collection = cursor.place.field;
    cursor.id = id;
    cursor.place.offset = 0;
    return cursor;
}

static void note_write(struct cursor cursor)
{
    struct writes *writes = cursor.writes;
    if (!writes)
        return;
    const char *id = cursor.collection ? cursor.id : "";
    struct visit *visit = writes->visits.count ? &writes->visits.items[writes->visits.count - 1] : NULL;
    if (!visit || visit->owner.collection != cursor.collection || strcmp(visit->owner.id, id) != 0)
        visit = ARRAY_PUSH(&writes->visits, {owner_of(cursor.collection, id), writes->fields.count});
    ARRAY_PUSH(&writes->fields, cursor.place);
    visit->count++;
}

static void note_writes(const struct field_table *table, struct cursor cursor)
{
    if (!cursor.writes)
        return;
    for (const struct field *field = table->fields; field < table->fields + table->count; field++) {
        if (field->type == FIELD_GROUP)
            note_writes(field->table, enter_field(cursor, field));
        else if (field->type != FIELD_LIST && !field->momentary)
            note_write(enter_field(cursor, field));
    }
}

static void reset_field(const struct field *field, void *value, struct cursor cursor);

static void reset_table(const struct field_table *table, void *object, struct cursor cursor)
{
    for (const struct field *field = table->fields; field < table->fields + table->count; field++)
        if (!field->momentary)
            reset_field(field, field_in(field, object), enter_field(cursor, field));
}

static void reset_field(const struct field *field, void *value, struct cursor cursor)
{
    if (cursor.blank && field->type != FIELD_GROUP) {
        memcpy(value, cursor.blank + cursor.place.offset, field->size);
        if (field->type != FIELD_LIST)
            note_write(cursor);
        return;
    }
    if (field->type == FIELD_GROUP) {
        reset_table(field->table, value, cursor);
    } else if (field->type == FIELD_COLLECTION) {
        struct collection **members = value;
        for (size_t i = 0; i < collection_count(*members); i++)
            note_writes(field->table, enter_member(cursor, collection_id(*members, i)));
        collection_release(*members);
        *members = NULL;
    } else {
        value_unset(field, value);
        if (field->type != FIELD_LIST)
            note_write(cursor);
    }
    if (field->initial) {
        json_t *initial = json_loads(field->initial, JSON_DECODE_ANY, NULL);
        struct problem problem = {0};
        cursor.problem = &problem;
        bool sound = initial && patch_field(field, value, initial, cursor);
        assert(sound && "a row's default must be valid JSON and within the row's range");
        (void)sound;
        json_decref(initial);
    }
}

void table_init(const struct field_table *table, void *object)
{
    memset(object, 0, table->size);
    reset_table(table, object, (struct cursor){0});
}

static bool patch_list(const struct field *field, void *list, const json_t *patch, struct problem *problem)
{
    if (!json_is_array(patch))
        return value_mismatch("an array", patch, problem);
    size_t count = json_array_size(patch), capacity = field_list_capacity(field);
    if (count > capacity)
        return problem_set(problem, 413, "there may be at most %zu items, not %zu", capacity, count);
    memset(list, 0, field->size);
    *(size_t *)list = count;
    for (size_t i = 0; i < count; i++) {
        void *item = field_list_item(field, list, i);
        if (field->item->type == FIELD_GROUP)
            table_init(field->item->table, item);
        if (!patch_field(field->item, item, json_array_get(patch, i), (struct cursor){.problem = problem}))
            return problem_inside_item(problem, i);
    }
    return true;
}

// `draft` has room for a whole member.
static bool patch_member(const struct field *field, struct collection **members, const char *id,
                         const json_t *patch, char *draft, struct cursor cursor)
{
    const void *member = collection_find(*members, id);
    if (!member && !name_check(id, ID_SIZE, cursor.problem))
        return false;
    if (!member && (double)collection_count(*members) >= field->max)
        return problem_set(cursor.problem, 413, "there may be at most %.0f %s", field->max, field->name);
    const void *source = member ? member : cursor.blank;
    memcpy(draft, source, table_extent(field->table, source));
    if (!patch_table(field->table, draft, patch, enter_member(cursor, id)))
        return false;
    collection_put(members, id, draft, table_extent(field->table, draft));
    return true;
}

struct member_patch {
    const char *id;
    const json_t *patch;
};

static int compare_ids(const void *left, const void *right)
{
    return strcmp(((const struct member_patch *)left)->id, ((const struct member_patch *)right)->id);
}

// Many are put in the collection's own order, so that adding them shifts little. A few stay in the
// document's, so that its first mistake is the one reported.
static struct member_patch *list_members(const json_t *patch)
{
    enum { MANY = 1000 };
    struct member_patch *members = allocate(json_object_size(patch), sizeof *members);
    size_t count = 0;
    const char *id;
    json_t *value;
    JSON_EACH (patch, id, value)
        members[count++] = (struct member_patch){id, value};
    if (count > MANY)
        qsort(members, count, sizeof *members, compare_ids);
    return members;
}

static bool patch_collection(const struct field *field, struct collection **members, const json_t *patch,
                             struct cursor cursor)
{
    if (!json_is_object(patch))
        return value_mismatch("an object keyed by id", patch, cursor.problem);
    struct member_patch *first = list_members(patch), *end = first + json_object_size(patch);
    // Removals come first, since they make room.
    for (const struct member_patch *each = end; each > first;) {
        each--;
        if (json_is_null(each->patch) && collection_find(*members, each->id)) {
            collection_remove(members, each->id);
            note_writes(field->table, enter_member(cursor, each->id));
        }
    }
    char *blank = allocate(2, field->table->size), *draft = blank + field->table->size;
    table_init(field->table, blank);
    cursor.blank = blank;
    bool applied = true;
    for (const struct member_patch *each = first; applied && each < end; each++)
        applied = json_is_null(each->patch) ||
                  patch_member(field, members, each->id, each->patch, draft, cursor) ||
                  problem_inside(cursor.problem, each->id);
    free(blank);
    free(first);
    return applied;
}

// An optional group without its key keeps nothing, so its other members cannot be written alone.
static bool patch_group(const struct field *field, void *group, const json_t *patch, struct cursor cursor)
{
    if (!patch_table(field->table, group, patch, cursor))
        return false;
    if (value_is_set(field, group))
        return true;
    const char *key;
    json_t *value;
    JSON_EACH (patch, key, value)
        if (!json_is_null(value) && strcmp(key, field->key) != 0)
            return problem_set(cursor.problem, 422, "a %s needs `%s` too", field->name, field->key);
    reset_table(field->table, group, cursor);
    return true;
}

static bool patch_field(const struct field *field, void *value, const json_t *patch, struct cursor cursor)
{
    switch (field->type) {
    case FIELD_GROUP:
        return patch_group(field, value, patch, cursor);
    case FIELD_LIST:
        return patch_list(field, value, patch, cursor.problem);
    case FIELD_COLLECTION:
        return patch_collection(field, value, patch, cursor);
    default:
        note_write(cursor);
        return value_parse(field, patch, value, cursor.problem);
    }
}

static bool check_momentary(const struct field *field, const json_t *patch, struct problem *problem)
{
    void *scratch = allocate(1, field->size);
    bool valid = json_is_null(patch) || field->type == FIELD_GROUP ||
                 (field->type == FIELD_LIST ? patch_list(field, scratch, patch, problem)
                                            : value_parse(field, patch, scratch, problem));
    free(scratch);
    return valid;
}

static bool unknown_key(const struct field_table *table, const char *key, struct problem *problem)
{
    struct suggestion suggestion = {.typed = key};
    for (size_t i = 0; i < table->count; i++)
        suggestion_offer(&suggestion, table->fields[i].name);
    return suggestion_fail(&suggestion, 422, "key", problem);
}

static bool patch_key(const struct field_table *table, void *object, const json_t *patch, const char *key,
                      const json_t *value, struct cursor cursor)
{
    const struct field *field = field_find(table, key);
    if (!field)
        return unknown_key(table, key, cursor.problem);
    if (field->momentary)
        return check_momentary(field, value, cursor.problem);
    if (json_is_null(value)) {
        reset_field(field, field_in(field, object), enter_field(cursor, field));
        return true;
    }
    if (field->clears) {
        const json_t *rival = json_object_get(patch, field->clears);
        if (rival && !json_is_null(rival))
            return problem_set(cursor.problem, 422, "give either %s or %s, not both", key, field->clears);
        const struct field *cleared = field_find(table, field->clears);
        reset_field(cleared, field_in(cleared, object), enter_field(cursor, cleared));
    }
    return patch_field(field, field_in(field, object), value, enter_field(cursor, field));
}

static bool patch_table(const struct field_table *table, void *object, const json_t *patch,
                        struct cursor cursor)
{
    if (!json_is_object(patch))
        return value_mismatch("an object", patch, cursor.problem);
    const char *key;
    json_t *value;
    JSON_EACH (patch, key, value)
        if (!patch_key(table, object, patch, key, value, cursor))
            return problem_inside(cursor.problem, key);
    return true;
}

bool table_patch(const struct field_table *table, void *object, const json_t *patch, struct writes *writes,
                 struct problem *problem)
{
    return patch_table(table, object, patch, (struct cursor){.writes = writes, .problem = problem});
}
