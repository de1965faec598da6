#include "world/stage/provision.h"

#include <string.h>

#include "base/parallel.h"

enum { BATCH = 14 }; // models between two checkpoints

struct batch {
    struct library *library;
    const char *names[BATCH];
    int count;
};

static void generate(void *context, int index)
{
    const struct batch *batch = context;
    model_release(library_model(batch->library, batch->names[index]));
}

static void add_if_lacking(struct batch *batch, const char *name)
{
    if (!name[0])
        return;
    struct model *ready = library_ready_model(batch->library, name);
    bool lacking = !ready;
    model_release(ready);
    for (int i = 0; i < batch->count; i++)
        lacking = lacking && strcmp(batch->names[i], name) != 0;
    if (lacking)
        batch->names[batch->count++] = name;
}

void provision_models(const struct state *state, struct library *library, struct checkpoint checkpoint)
{
    struct batch batch = {library};
    size_t scatters = collection_count(state->scatter), count = scatters + collection_count(state->objects);
    for (size_t i = 0; i < count; i++) {
        add_if_lacking(&batch,
                       i < scatters
                           ? ((const struct scatter *)collection_at(state->scatter, i))->model
                           : ((const struct object *)collection_at(state->objects, i - scatters))->model);
        if (batch.count < BATCH && i + 1 < count)
            continue;
        if (!checkpoint_pass(checkpoint))
            return;
        parallel_for(batch.count, generate, &batch);
        batch.count = 0;
    }
}
