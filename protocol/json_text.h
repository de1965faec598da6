// JSON as text: read as editors save it, and written for people to read.
#pragma once

#include <jansson.h>

#include "base/file.h"

enum { JSON_MAX_DEPTH = 32, JSON_MAX_VALUES = 1000000 };

// Takes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A new reference.
json_t *json_read(struct bytes text, struct problem *problem);

enum json_layout {
    LAYOUT_COMPACT,  // one line with no spaces
    LAYOUT_READABLE, // indented, with short objects and arrays on one line, and a last newline
};

// Numbers get the fewest digits that read back exactly, which jansson's own writer cannot do. The text has a
// NUL after it.
struct bytes json_write(const json_t *value, enum json_layout layout);

// `value` under a path of keys that ends with NULL. Takes the reference and gives a new one.
json_t *json_nest(json_t *value, const char *const *path);
#define JSON_NEST(value, ...) json_nest(value, (const char *const[]){__VA_ARGS__, NULL})

// What lies under such a path, or NULL. Borrowed.
json_t *json_dig(const json_t *value, const char *const *path);
#define JSON_DIG(value, ...) json_dig(value, (const char *const[]){__VA_ARGS__, NULL})

// jansson's iterators are not declared const, though they change nothing.
#define JSON_EACH(object, key, value) json_object_foreach ((json_t *)(object), key, value)
