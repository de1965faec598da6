#include "net/authority.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PORT = 65535, MAX_PORT_DIGITS = 5, LOOPBACK_NETWORK = 127, MAPPED_IPV4_OFFSET = 12 };

static bool parse_port(const char *text, int *port)
{
    *port = -1;
    if (!*text)
        return true;
    size_t digits = strspn(text + 1, "0123456789");
    if (*text != ':' || digits == 0 || digits > MAX_PORT_DIGITS || text[1 + digits])
        return false;
    *port = atoi(text + 1);
    return *port <= MAX_PORT;
}

bool authority_parse(const char *text, struct authority *authority)
{
    bool bracketed = *text == '[';
    const char *host = text + bracketed;
    size_t length = strcspn(host, bracketed ? "]" : ":");
    if (length >= sizeof authority->host || (bracketed && host[length] != ']'))
        return false;
    for (size_t i = 0; i < length; i++) {
        if (!isalnum((unsigned char)host[i]) && !strchr("-._:%", host[i]))
            return false;
        authority->host[i] = (char)tolower((unsigned char)host[i]);
    }
    authority->host[length] = '\0';
    return parse_port(host + length + bracketed, &authority->port);
}

bool host_is_address(const char *host)
{
    struct in6_addr address;
    return inet_pton(AF_INET, host, &address) == 1 || inet_pton(AF_INET6, host, &address) == 1;
}

bool host_is_loopback(const char *host)
{
    struct in6_addr address;
    if (inet_pton(AF_INET, host, &address) == 1)
        return address.s6_addr[0] == LOOPBACK_NETWORK;
    if (inet_pton(AF_INET6, host, &address) == 1)
        return IN6_IS_ADDR_LOOPBACK(&address) ||
               (IN6_IS_ADDR_V4MAPPED(&address) && address.s6_addr[MAPPED_IPV4_OFFSET] == LOOPBACK_NETWORK);
    // RFC 6761 reserves localhost and every name under it.
    const char *last_dot = strrchr(host, '.');
    return strcmp(last_dot ? last_dot + 1 : host, "localhost") == 0;
}
