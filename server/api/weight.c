#include "api/weight.h"

#include <string.h>

#include "protocol/json_text.h"

// What takes about as long to print as a member does.
enum { VALUES_PER_WEIGHT = 32, LETTERS_PER_VALUE = 32 };

static const struct collection *members_of(const struct field *field, const struct state *state)
{
    return field->type == FIELD_COLLECTION ? *(struct collection **)field_in(field, state) : NULL;
}

static size_t count_changes(const struct state *from, const struct state *to, bool compare)
{
    size_t count = 0;
    for (size_t i = 0; i < state_table.count; i++) {
        const struct field *field = &state_table.fields[i];
        struct collection_changes change = {members_of(field, from), members_of(field, to)};
        while (count <= LIGHT_WEIGHT && collection_next_change(&change))
            count += !compare || !change.before || !change.after ||
                     !table_same(field->table, change.before, change.after);
    }
    return count;
}

size_t weight_of_difference(const struct state *from, const struct state *to)
{
    return count_changes(from, to, false);
}

size_t weight_of_change(const struct state *from, const struct state *to)
{
    return count_changes(from, to, true);
}

size_t weight_of_state(const struct state *state, const char *key)
{
    size_t weight = 0;
    for (size_t i = 0; i < state_table.count; i++)
        if (!key || strcmp(key, state_table.fields[i].name) == 0)
            weight += collection_count(members_of(&state_table.fields[i], state));
    return weight;
}

// Gives false once there are too many.
static bool count_values(const json_t *json, size_t *count)
{
    *count += 1 + json_string_length(json) / LETTERS_PER_VALUE;
    for (size_t i = 0; i < json_array_size(json); i++)
        if (!count_values(json_array_get(json, i), count))
            return false;
    const char *key;
    json_t *value;
    JSON_EACH (json, key, value)
        if (!count_values(value, count))
            return false;
    return *count / VALUES_PER_WEIGHT <= LIGHT_WEIGHT;
}

size_t weight_of_json(const json_t *json)
{
    size_t count = 0;
    count_values(json, &count);
    return count / VALUES_PER_WEIGHT;
}
