// What libFuzzer calls, and what must hold of any state that the daemon accepts.
#pragma once

#include <stdint.h>
#include <stdlib.h>

#include "base/log.h"
#include "protocol/json_text.h"
#include "store/saved_world.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

// Whatever it has come to, a daemon must be able to start again from what it saves.
static inline void require_saveable(const struct journey *journey)
{
    json_t *saved = saved_world_print(journey);
    struct bytes text = json_write(saved, LAYOUT_COMPACT);
    json_t *read = json_loadb(text.data, text.size, 0, NULL);
    struct journey again = {0};
    struct problem problem = {0};
    if (!saved_world_read(read, &again, &problem)) {
        log_error("%s", problem.detail);
        abort();
    }
    json_t *saved_again = saved_world_print(&again);
    if (!json_equal(saved, saved_again))
        abort();
    json_decref(saved_again);
    journey_finish(&again);
    json_decref(read);
    free(text.data);
    json_decref(saved);
}
