// The value of one plain field (not a group, a list or a collection), between JSON and its C type.
#pragma once

#include <jansson.h>

#include "base/problem.h"
#include "protocol/field.h"

// May leave part of a value written when it fails.
bool value_parse(const struct field *field, const json_t *json, void *value, struct problem *problem);

// A new reference, or NULL for an optional field that is unset.
json_t *value_print(const struct field *field, const void *value);

void value_unset(const struct field *field, void *value);
bool value_is_set(const struct field *field, const void *value);

// A whole number as an integer, so that it prints without a point.
json_t *number_print(double number);

// Fails with: expected `wanted`, not what was found.
bool value_mismatch(const char *wanted, const json_t *found, struct problem *problem);
