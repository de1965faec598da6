// Field tables as JSON Schema, for OpenAPI. Besides the standard's keywords a field has `x-kind` (its type in
// field.h), and where they apply `x-unit` and `x-refers-to`.
#pragma once

#include <jansson.h>

#include "protocol/field.h"

// Adds a table, and those inside it, to an OpenAPI document's components/schemas.
void schema_add_table(json_t *schemas, const struct field_table *table);

// A new reference, in which tables are referred to and not spelled out.
json_t *schema_of_field(const struct field *field);
