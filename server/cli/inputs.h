// What the command line can put into a scene: settings and files.
#pragma once

#include "cli/options.h"
#include "world/catalog.h"

// JSON if the text is JSON, or else the text as a string. A new reference; NULL if it is not UTF-8.
json_t *inputs_value(const char *text);

// Adds a value to a patch under the first `length` bytes of a dotted path such as "weather.fog", and takes
// the reference. "camera", "post" and "stream" are those of `view`.
bool inputs_put(json_t *patch, const char *view, const char *path, size_t length, json_t *value,
                struct problem *problem);

// Imports each file into the library under its own name, and logs the warnings.
bool inputs_import(struct library *library, const struct option_list *paths, struct problem *problem);

// Reads a flag's text as a field's value, and names the flag in any problem. Without text it leaves the value
// alone.
bool inputs_flag(const char *flag, const char *text, const struct field *field, void *value,
                 struct problem *problem);
