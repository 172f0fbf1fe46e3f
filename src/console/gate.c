#include "src/console/gate.h"

#include "src/console/endpoint.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

static int draw_token(char *token, struct problem *problem)
{
    /* It may be typed on a phone, so it has no capitals and no i, l, o or u. */
    static const char alphabet[] = "0123456789abcdefghjkmnpqrstvwxyz";
    unsigned char bytes[TOKEN_LEAST];
    if (getrandom(bytes, sizeof bytes, 0) != (ssize_t)sizeof bytes)
        return problem_device(problem, "cannot draw the console's token: %s", strerror(errno));
    for (size_t i = 0; i < sizeof bytes; i++)
        token[i] = alphabet[bytes[i] % (sizeof alphabet - 1)];
    return 0;
}

int gate_init(struct gate *gate, bool is_loopback, const char *token, struct problem *problem)
{
    *gate = (struct gate){.is_loopback = is_loopback};
    if (gethostname(gate->machine, sizeof gate->machine - 1) != 0)
        gate->machine[0] = '\0';
    if (!token)
        return is_loopback ? 0 : draw_token(gate->token, problem);

    size_t length =
        strspn(token, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_");
    if (token[length] || length < TOKEN_LEAST || length > TOKEN_MOST)
        return problem_input(problem,
                             "XBEESIM_TOKEN takes %d to %d letters, digits, dashes and underscores",
                             TOKEN_LEAST, TOKEN_MOST);
    memcpy(gate->token, token, length);
    return 0;
}

/* What follows `prefix` in `string`, in any letter case; or NULL. */
static const char *after(const char *string, const char *prefix)
{
    size_t length = strlen(prefix);
    return string && strncasecmp(string, prefix, length) == 0 ? string + length : NULL;
}

static bool is_port_or_nothing(const char *rest)
{
    return rest && (!*rest || (*rest == ':' && !rest[1 + strspn(rest + 1, "0123456789")]));
}

/* Another site can point a name of its own at this machine, but cannot be known by an address. The
 * port is free, since a tunnel changes it. */
static bool is_own_host(const struct gate *gate, const char *host)
{
    const char *bracket = strchr(host, ']');
    size_t length = bracket ? (size_t)(bracket + 1 - host) : strcspn(host, ":");
    union endpoint named;
    if (endpoint_read_host(&named, host, length))
        return is_port_or_nothing(host + length) &&
               (!gate->is_loopback || endpoint_is_loopback(&named));
    const char *rest = after(host, gate->machine);
    return !gate->is_loopback && gate->machine[0] &&
           (is_port_or_nothing(rest) || is_port_or_nothing(after(rest, ".local")));
}

static bool is_one_of(const char *header, const char *a, const char *b)
{
    return strcmp(header, a) == 0 || strcmp(header, b) == 0;
}

/* Following a link from elsewhere is fine. Tools such as curl send none of these headers. */
static bool is_from_elsewhere(const struct credentials *credentials)
{
    const char *origin_host = after(credentials->origin, "http://");
    if (credentials->origin && (!origin_host || strcasecmp(origin_host, credentials->host) != 0))
        return true;
    return credentials->fetch_site && !is_one_of(credentials->fetch_site, "same-origin", "none") &&
           !after(credentials->fetch_mode, "navigate");
}

/* It takes as long however much of `given` is right. */
static bool is_token(const struct gate *gate, const char *given)
{
    size_t length = strlen(gate->token);
    if (!given || strlen(given) != length)
        return false;
    unsigned difference = 0;
    for (size_t i = 0; i < length; i++)
        difference |= (unsigned char)(gate->token[i] ^ given[i]);
    return difference == 0;
}

struct refusal gate_check(const struct gate *gate, const struct credentials *credentials)
{
    if (!credentials->host || !is_own_host(gate, credentials->host))
        return (struct refusal){403, "the Host is foreign; use the address that xbeesim printed"};
    if (is_from_elsewhere(credentials))
        return (struct refusal){403, "the Origin is foreign; no other site may use the console"};
    if (gate->token[0] && !is_token(gate, credentials->token) &&
        !is_token(gate, after(credentials->authorization, "Bearer ")))
        return (struct refusal){401, "the token is missing or wrong; use the whole address that "
                                     "xbeesim printed when it last started"};
    return (struct refusal){0};
}
