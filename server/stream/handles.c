#include "stream/handles.h"

#include <stdlib.h>
#include <uv.h>

#include "base/memory.h"

struct closing {
    void *owner;
    int open;
};

static void on_closed(uv_handle_t *handle)
{
    struct closing *closing = handle->data;
    if (--closing->open > 0)
        return;
    free(closing->owner);
    free(closing);
}

void handles_close(void *owner, void *const *handles)
{
    struct closing *closing = allocate(1, sizeof *closing);
    closing->owner = owner;
    do {
        uv_handle_t *handle = *handles;
        handle->data = closing;
        closing->open++;
        uv_close(handle, on_closed);
    } while (*++handles);
}
