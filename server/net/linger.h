// Closing a socket that has unread bytes resets it, and a client that is still sending its body then sees
// the reset instead of the refusal. So such sockets are drained for a while first, as nginx does.
#pragma once

#include <sys/queue.h>
#include <uv.h>

// Zeroed, it is empty.
struct lingerers {
    LIST_HEAD(, lingerer) list;
    int count;
};

// Works on a duplicate of the socket.
void linger(struct lingerers *lingerers, uv_loop_t *loop, int socket);
void lingerers_finish(struct lingerers *lingerers);
