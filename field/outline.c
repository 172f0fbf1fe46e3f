#include "field/outline.h"

#include "field/play.h"
#include "field/timing.h"

#include <string.h>

static void add_timeout(struct outline *outline, uint64_t timeout_us)
{
    for (size_t i = 0; i < outline->timeout_count; i++)
        if (outline->timeouts_us[i] == timeout_us)
            return;
    if (timeout_us != 0 && timeout_us != FOREVER_US)
        outline->timeouts_us[outline->timeout_count++] = timeout_us;
}

static void outline_pairing(struct outline *outline, const struct protocol *protocol)
{
    const struct pairing *pairing = protocol->play->pairing;
    outline->initiator = &protocol->roles[pairing->initiator];
    outline->responder = &protocol->roles[pairing->responder];
    outline->handshake[outline->handshake_count++] = pairing->request;
    outline->handshake[outline->handshake_count++] = pairing->accept.message;
    if (pairing->key)
        outline->handshake[outline->handshake_count++] = pairing->key;
    if (pairing->locks_out_last_partner)
        outline->lockout_us = NEVER_US;

    const char *retry = protocol->play->retry_verb ? protocol->play->retry_verb : "pair";
    for (size_t i = 0; i < outline->initiator->verb_count; i++)
        if (strcmp(outline->initiator->verbs[i].name, retry) == 0)
            outline->retry = &outline->initiator->verbs[i];
}

struct outline game_outline(const struct game *game)
{
    struct timing timing = game_timing(game);
    struct outline outline = {
        .tolerance_us = timing.tolerance_us,
        .period_us = timing.period_us,
        .lockout_us = timing.lockout_us,
        .longest_pairing_us =
            timing.longest_pairing_us == FOREVER_US ? NEVER_US : timing.longest_pairing_us,
    };
    add_timeout(&outline, timing.timeout_us);
    add_timeout(&outline, timing.request_timeout_us);

    const struct play *play = game->protocol ? game->protocol->play : NULL;
    if (!play)
        return outline;
    if (play->other_timeout)
        add_timeout(&outline, (uint64_t)game_setting(game, play->other_timeout)->number);
    if (play->pairing)
        outline_pairing(&outline, game->protocol);
    return outline;
}
