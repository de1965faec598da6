#include "protocol/field.h"

#include <string.h>

const struct field *field_find(const struct field_table *table, const char *name)
{
    for (size_t i = 0; i < table->count; i++)
        if (table->fields[i].name[0] == name[0] && strcmp(table->fields[i].name, name) == 0)
            return &table->fields[i];
    return NULL;
}

size_t field_doubles(const struct field *field)
{
    switch (field->type) {
    case FIELD_NUMBER:
    case FIELD_ANGLE:
    case FIELD_HOUR:
    case FIELD_VECTOR:
    case FIELD_ANGLES:
    case FIELD_SCALE:
        return field->size / sizeof(double);
    default:
        return 0;
    }
}

void *field_list_item(const struct field *list, const void *value, size_t index)
{
    return (char *)value + sizeof(size_t) + index * list->item->size;
}

size_t field_list_capacity(const struct field *list)
{
    return (list->size - sizeof(size_t)) / list->item->size;
}

static size_t field_extent(const struct field *field, const void *value)
{
    if (!field->trails)
        return field->size;
    return field->type == FIELD_GROUP ? table_extent(field->table, value)
                                      : sizeof(size_t) + *(const size_t *)value * field->item->size;
}

size_t table_extent(const struct field_table *table, const void *object)
{
    for (const struct field *field = table->fields; field < table->fields + table->count; field++)
        if (field->trails)
            return field->offset + field_extent(field, field_in(field, object));
    return table->size;
}

bool table_same(const struct field_table *table, const void *a, const void *b)
{
    size_t extent = table_extent(table, a);
    return extent == table_extent(table, b) && memcmp(a, b, extent) == 0;
}

bool field_same(const struct field *field, const void *a, const void *b)
{
    size_t extent = field_extent(field, a);
    return extent == field_extent(field, b) && memcmp(a, b, extent) == 0;
}
