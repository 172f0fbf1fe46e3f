#include "field/timing.h"

#include "field/play.h"

#include <string.h>

int params_find(struct params params, const char *name)
{
    for (size_t i = 0; i < params.count; i++)
        if (params.items[i].name[0] == name[0] && strcmp(params.items[i].name, name) == 0)
            return (int)i;
    return -1;
}

const struct argument *game_setting(const struct game *game, const char *name)
{
    int index = game->protocol ? params_find(game->protocol->settings, name) : -1;
    return index < 0 ? NULL : &game->settings[index];
}

static uint64_t number_of(const struct game *game, const char *name, uint64_t fallback)
{
    const struct argument *setting = game_setting(game, name);
    return setting ? (uint64_t)setting->number : fallback;
}

static uint64_t limit_of(const struct game *game, const char *name, uint64_t fallback_us)
{
    uint64_t limit_us = number_of(game, name, 0);
    return limit_us ? limit_us : fallback_us;
}

static uint64_t tolerance_of(const struct game *game)
{
    const struct argument *setting = game_setting(game, "tolerance");
    uint64_t tolerance_us = setting ? (uint64_t)setting->number : MS_US(50);
    return game->is_real_time && !(setting && setting->given) ? 4 * tolerance_us : tolerance_us;
}

struct timing game_timing(const struct game *game)
{
    const struct play *play = game->protocol ? game->protocol->play : NULL;
    bool request_repeats = play && play->pairing && play->pairing->request_repeats;
    const struct argument *rate_tolerance = game_setting(game, "rate_tolerance");
    uint64_t period_us = number_of(game, "period", MS_US(200));
    uint64_t shortest_us = number_of(game, "shortest_period", period_us);
    uint64_t timeout_us = limit_of(game, "timeout", FOREVER_US);
    return (struct timing){
        .period_us = period_us,
        .shortest_period_us = shortest_us < period_us ? shortest_us : period_us,
        .accept_period_us = number_of(game, "accept_period", period_us),
        .reply_time_us = number_of(game, "reply_time", 2 * period_us),
        .retry_period_us = number_of(game, "retry_period", 2 * period_us),
        .lockout_us = number_of(game, "lockout", 0),
        .timeout_us = timeout_us,
        .request_timeout_us =
            limit_of(game, "request_timeout", request_repeats ? FOREVER_US : timeout_us),
        .longest_pairing_us = limit_of(game, "longest_pairing", FOREVER_US),
        .match_length_us = limit_of(game, "match_length", FOREVER_US),
        .tolerance_us = tolerance_of(game),
        .boot_time_us = number_of(game, "boot_time", SECONDS_US(2)),
        .rate_tolerance = rate_tolerance ? rate_tolerance->real : 0.1,
        .retries = (int)number_of(game, "retries", 5),
        .resend_limit = (int)number_of(game, "resend_limit", 10),
    };
}
