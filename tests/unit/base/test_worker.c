#include <pthread.h>
#include <stdint.h>

#include "base/worker.h"
#include "unit.h"

struct errand {
    pthread_t done_by;
    int jobs;
};

static void do_errand(void *context)
{
    struct errand *errand = context;
    errand->done_by = pthread_self();
    errand->jobs++;
}

static void set_stack_size(size_t size)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    assert_int_equal(pthread_attr_setstacksize(&attributes, size), 0);
    assert_int_equal(pthread_setattr_default_np(&attributes), 0);
    pthread_attr_destroy(&attributes);
}

TEST(without_a_thread_the_caller_does_the_job_and_the_next_one_tries_again)
{
    struct errand errand = {0};
    struct worker *worker = worker_create("errands");
    set_stack_size(SIZE_MAX / 4);
    worker_begin(worker, do_errand, NULL, &errand);
    assert_false(worker_is_busy(worker));
    assert_int_equal(errand.jobs, 1);
    assert_true(pthread_equal(errand.done_by, pthread_self()));

    set_stack_size(1 << 20);
    worker_begin(worker, do_errand, NULL, &errand);
    worker_destroy(worker);
    assert_int_equal(errand.jobs, 2);
    assert_false(pthread_equal(errand.done_by, pthread_self()));
}

RUN_TESTS(cmocka_unit_test(without_a_thread_the_caller_does_the_job_and_the_next_one_tries_again))
