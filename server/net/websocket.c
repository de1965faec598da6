// Hands a connection from libmicrohttpd to libwebsockets. The first keeps its descriptor, suspended, for as
// long as the second works on a duplicate. libmicrohttpd's own upgrade cannot serve, as both libraries would
// send a 101; nor can a look at each new connection, as a proxy sends the upgrade on one that it reuses.
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "net/session.h"

enum {
    KEY_LENGTH = 24,        // 16 bytes in base64
    SEND_BYTES = 256 << 10, // the default takes dozens of sends for one frame
    RECEIVE_BYTES = 16 << 10,
};

static const char BASE64[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";

struct websockets {
    struct lws_context *context; // libwebsockets clears it when it has finished with it
    struct lws_vhost *host;
    lws_retry_bo_t idle_policy;
    uv_idle_t handover;
    STAILQ_HEAD(, session) waiting;
    struct session *adopting; // its handshake may finish before the adoption returns its socket
};

static void attach(struct session *session, struct lws *socket)
{
    session->socket = socket;
    lws_set_opaque_user_data(socket, session);
}

static void on_socket_destroyed(struct session *session)
{
    session_close(session);
    session->socket = NULL;
    if (session->exchange)
        exchange_drop(session->exchange);
    else
        free(session);
}

static int on_event(struct lws *socket, enum lws_callback_reasons reason, void *user, void *data, size_t size)
{
    (void)user;
    struct session *session = socket ? lws_get_opaque_user_data(socket) : NULL;
    if (reason == LWS_CALLBACK_ESTABLISHED && !session) {
        struct websockets *websockets = lws_context_user(lws_get_context(socket));
        session = websockets->adopting;
        attach(session, socket);
    }
    if (!session)
        return 0;
    switch (reason) {
    case LWS_CALLBACK_ESTABLISHED:
        if (!session->exchange)
            return -1;
        session_open(session);
        return 0;
    case LWS_CALLBACK_RECEIVE:
        return session_receive(session, data, size) ? 0 : -1;
    case LWS_CALLBACK_SERVER_WRITEABLE:
        return session_write(session) ? 0 : -1;
    case LWS_CALLBACK_CLOSED:
        session_close(session);
        return 0;
    case LWS_CALLBACK_WSI_DESTROY:
        lws_set_opaque_user_data(socket, NULL);
        on_socket_destroyed(session);
        return 0;
    default:
        return 0;
    }
}

static void adopt(struct websockets *websockets, struct session *session)
{
    // Nothing of the client's but the checked key goes into the request that libwebsockets parses.
    char request[256];
    size_t size = snprintf(request, sizeof request,
                           "GET /ws HTTP/1.1\r\nHost: fjord\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
                           "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: %s\r\n\r\n",
                           exchange_header(session->exchange, "Sec-WebSocket-Key"));
    int copy = fcntl(exchange_socket(session->exchange), F_DUPFD_CLOEXEC, 0);
    websockets->adopting = session;
    struct lws *socket =
        copy < 0 ? NULL : lws_adopt_socket_vhost_readbuf(websockets->host, copy, request, size);
    websockets->adopting = NULL;
    if (socket)
        attach(session, socket);
    else
        exchange_drop(session->exchange);
}

// Runs once libmicrohttpd has returned and suspended the connections.
static void on_handover(uv_idle_t *idle)
{
    struct websockets *websockets = idle->data;
    uv_idle_stop(idle);
    for (struct session *session; (session = STAILQ_FIRST(&websockets->waiting));) {
        STAILQ_REMOVE_HEAD(&websockets->waiting, link);
        session->waiting = false;
        adopt(websockets, session);
    }
}

// The socket has been shut down by now, so libwebsockets soon lets go as well.
static void end_session(void *context)
{
    struct session *session = context;
    session->server->streams--;
    if (session->waiting)
        STAILQ_REMOVE(&session->server->websockets->waiting, session, session, link);
    session_close(session);
    session->exchange = NULL;
    if (!session->socket)
        free(session);
}

static bool header_has(const struct exchange *exchange, const char *name, const char *word)
{
    const char *value = exchange_header(exchange, name);
    return value && strcasestr(value, word);
}

static bool check_handshake(struct exchange *exchange, struct problem *problem)
{
    const char *version = exchange_header(exchange, "Sec-WebSocket-Version");
    const char *key = exchange_header(exchange, "Sec-WebSocket-Key");
    bool upgrade = header_has(exchange, "Upgrade", "websocket") &&
                   header_has(exchange, "Connection", "upgrade") &&
                   strcmp(exchange_method(exchange), "GET") == 0;
    if (!upgrade || !version || strcmp(version, "13") != 0) {
        exchange_add_header(exchange, "Upgrade", "websocket");
        exchange_add_header(exchange, "Sec-WebSocket-Version", "13");
        return problem_set(
            problem, 426,
            "this is a WebSocket, version 13; a proxy must pass the Upgrade and Connection headers");
    }
    return (key && strlen(key) == KEY_LENGTH && strspn(key, BASE64) == KEY_LENGTH) ||
           problem_set(problem, 400, "Sec-WebSocket-Key must be 16 bytes in base64");
}

void serve_websocket(void *context, struct exchange *exchange)
{
    struct server *server = context;
    struct frame_query query;
    struct problem problem = {0};
    if (!check_handshake(exchange, &problem) || !frame_query_read(server, exchange, &query, &problem) ||
        !server_has_stream_slot(server, &problem)) {
        exchange_refuse(exchange, &problem);
        return;
    }
    server->streams++;
    struct session *session = allocate(1, sizeof *session);
    *session = (struct session){.waiting = true, .server = server, .exchange = exchange, .query = query};
    STAILQ_INSERT_TAIL(&server->websockets->waiting, session, link);
    uv_idle_start(&server->websockets->handover, on_handover);
    exchange_tune_for_frames(exchange);
    // libwebsockets 4.1 spins for ever on a client that half-closes during a partial write, unless the socket
    // is shut down under it.
    exchange_set_task(exchange,
                      (struct task){.end = end_session, .context = session, .ends_on_hangup = true});
}

// What it calls errors are clients' faults, and a false one for each handover.
static void on_log(int level, const char *line)
{
    (void)level;
    log_debug("libwebsockets: %s", line);
}

bool websockets_create(struct server *server, struct problem *problem)
{
    static const struct lws_protocols protocols[] = {
        {.name = "fjord",
         .callback = on_event,
         .rx_buffer_size = RECEIVE_BYTES,
         .tx_packet_size = SEND_BYTES},
        {0},
    };
    struct websockets *websockets = allocate(1, sizeof *websockets);
    uint16_t timeout = (uint16_t)ceil(server->desc.timeout);
    websockets->idle_policy =
        (lws_retry_bo_t){.secs_since_valid_ping = timeout, .secs_since_valid_hangup = timeout * 2};
    struct lws_context_creation_info info = {
        .port = CONTEXT_PORT_NO_LISTEN_SERVER,
        .protocols = protocols,
        .options = LWS_SERVER_OPTION_LIBUV | LWS_SERVER_OPTION_EXPLICIT_VHOSTS |
                   LWS_SERVER_OPTION_UV_NO_SIGSEGV_SIGFPE_SPIN,
        .foreign_loops = (void *[]){server->desc.loop},
        .pcontext = &websockets->context,
        .retry_and_idle_policy = &websockets->idle_policy,
        .user = websockets,
        .gid = -1,
        .uid = -1,
    };
    lws_set_log_level(LLL_ERR | LLL_WARN, on_log);
    websockets->context = lws_create_context(&info);
    websockets->host = websockets->context ? lws_create_vhost(websockets->context, &info) : NULL;
    if (!websockets->host) {
        free(websockets);
        return problem_set(problem, 500, "libwebsockets did not start; install libwebsockets-evlib-uv");
    }
    STAILQ_INIT(&websockets->waiting);
    uv_idle_init(server->desc.loop, &websockets->handover);
    websockets->handover.data = websockets;
    server->websockets = websockets;
    return true;
}

void websockets_stop(struct websockets *websockets)
{
    uv_close((uv_handle_t *)&websockets->handover, NULL);
    lws_context_destroy(websockets->context);
}

// On a loop that is not its own, libwebsockets is destroyed twice: to close its handles, then to free itself.
void websockets_destroy(struct websockets *websockets)
{
    if (websockets->context)
        lws_context_destroy(websockets->context);
    free(websockets);
}
