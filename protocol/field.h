// How a setting is declared. Each is one row of a table in sections/, and parsing, validation, printing,
// transitions, OpenAPI, the reference docs and the viewer's controls are all driven by those rows.
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    ID_SIZE = 64,    // of a collection member's id, with its NUL
    NAME_SIZE = 128, // of an asset's, scene's or animation's name, with its NUL
};

// sRGB, 0 to 1.
struct color {
    float r, g, b;
};

// Beside each type stand its C type, and what an optional field holds while it is unset.
enum field_type {
    FIELD_BOOLEAN,    // bool
    FIELD_INTEGER,    // int; INT_MIN
    FIELD_NUMBER,     // double; NAN
    FIELD_ANGLE,      // double, degrees: eases the short way round
    FIELD_VECTOR,     // double[N], N taken from the member's size; NAN in each
    FIELD_ANGLES,     // double[N], degrees: each eases the short way round
    FIELD_SCALE,      // double[3], which may be written as one number
    FIELD_COLOR,      // struct color, "#rrggbb"; NAN in each
    FIELD_CHOICE,     // an enum, indexing `choices`; -1
    FIELD_TEXT,       // char[N]; empty
    FIELD_HOUR,       // double, which may be written as "15:30" or "15:30:05"
    FIELD_DATE,       // char[N], "2026-02-20"
    FIELD_GROUP,      // a struct described by `table`
    FIELD_LIST,       // LIST(type, N) of `item`, a JSON array that is replaced whole
    FIELD_COLLECTION, // struct collection * of structs described by `table`, a JSON object keyed by id
};

// A short array inside a section. FIELD_LIST_OF declares it.
#define LIST(type, capacity)                                                                                 \
    struct {                                                                                                 \
        size_t count;                                                                                        \
        type items[capacity];                                                                                \
    }

// What a text field names. Commands check that it exists.
enum field_reference {
    REFERS_TO_NOTHING,
    REFERS_TO_MODEL,
    REFERS_TO_IMAGE,
    REFERS_TO_ELEVATION,
    REFERS_TO_IMAGERY,   // an image that says where it lies
    REFERS_TO_ANIMATION, // a model's own, or another upload's
    REFERS_TO_VIEW,
    REFERS_TO_BOOKMARK,
    REFERS_TO_OBJECT,
};

struct field_table;

struct field {
    const char *name;
    enum field_type type;
    size_t offset, size;
    const char *initial; // the default as JSON text; a plain field without one is optional
    double min, max;     // inclusive, for each number of the field; `max` bounds a collection's members
    const char *unit;
    const char *help;
    const char *const *choices; // ends with NULL
    enum field_reference refers_to;
    const char *clears; // a sibling that is unset when this is set
    const char *key;    // of an optional group: the member without which it is unset
    bool snaps;         // a transition does not ease it, nor anything inside it
    bool momentary;     // acts when written, and has no place in the struct
    bool trails;        // a list, or a group with one, that ends its struct: see table_extent
    const struct field_table *table;
    const struct field *item; // of a list: offset 0, and the size of one item
};

struct field_table {
    const char *name; // of its schema in OpenAPI
    size_t size;      // of the struct
    const struct field *fields;
    size_t count;
};

// Opens a row: {FIELD(weather, fog, NUMBER), .initial = "0", .max = 1, .help = "..."}.
#define FIELD(owner, member, kind)                                                                           \
    .name = #member, .type = FIELD_##kind, .offset = offsetof(struct owner, member),                         \
    .size = sizeof(((struct owner *)0)->member)

// Opens the row of a list, with its item's row as the last arguments.
#define FIELD_LIST_OF(owner, member, kind, ...)                                                              \
    FIELD(owner, member, LIST), .item = &(const struct field)                                                \
    {                                                                                                        \
        .type = FIELD_##kind, .size = sizeof(((struct owner *)0)->member.items[0]), __VA_ARGS__              \
    }

// Opens the row of a key that acts when written. `storage` is the C type that its value would have.
#define FIELD_MOMENTARY(key, kind, storage)                                                                  \
    .name = #key, .type = FIELD_##kind, .size = sizeof(storage), .momentary = true

// The row of a list that acts when written, with its item's row as the last arguments.
#define FIELD_MOMENTARY_LIST(key, storage, kind, ...)                                                        \
    FIELD_MOMENTARY(key, LIST, storage), .item = &(const struct field)                                       \
    {                                                                                                        \
        .type = FIELD_##kind, .size = sizeof(((storage *)0)->items[0]), __VA_ARGS__                          \
    }

#define CHOICES(...) .choices = ((const char *const[]){__VA_ARGS__, NULL})

// Defines `owner_table` from an array of rows.
#define FIELD_TABLE(owner, rows)                                                                             \
    const struct field_table owner##_table = {#owner, sizeof(struct owner), rows,                            \
                                              sizeof(rows) / sizeof(rows)[0]}

const struct field *field_find(const struct field_table *table, const char *name);

// Where a field lies in its owner.
static inline void *field_in(const struct field *field, const void *owner)
{
    return (char *)owner + field->offset;
}

// How many doubles a field holds: 0 unless it is a number, an angle, an hour or several of them.
size_t field_doubles(const struct field *field);

// Where a list's items begin, and how many there is room for. Its count comes first.
void *field_list_item(const struct field *list, const void *value, size_t index);
size_t field_list_capacity(const struct field *list);

// How many bytes of a struct are in use: all but the empty places of a trailing list. A collection keeps no
// more of a member, so such a member is not copied or compared whole.
size_t table_extent(const struct field_table *table, const void *object);
bool table_same(const struct field_table *table, const void *a, const void *b);
bool field_same(const struct field *field, const void *a, const void *b);
