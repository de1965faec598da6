#include "api/stamps.h"

#include <string.h>
#include <uv.h>

enum { PATH_SIZE = 3 * ID_SIZE };

struct stamper {
    json_t *revisions, *revision;
};

// No id holds a slash.
static const char *join(char path[PATH_SIZE], const char *const *keys)
{
    char *end = stpcpy(path, "");
    for (const char *const *key = keys; *key; key++)
        end = stpcpy(stpcpy(end, key == keys ? "" : "/"), *key);
    return path;
}

#define PATH(...) join((char[PATH_SIZE]){0}, (const char *const[]){__VA_ARGS__, NULL})

static void stamp(const struct stamper *stamper, const char *path)
{
    json_object_set_nocheck(stamper->revisions, path, stamper->revision);
}

// Either may be NULL.
static bool differs(const struct field *field, const void *before, const void *after)
{
    return !before || !after || memcmp(field_in(field, before), field_in(field, after), field->size) != 0;
}

static void stamp_parts(const struct stamper *stamper, const struct collection_changes *change)
{
    for (const struct field *part = view_table.fields; part < view_table.fields + view_table.count; part++)
        if (differs(part, change->before, change->after))
            stamp(stamper, PATH("views", change->id, part->name));
}

// Gives whether any has changed.
static bool stamp_members(const struct stamper *stamper, const struct field *field,
                          struct collection_changes change)
{
    bool any = false;
    while (collection_next_change(&change)) {
        if (change.before && change.after && table_same(field->table, change.before, change.after))
            continue;
        any = true;
        if (change.after)
            stamp(stamper, PATH(field->name, change.id));
        else
            json_object_del(stamper->revisions, PATH(field->name, change.id));
        if (field->table == &view_table && strcmp(change.id, MAIN_VIEW) == 0)
            stamp_parts(stamper, &change);
    }
    return any;
}

void stamps_note_command(struct stamps *stamps, const struct state *before, const struct state *after,
                         uint64_t revision)
{
    struct stamper stamper = {stamps->revisions, json_integer((json_int_t)revision)};
    for (size_t i = 0; i < state_table.count; i++) {
        const struct field *field = &state_table.fields[i];
        struct collection *const *from = field_in(field, before), *const *to = field_in(field, after);
        if (field->type == FIELD_COLLECTION
                ? stamp_members(&stamper, field, (struct collection_changes){*from, *to})
                : differs(field, before, after)) {
            stamp(&stamper, field->name);
            stamp(&stamper, "");
        }
    }
    json_decref(stamper.revision);
}

struct etag stamps_etag(const struct stamps *stamps, const char *const *keys)
{
    char path[PATH_SIZE];
    return etag_of_number(stamps->origin +
                          json_integer_value(json_object_get(stamps->revisions, join(path, keys))));
}

void stamps_init(struct stamps *stamps)
{
    *stamps = (struct stamps){uv_hrtime(), json_object()};
    uv_random(NULL, NULL, &stamps->origin, sizeof stamps->origin, 0, NULL);
}

void stamps_finish(struct stamps *stamps)
{
    json_decref(stamps->revisions);
}
