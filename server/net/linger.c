#include "net/linger.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/memory.h"
#include "stream/handles.h"

enum { MAX_LINGERERS = 64, LINGER_MILLISECONDS = 5000, DISCARD_BYTES = 4 << 20 };

struct lingerer {
    LIST_ENTRY(lingerer) link;
    struct lingerers *owner;
    int socket;
    uv_poll_t poll;
    uv_timer_t timer;
};

static void stop(struct lingerer *lingerer)
{
    LIST_REMOVE(lingerer, link);
    lingerer->owner->count--;
    HANDLES_CLOSE(lingerer, &lingerer->poll, &lingerer->timer);
    close(lingerer->socket);
}

static void on_readable(uv_poll_t *poll, int status, int events)
{
    (void)events;
    struct lingerer *lingerer = poll->data;
    // With MSG_TRUNC, TCP throws the bytes away.
    ssize_t size = recv(lingerer->socket, NULL, DISCARD_BYTES, MSG_TRUNC);
    if (status < 0 || size == 0 || (size < 0 && errno != EAGAIN && errno != EINTR))
        stop(lingerer);
}

static void on_timeout(uv_timer_t *timer)
{
    stop(timer->data);
}

void linger(struct lingerers *lingerers, uv_loop_t *loop, int socket)
{
    int copy = lingerers->count < MAX_LINGERERS ? fcntl(socket, F_DUPFD_CLOEXEC, 0) : -1;
    if (copy < 0)
        return;
    struct lingerer *lingerer = allocate(1, sizeof *lingerer);
    *lingerer = (struct lingerer){.owner = lingerers, .socket = copy};
    LIST_INSERT_HEAD(&lingerers->list, lingerer, link);
    lingerers->count++;
    uv_poll_init(loop, &lingerer->poll, copy);
    uv_timer_init(loop, &lingerer->timer);
    lingerer->poll.data = lingerer->timer.data = lingerer;
    uv_poll_start(&lingerer->poll, UV_READABLE, on_readable);
    uv_timer_start(&lingerer->timer, on_timeout, LINGER_MILLISECONDS, 0);
}

void lingerers_finish(struct lingerers *lingerers)
{
    while (!LIST_EMPTY(&lingerers->list))
        stop(LIST_FIRST(&lingerers->list));
}
