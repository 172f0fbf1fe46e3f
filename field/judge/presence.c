/* What befalls a node apart from its traffic: power, ports and buttons. These only ever excuse. */
#include "field/judge/parts.h"

#include <string.h>

/* How long firmware may take to act on a scripted press, and a person on a prompt. */
enum { DEBOUNCE_US = 500000, PROMPT_US = 2000000 };

static bool is(const char *text, const char *other)
{
    return text && strcmp(text, other) == 0;
}

static void grant_amnesty(struct watch *watch)
{
    watch->presence.amnesty_us = judge_due_us(watch, watch->timing->timeout_us);
}

static void boot(struct watch *watch)
{
    watch->presence.is_absent = false;
    watch->presence.awake_us = judge_now_us(watch) + watch->timing->boot_time_us;
    /* Firmware that has no button to press may ask once by itself. */
    watch->handshake.presses = watch->member->is_firmware;
    if (watch->pairing && !watch->is_unwatched)
        asking_expect(watch, watch->timing->boot_time_us);
}

void presence_begin(struct watch *watch)
{
    boot(watch);
    if (watch->pairing)
        matching_begin(watch);
    if (watch->member->is_board)
        grant_amnesty(watch);
}

/* Frames may have gone unseen either way. */
static void lose_track(struct watch *watch)
{
    watch->duty_count = 0;
    watch->handshake.is_asking = false;
    link_loosen(watch);
}

static void lose_power(struct watch *watch)
{
    struct handshake kept = watch->handshake;
    link_unlog(watch, "power_off");
    memset(&watch->presence, 0, sizeof *watch - offsetof(struct watch, presence));
    watch->presence.is_absent = true;
    if (!watch->is_unwatched || watch->member->is_puppet)
        memcpy(watch->handshake.values, kept.values, sizeof kept.values);
    /* A person who was asked to cut a board's power may not have. */
    if (is_attended(watch))
        watch->presence.amnesty_us = FOREVER_US;
}

static void note_state(struct watch *watch, const struct event *event)
{
    if (is(event->state, "modem")) {
        if (watch->link.is_open)
            lose_track(watch);
        judge_settle(watch, RULE_NO_ANSWER, NULL);
    } else if (is(event->state, "power") && is(event->value, "off")) {
        lose_power(watch);
    } else if (is(event->state, "power") && watch->presence.is_absent) {
        if (watch->presence.amnesty_us)
            grant_amnesty(watch);
        boot(watch);
    }
}

static void note_port(struct watch *watch, const struct event *event)
{
    bool is_back = is(event->state, "connected") || is(event->state, "host_connected");
    bool is_gone = is(event->state, "disconnected") || is(event->state, "host_disconnected");
    if (!is_back && !is_gone)
        return;
    lose_track(watch);
    watch->presence.is_absent = is_gone;
    if (watch->sending.said_us > 0 || watch->member->is_board || !watch->member->is_firmware)
        grant_amnesty(watch);
    watch->presence.has_spoken = false;
    watch->presence.awake_us = judge_now_us(watch) + watch->timing->boot_time_us;
    watch->handshake.may_ask_us = later(watch->handshake.may_ask_us, watch->presence.amnesty_us);
    if (watch->pairing && watch->member->is_firmware)
        handshake_forget_values(watch);
}

static void touch(struct watch *watch, const char *reason)
{

    watch->presence.touched_us =
        judge_now_us(watch) + (is_attended(watch) ? PROMPT_US : DEBOUNCE_US);
    judge_settle(watch, RULE_NO_ANSWER, NULL);
    judge_settle(watch, RULE_HANDSHAKE_REPEAT, NULL);
    link_loosen(watch);
    if (!watch->is_unwatched)
        link_unlog(watch, reason);
}

static void note_action(struct watch *watch, const char *verb)
{
    const struct play *play = watch->referee->play;
    const struct deed *deed = play_deed(play, verb);
    if (is(verb, "pair") || is(play->retry_verb, verb)) {
        watch->handshake.presses++;
        watch->handshake.streak = 0;
        watch->handshake.meter = (struct meter){0};
        if (watch->pairing->pair_restarts ||
            (!watch->pairing->request->is_broadcast && !link_is_sure(watch)))
            touch(watch, watch->pairing->pair_restarts ? "button" : "restart");
    } else if (deed && deed->kind == DEED_LEAVE) {
        if (deed->locks_out && link_is_sure(watch) && watch->link.was_driven) {
            watch->handshake.barred = watch->link.peer;
            watch->handshake.barred_us = judge_now_us(watch) + watch->timing->lockout_us;
        }
        touch(watch, deed->reason);
    } else if (deed && deed->kind == DEED_SEND) {
        watch->pace.meter = (struct meter){0};
    } else if (!watch->is_initiator && (deed || is(verb, "set"))) {
        handshake_forget_values(watch);
        watch->presence.filled_us = watch->presence.changed_us;
        watch->counter.is_known = false;
        if (play->counter && play->counter->change_unpairs)
            link_doubt(watch);
    }
}

void presence_note(struct watch *watch, const struct event *event)
{
    if (event->kind == EVENT_STATE)
        note_state(watch, event);
    else if (event->kind == EVENT_PORT)
        note_port(watch, event);
    else if (watch->pairing && event->action)
        note_action(watch, event->action);
}

/* A pairing from the log stands until its timeout, as far as anyone knows. */
void presence_resume(struct watch *watch)
{
    struct link restored = watch->link;
    watch->duty_count = 0;
    watch->presence.awake_us = judge_now_us(watch) + watch->timing->boot_time_us;
    grant_amnesty(watch);
    if (!restored.is_restored)
        return;
    link_begin(watch, &restored.peer, false);
    link_loosen(watch);
    watch->link.is_logged = watch->link.was_logged = true;
    watch->link.peer_is_logged = restored.peer_is_logged;
    judge_wake_by(watch, link_ring(watch));
}
