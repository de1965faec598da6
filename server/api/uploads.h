// Assets and scenes on their way into the state directory, and back out of it at the start. An asset is
// imported first; either is on the disk before it can be used, and before its call is answered.
#pragma once

#include "api/call.h"

// Both answer the call, on a later turn unless they refuse it.
void uploads_add_asset(struct api_call *call, const char *name, struct bytes content);
void uploads_add_scene(struct api_call *call, const char *name, json_t *document);

// Fails with 409 if the live scene, or one on the stack, names the asset.
bool uploads_check_unused(const struct api *api, const char *name, struct problem *problem);

// Waits until everything stored is usable again. A bad file costs only itself.
bool uploads_restore(struct api *api, struct problem *problem);
