// The structs that field tables describe, as JSON. Each function gives a new reference.
#pragma once

#include <jansson.h>

#include "protocol/field.h"

// Unset fields are left out.
json_t *table_print(const struct field_table *table, const void *object);

// NULL for an unset field.
json_t *field_print(const struct field *field, const void *value);

// The merge patch that turns one into the other: {} when they are alike.
json_t *table_difference(const struct field_table *table, const void *from, const void *to);
