// What libFuzzer calls, and what must hold of any state that the daemon accepts.
#pragma once

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "protocol/json_text.h"
#include "store/saved_world.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

// Whatever it has come to, a daemon must be able to start again from what it saves.
static inline void require_saveable(const struct journey *journey)
{
    struct saved_world_writer writer = {0};
    struct bytes text = saved_world_write(&writer, journey, "");
    json_t *read = json_loadb(text.data, text.size, 0, NULL);
    struct journey again = {0};
    struct problem problem = {0};
    if (!saved_world_read(read, &again, &problem)) {
        log_error("%s", problem.detail);
        abort();
    }
    struct bytes text_again = saved_world_write(&writer, &again, "");
    if (strcmp(text.data, text_again.data) != 0)
        abort();
    free(text_again.data);
    journey_finish(&again);
    json_decref(read);
    free(text.data);
    saved_world_writer_finish(&writer);
}
