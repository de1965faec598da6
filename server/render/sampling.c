#include "render/sampling.h"

enum { TEMPORAL_SAMPLES = 8 };

vec2s sampling_jitter(const struct job *job)
{
    if (job->lineage)
        return job->lineage->jitter;
    // The R2 sequence, whose steps are the inverse powers of the plastic number, is even at any length.
    unsigned index = job->averaging ? job->sequence : job->sequence % TEMPORAL_SAMPLES;
    return (vec2s){{(float)wrap(0.5 + index * 0.7548776662, 1) - 0.5F,
                    (float)wrap(0.5 + index * 0.5698402910, 1) - 0.5F}};
}

struct eye sampling_steady_eye(const struct job *job)
{
    struct eye eye = *job->eye;
    eye_jitter(&eye, glms_vec2_negate(sampling_jitter(job)));
    return eye;
}
