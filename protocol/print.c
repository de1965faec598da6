#include "protocol/print.h"

#include "protocol/collection.h"
#include "protocol/value.h"

static json_t *print_list(const struct field *field, const void *list)
{
    json_t *array = json_array();
    for (size_t i = 0; i < *(const size_t *)list; i++)
        json_array_append_new(array, field_print(field->item, field_list_item(field, list, i)));
    return array;
}

static json_t *print_collection(const struct field_table *table, const struct collection *members)
{
    json_t *json = json_object();
    for (size_t i = 0; i < collection_count(members); i++)
        json_object_set_new(json, collection_id(members, i), table_print(table, collection_at(members, i)));
    return json;
}

json_t *field_print(const struct field *field, const void *value)
{
    switch (field->type) {
    case FIELD_GROUP:
        return value_is_set(field, value) ? table_print(field->table, value) : NULL;
    case FIELD_LIST:
        return print_list(field, value);
    case FIELD_COLLECTION:
        return print_collection(field->table, *(struct collection *const *)value);
    default:
        return value_print(field, value);
    }
}

json_t *table_print(const struct field_table *table, const void *object)
{
    json_t *json = json_object();
    for (const struct field *field = table->fields; field < table->fields + table->count; field++) {
        json_t *value = field->momentary ? NULL : field_print(field, field_in(field, object));
        if (value)
            json_object_set_new_nocheck(json, field->name, value);
    }
    return json;
}

static void set_unless_empty(json_t *patch, const char *key, json_t *inner)
{
    if (json_object_size(inner) > 0)
        json_object_set(patch, key, inner);
    json_decref(inner);
}

static json_t *collection_difference(const struct field_table *table, const struct collection *from,
                                     const struct collection *to)
{
    json_t *patch = json_object();
    for (struct collection_changes change = {from, to}; collection_next_change(&change);) {
        if (change.before && change.after)
            set_unless_empty(patch, change.id, table_difference(table, change.before, change.after));
        else
            json_object_set_new(patch, change.id,
                                change.after ? table_print(table, change.after) : json_null());
    }
    return patch;
}

json_t *table_difference(const struct field_table *table, const void *from, const void *to)
{
    json_t *patch = json_object();
    for (const struct field *field = table->fields; field < table->fields + table->count; field++) {
        const void *before = field_in(field, from), *after = field_in(field, to);
        if (field->momentary || field_same(field, before, after))
            continue;
        if (field->type == FIELD_GROUP && value_is_set(field, before) && value_is_set(field, after)) {
            set_unless_empty(patch, field->name, table_difference(field->table, before, after));
        } else if (field->type == FIELD_COLLECTION) {
            set_unless_empty(patch, field->name,
                             collection_difference(field->table, *(struct collection *const *)before,
                                                   *(struct collection *const *)after));
        } else {
            json_t *value = field_print(field, after);
            json_object_set_new(patch, field->name, value ? value : json_null());
        }
    }
    return patch;
}
