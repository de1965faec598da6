// The saved state's format: {"format", "state", "stack": [states, oldest first], "client_views": [ids]}.
#pragma once

#include "world/journey.h"

// Private views are left out. A new reference.
json_t *saved_world_print(const struct journey *journey);

// Into an empty journey, which stays empty on failure. Names are not looked up, so that an asset that has
// gone missing costs only the objects that show it.
bool saved_world_read(const json_t *document, struct journey *journey, struct problem *problem);
