#include "src/console/endpoint.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

bool endpoint_read_host(union endpoint *endpoint, const char *host, size_t length)
{
    char name[INET6_ADDRSTRLEN + 2] = "";
    if (length == 0 || length >= sizeof name)
        return false;
    memcpy(name, host, length);
    memset(endpoint, 0, sizeof *endpoint);
    if (name[0] == '[' && name[length - 1] == ']') {
        name[length - 1] = '\0';
        endpoint->v6.sin6_family = AF_INET6;
        return inet_pton(AF_INET6, name + 1, &endpoint->v6.sin6_addr) == 1;
    }
    endpoint->v4.sin_family = AF_INET;
    const char *dotted = strcasecmp(name, "localhost") == 0 ? "127.0.0.1" : name;
    return inet_pton(AF_INET, dotted, &endpoint->v4.sin_addr) == 1;
}

static bool is_v6(const union endpoint *endpoint)
{
    return endpoint->any.sa_family == AF_INET6;
}

int endpoint_read(union endpoint *endpoint, const char *words, struct problem *problem)
{
    const char *colon = strrchr(words, ':');
    const char *digits = colon ? colon + 1 : words;
    size_t count = strspn(digits, "0123456789");
    unsigned long port = strtoul(digits, NULL, 10);
    if (count == 0 || digits[count] || port > UINT16_MAX)
        return problem_input(problem,
                             "--http takes a port up to 65535, such as 8218, or an address and a "
                             "port, such as 0.0.0.0:8218; not \"%s\"",
                             words);
    const char *host = colon ? words : "localhost";
    size_t length = colon ? (size_t)(colon - words) : strlen(host);
    if (!endpoint_read_host(endpoint, host, length))
        return problem_input(problem,
                             "--http: \"%.*s\" is not an address; give one in numbers, such as "
                             "192.168.1.20 or [::1], or 0.0.0.0 for all of this machine's",
                             (int)length, host);
    *(is_v6(endpoint) ? &endpoint->v6.sin6_port : &endpoint->v4.sin_port) = htons((uint16_t)port);
    return 0;
}

bool endpoint_is_loopback(const union endpoint *endpoint)
{
    if (is_v6(endpoint))
        return IN6_IS_ADDR_LOOPBACK(&endpoint->v6.sin6_addr);
    return ntohl(endpoint->v4.sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

static void add_host(struct text *text, const union endpoint *endpoint)
{
    char name[INET6_ADDRSTRLEN] = "";
    uv_ip_name(&endpoint->any, name, sizeof name);
    text_addf(text, is_v6(endpoint) ? "[%s]" : "%s", name);
}

static unsigned port_of(const union endpoint *endpoint)
{
    return ntohs(is_v6(endpoint) ? endpoint->v6.sin6_port : endpoint->v4.sin_port);
}

static int fail_to_listen(const union endpoint *endpoint, int error, struct problem *problem)
{
    const char *cure = error == EADDRINUSE      ? "; give --http another port, or 0 for any"
                       : error == EACCES        ? "; give --http a port above 1023"
                       : error == EADDRNOTAVAIL ? "; give --http an address of this machine"
                                                : "";
    struct text host = {0};
    add_host(&host, endpoint);
    problem_device(problem, "the console cannot listen on %s:%u: %s%s", text_string(&host),
                   port_of(endpoint), strerror(error), cure);
    text_free(&host);
    return -1;
}

int endpoint_listen(union endpoint *endpoint, struct problem *problem)
{
    int listener = socket(endpoint->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener < 0)
        return fail_to_listen(endpoint, errno, problem);
    /* A daemon that is restarted must get its port back at once. */
    int on = 1;
    socklen_t size = is_v6(endpoint) ? sizeof endpoint->v6 : sizeof endpoint->v4;
    if (setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
        bind(listener, &endpoint->any, size) == 0 && listen(listener, SOMAXCONN) == 0 &&
        getsockname(listener, &endpoint->any, &size) == 0)
        return listener;
    int error = errno;
    close(listener);
    return fail_to_listen(endpoint, error, problem);
}

static bool is_every_address(const union endpoint *endpoint)
{
    return is_v6(endpoint) ? IN6_IS_ADDR_UNSPECIFIED(&endpoint->v6.sin6_addr)
                           : endpoint->v4.sin_addr.s_addr == htonl(INADDR_ANY);
}

/* This machine's first address on a network; loopback if it has none. */
static union endpoint outward_host(void)
{
    union endpoint host = {.v4 = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}}};
    uv_interface_address_t *interfaces;
    int count;
    if (uv_interface_addresses(&interfaces, &count) != 0)
        return host;
    for (int i = count; i-- > 0;) {
        if (!interfaces[i].is_internal && interfaces[i].address.address4.sin_family == AF_INET)
            host.v4 = interfaces[i].address.address4;
    }
    uv_free_interface_addresses(interfaces, count);
    return host;
}

void endpoint_add_url(struct text *text, const union endpoint *endpoint)
{
    union endpoint host = is_every_address(endpoint) ? outward_host() : *endpoint;
    text_add(text, "http://");
    add_host(text, &host);
    text_addf(text, ":%u/", port_of(endpoint));
}
