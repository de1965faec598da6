#include "net/session.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

// Text may not be skipped as frames are, so a client that lets this much pile up is closed. It gets the whole
// state again when it comes back.
enum { MAX_OUTBOX_BYTES = 8 << 20 };

// For a client this much slower than the stream, a second frame in flight would only grow stale.
static const double SINGLE_FRAME_LOAD = 3;

_Static_assert(LWS_PRE <= SHOT_HEADROOM, "libwebsockets writes its header in front of the JPEG");

struct outgoing {
    STAILQ_ENTRY(outgoing) link;
    size_t size;
    unsigned char bytes[]; // LWS_PRE, and then the text
};

static void ask_to_write(void *context)
{
    struct session *session = context;
    lws_callback_on_writable(session->socket);
}

static void ask_to_close(struct session *session, enum lws_close_status status, const char *reason)
{
    session->close_status = status;
    session->close_reason = reason;
    ask_to_write(session);
}

static void send_text(void *context, const char *text, size_t size)
{
    struct session *session = context;
    if (session->outbox_bytes > MAX_OUTBOX_BYTES) {
        exchange_drop(session->exchange); // it is not reading, so it would not see a reason
        return;
    }
    struct outgoing *outgoing = allocate(1, sizeof *outgoing + LWS_PRE + size);
    outgoing->size = size;
    memcpy(outgoing->bytes + LWS_PRE, text, size);
    STAILQ_INSERT_TAIL(&session->outbox, outgoing, link);
    session->outbox_bytes += size;
    ask_to_write(session);
}

// An acknowledgement covers all earlier frames as well.
static void acknowledge(void *context, uint64_t seq)
{
    struct session *session = context;
    int kept = 0;
    for (int i = 0; i < session->unacknowledged_count; i++)
        if (session->unacknowledged[i] > seq)
            session->unacknowledged[kept++] = session->unacknowledged[i];
    session->unacknowledged_count = kept;
    ask_to_write(session);
}

static void on_view_gone(void *context, const struct problem *problem)
{
    (void)problem;
    struct session *session = context;
    watcher_stop(session->watcher);
    session->watcher = NULL;
    ask_to_close(session, LWS_CLOSE_STATUS_GOINGAWAY, "the view was removed");
}

void session_open(struct session *session)
{
    const struct server_desc *desc = &session->server->desc;
    const struct frame_query *query = &session->query;
    STAILQ_INIT(&session->outbox);
    struct api_client_desc client = {query->view, exchange_access(session->exchange), send_text, acknowledge,
                                     session};
    session->client = api_client_create(desc->api, &client);
    struct watcher_desc watcher = {query->view,
                                   query->fps,
                                   .adaptive = query->adapt,
                                   .ready = ask_to_write,
                                   .failed = on_view_gone,
                                   .context = session};
    if (!collection_find(world_state(api_world(desc->api))->views, query->view))
        on_view_gone(session, NULL);
    else if (query->frames)
        session->watcher = live_watch(desc->live, &watcher);
}

void session_close(struct session *session)
{
    watcher_stop(session->watcher);
    session->watcher = NULL;
    if (session->client)
        api_client_destroy(session->client);
    session->client = NULL;
    intake_clear(&session->message, &session->server->budget);
    for (struct outgoing *outgoing; (outgoing = STAILQ_FIRST(&session->outbox)); free(outgoing))
        STAILQ_REMOVE_HEAD(&session->outbox, link);
}

bool session_receive(struct session *session, const void *data, size_t size)
{
    struct budget *budget = &session->server->budget;
    struct problem problem = {0};
    if (!session->client)
        return false;
    if (session->close_status)
        return true;
    if (lws_frame_is_binary(session->socket)) {
        ask_to_close(session, LWS_CLOSE_STATUS_UNACCEPTABLE_OPCODE,
                     "send JSON as text, and uploads over HTTP");
    } else if (!intake_append(&session->message, data, size, API_MAX_JSON_BYTES, budget, &problem)) {
        ask_to_close(session, LWS_CLOSE_STATUS_MESSAGE_TOO_LARGE, "the message is too large");
    } else if (lws_is_final_fragment(session->socket) && lws_remaining_packet_payload(session->socket) == 0) {
        api_client_receive(session->client, session->message.bytes);
        intake_clear(&session->message, budget);
    }
    return true;
}

static bool write_text(struct session *session)
{
    struct outgoing *outgoing = STAILQ_FIRST(&session->outbox);
    STAILQ_REMOVE_HEAD(&session->outbox, link);
    session->outbox_bytes -= outgoing->size;
    int result = lws_write(session->socket, outgoing->bytes + LWS_PRE, outgoing->size, LWS_WRITE_TEXT);
    free(outgoing);
    ask_to_write(session);
    return result >= 0;
}

static bool write_frame(struct session *session)
{
    int window = watcher_load(session->watcher) > SINGLE_FRAME_LOAD ? 1 : ACK_WINDOW;
    struct shot *shot = session->unacknowledged_count < window ? watcher_take(session->watcher) : NULL;
    if (!shot)
        return true;
    if (session->query.ack)
        session->unacknowledged[session->unacknowledged_count++] = shot->seq;
    session->server->frames_sent++;
    int result =
        lws_write(session->socket, (unsigned char *)shot->jpeg.data, shot->jpeg.size, LWS_WRITE_BINARY);
    shot_release(shot);
    ask_to_write(session);
    return result >= 0;
}

// libwebsockets takes one message each time that the socket is writable.
bool session_write(struct session *session)
{
    if (!session->client)
        return false;
    if (!STAILQ_EMPTY(&session->outbox))
        return write_text(session);
    if (session->close_status) {
        lws_close_reason(session->socket, session->close_status, (unsigned char *)session->close_reason,
                         strlen(session->close_reason));
        // On libuv, Debian's libwebsockets 4.1 answers a failed callback by closing twice, and loses the
        // reason.
        lws_set_timeout(session->socket, PENDING_TIMEOUT_CLOSE_SEND, LWS_TO_KILL_SYNC);
        return true;
    }
    return !session->watcher || write_frame(session);
}
