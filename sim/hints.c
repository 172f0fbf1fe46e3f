#include "sim/radio.h"

#include <string.h>

/* Unframed bytes that are more than a glitch: with a silence after them, or without. */
enum { FEW_BYTES = 4, MANY_BYTES = 64 };

static void hint(struct radio *radio, enum radio_rule rule)
{
    static const char *const texts[RADIO_RULES] = {
        [RULE_HOST_ESCAPES] = "the host escapes bytes as for AP=2, but the radio is at AP=1 and "
                              "drops those frames; set AP to 2, or stop escaping",
        [RULE_HOST_DOES_NOT_ESCAPE] = "the radio is at AP=2, but the host does not escape 7E, 7D, "
                                      "11 and 13; set AP to 1, or escape them",
        [RULE_FRAMES_AT_AP0] = "the host sends API frames, but the radio is at AP=0 (transparent "
                               "mode) and sends them on as data; set AP to 1 or 2",
        [RULE_UNFRAMED_DATA] =
            "the host sends bytes that are not API frames, and the radio, in API "
            "mode, ignores them; start each frame with 7E, or set AP to 0",
    };
    /* At the wrong baud rate the bytes mean nothing, and that has been said. */
    if (radio->hints.given & 1U << rule || radio->uart.is_garbling)
        return;
    radio->hints.given |= 1U << rule;
    reporter_warn(&radio->reporter, rule, "%s", texts[rule]);
}

static void on_shadow_frame(void *context, const uint8_t *body, size_t length)
{
    struct radio *radio = context;
    radio->hints.shadow_accepted |= input_is_request(body, length);
}

static const struct frame_handler shadow_handler = {.frame = on_shadow_frame};

void hints_change_mode(struct radio *radio)
{
    struct hints *hints = &radio->hints;
    hints->is_suspicious = hints->radio_faulted = false;
    hints->shadow_accepted = hints->has_bare_flow_control = false;
    frame_parser_init(&hints->shadow,
                      radio_api_mode(radio) == API_ESCAPED ? API_PLAIN : API_ESCAPED,
                      &shadow_handler, radio);
}

void hints_note_fault(struct radio *radio)
{
    radio->hints.is_suspicious = radio->hints.radio_faulted = true;
}

/* Bytes that fail in the radio's mode, and pass in the other, were meant for the other. */
static void weigh(struct radio *radio, bool has_good_frame)
{
    struct hints *hints = &radio->hints;
    if (has_good_frame) {
        hints->has_seen_frame = true;
        if (hints->has_bare_flow_control)
            hint(radio, RULE_HOST_DOES_NOT_ESCAPE);
        if (hints->is_suspicious)
            hints_change_mode(radio);
    } else if (hints->radio_faulted && hints->shadow_accepted) {
        hint(radio,
             radio_api_mode(radio) == API_PLAIN ? RULE_HOST_ESCAPES : RULE_HOST_DOES_NOT_ESCAPE);
    }
}

/* A radio takes XON and XOFF unescaped too, but such a host will misread its replies. */
static void look_for_flow_control(struct hints *hints, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (bytes[i] == FRAME_START)
            hints->has_bare_flow_control = false;
        else if (bytes[i] != FRAME_ESCAPE && frame_escapes(bytes[i]))
            hints->is_suspicious = hints->has_bare_flow_control = true;
    }
}

void hints_see_framed(struct radio *radio, const uint8_t *bytes, size_t length, bool has_good_frame)
{
    struct hints *hints = &radio->hints;
    if (radio_api_mode(radio) == API_ESCAPED)
        look_for_flow_control(hints, bytes, length);
    if (!has_good_frame) {
        hints->is_suspicious = true;
        frame_parser_feed(&hints->shadow, bytes, length);
        hints->has_seen_frame |= memchr(bytes, FRAME_START, length) != NULL;
        hints->unframed_bytes += radio->uart.is_garbling ? 0 : length;
        if (!hints->has_seen_frame && hints->unframed_bytes >= MANY_BYTES)
            hint(radio, RULE_UNFRAMED_DATA);
    }
    weigh(radio, has_good_frame);
}

void hints_see_silence(struct radio *radio, bool has_good_frame)
{
    weigh(radio, has_good_frame);
    if (!radio->hints.has_seen_frame && radio->hints.unframed_bytes >= FEW_BYTES)
        hint(radio, RULE_UNFRAMED_DATA);
    hints_change_mode(radio);
}

void hints_see_transparent(struct radio *radio, const uint8_t *bytes, size_t length)
{
    frame_parser_feed(&radio->hints.shadow, bytes, length);
    if (radio->hints.shadow_accepted)
        hint(radio, RULE_FRAMES_AT_AP0);
}

void hints_not_modelled(struct radio *radio, const struct at_command *command)
{
    if (!radio->hints.has_told_of[command->id])
        reporter_warn(&radio->reporter, RULE_NOT_MODELLED,
                      "%s (%s) is accepted but does nothing: sleep, coordinator association and "
                      "line passing are not modelled",
                      command->name, command->meaning);
    radio->hints.has_told_of[command->id] = true;
}

void hints_check_settings(struct radio *radio)
{
    for (const struct at_command *command = at_table; command < at_table + AT_SETTING_COUNT;
         command++)
        if (command->kind == AT_INERT && radio_value(radio, command->id) != command->factory)
            hints_not_modelled(radio, command);
}

static void on_first_check(void *context)
{
    hints_check_settings(context);
}

void hints_init(struct radio *radio)
{
    /* Nobody is listening for events until the queue runs. */
    timer_init(&radio->hints.first_check, radio->reporter.queue, on_first_check, radio);
    if (radio->network->config->nodes[radio_node(radio)].setting_count)
        timer_arm(&radio->hints.first_check, radio_now_us(radio));
}
