// One WebSocket client: its text messages, which are the API's, and its frames. Private to net/.
#pragma once

#include <libwebsockets.h>
#include <sys/queue.h>

#include "net/routes.h"

enum { ACK_WINDOW = 2 }; // frames that may be sent and not yet acknowledged

// It lasts until both the exchange and libwebsockets have let go of it.
struct session {
    STAILQ_ENTRY(session) link;
    bool waiting; // in the list of those to be handed over
    struct server *server;
    struct exchange *exchange; // NULL once that has ended
    struct lws *socket;        // NULL before the handover, and after the socket is destroyed
    struct frame_query query;

    struct api_client *client;
    struct watcher *watcher;
    struct intake message;
    STAILQ_HEAD(, outgoing) outbox;
    size_t outbox_bytes;
    uint64_t unacknowledged[ACK_WINDOW]; // each frame's seq, oldest first
    int unacknowledged_count;

    enum lws_close_status close_status; // set when it is to be closed
    const char *close_reason;
};

// After the handshake.
void session_open(struct session *session);
// Lets go of the API and the frames. Harmless when it was never opened, or is closed already.
void session_close(struct session *session);

// These give false when libwebsockets is to close the socket.
bool session_receive(struct session *session, const void *data, size_t size);
bool session_write(struct session *session);
