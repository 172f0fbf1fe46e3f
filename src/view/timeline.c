#include "src/view/timeline.h"

#include "sim/api.h"
#include "src/json/read.h"
#include "src/log/event_keys.h"

enum { NAME_COLUMN_MAX = 16, NAMES_MEASURED = 64 };

/* A line in the making. */
struct line {
    struct text words;
    const struct scenario *scenario;
    const struct event *event;
};

static void add_party(struct line *line, const char *before, const struct party *party)
{
    char scratch[20];
    if (party->kind == PARTY_NONE)
        return;
    text_add(&line->words, before);
    text_add(&line->words, scenario_party_name(line->scenario, party, scratch));
}

static void add_optional(struct line *line, const char *before, const char *words,
                         const char *after)
{
    if (words && *words)
        text_addf(&line->words, "%s%s%s", before, words, after);
}

static void add_value(struct line *line, const char *key, const struct value *value)
{
    struct text *words = &line->words;
    text_addf(words, " %s=", key);
    if (value->kind == VALUE_NUMBER) {
        text_add_number(words, value->number);
    } else if (value->kind == VALUE_FLAG) {
        text_add(words, value->number ? "true" : "false");
    } else if (value->kind == VALUE_BYTES) {
        text_add_hex(words, value->bytes, value->length, 0);
    } else if (value->kind == VALUE_PARTY || value->kind == VALUE_PARTIES) {
        for (size_t i = 0; i < (value->kind == VALUE_PARTY ? 1 : value->length); i++)
            add_party(line, i ? "," : "", &value->parties[i]);
    } else if (value->kind == VALUE_TEXT) {
        text_addf(words, "%s", value->text);
    } else {
        /* As `ctl` takes a list: nodes=a,b. */
        for (const char *at = value->text; *at; at++)
            text_add_bytes(words, at, !strchr("\"[]", *at));
    }
}

static void add_details(struct line *line)
{
    const struct event *event = line->event;
    for (size_t i = 0; i < event->detail_count; i++) {
        if (strcmp(event->details[i].key, "comment") != 0)
            add_value(line, event->details[i].key, &event->details[i].value);
    }
    const struct value *comment = event_detail(event, "comment");
    if (comment && comment->kind == VALUE_TEXT)
        add_optional(line, "  # ", comment->text, "");
}

static void add_packet(struct line *line)
{
    const struct event *event = line->event;
    const struct message *message = event->message;
    size_t field_count = message && event_has_fields(event) ? message->field_count : 0;
    if (message)
        text_addf(&line->words, " %s", message->name);
    for (size_t i = 0; i < field_count; i++) {
        struct value value;
        char scratch[16];
        if (field_value(&message->fields[i], event_plain(event), event->length, &value, scratch))
            add_value(line, message->fields[i].name, &value);
    }
    if (!event->data)
        return;
    text_add(&line->words, " [");
    text_add_hex(&line->words, event->data, event->length, ' ');
    text_add(&line->words, "]");
}

static enum colour add_traffic(struct line *line)
{
    static const char *const statuses[] = {"sent", "no ACK", "channel busy", "purged"};
    const struct event *event = line->event;
    if (event->kind == EVENT_TX_STATUS) {
        text_addf(&line->words, "tx_status %d (%s)", event->status,
                  event->status < COUNT_OF(statuses) ? statuses[event->status] : "unknown");
        add_party(line, " to ", &event->peer);
        const struct value *retries = event_detail(event, "retries");
        if (retries)
            add_value(line, "retries", retries);
        return event->status == TX_STATUS_OK ? COLOUR_FAINT : COLOUR_CAUTION;
    }
    text_add(&line->words, log_event_name(event->kind));
    add_party(line, event->kind == EVENT_TX ? " to " : " from ", &event->peer);
    text_add(&line->words, ":");
    add_packet(line);
    return COLOUR_FAINT;
}

static enum colour add_loss(struct line *line)
{
    const struct event *event = line->event;
    if (event->kind == EVENT_DROP)
        text_addf(&line->words, "lost %s",
                  event->message ? event->message->name
                  : event->data  ? "a packet"
                                 : "data");
    else
        text_add(&line->words, "bad frame");
    add_party(line, " on its link with ", &event->peer);
    add_optional(line, " (", event->reason, ")");
    add_optional(line, ": ", event->text, "");
    if (!event->message)
        add_packet(line);
    return COLOUR_CAUTION;
}

static enum colour add_pairing(struct line *line)
{
    static const struct {
        const char *words;
        enum colour colour;
    } forms[] = {
        [EVENT_PAIR_REQUEST] = {"asks to pair", COLOUR_NONE},
        [EVENT_PAIR_DENIED] = {"pairing denied", COLOUR_CAUTION},
        [EVENT_PAIRED] = {"paired", COLOUR_GOOD},
        [EVENT_UNPAIRED] = {"unpaired", COLOUR_CAUTION},
    };
    const struct event *event = line->event;
    text_addf(&line->words, "%s", forms[event->kind].words);
    if (event->peer.kind != PARTY_BROADCAST)
        add_party(line, event->kind == EVENT_UNPAIRED ? " from " : " with ", &event->peer);
    add_optional(line, " (", event->reason, ")");
    add_optional(line, ": ", event->text, "");
    add_details(line);
    /* Of the scenario's own nodes the referee sees everything. */
    if (event->node.kind == PARTY_STRANGER)
        add_optional(line, ", by ", event->evidence, "");
    return forms[event->kind].colour;
}

static enum colour add_ruling(struct line *line)
{
    const struct event *event = line->event;
    const struct value *count = event_detail(event, "count");
    if (event->kind == EVENT_REPEATS) {
        text_addf(&line->words, "%s again, %lld more", event->rule,
                  count ? (long long)count->number : 0);
        return COLOUR_FAINT;
    }
    bool is_expected = event_detail(event, "expected") != NULL;
    text_addf(&line->words, "%s%s %s", is_expected ? "expected " : "", log_event_name(event->kind),
              event->rule);
    add_optional(line, ": ", event->text, "");
    return event->kind == EVENT_VIOLATION && !is_expected ? COLOUR_BAD : COLOUR_CAUTION;
}

static enum colour add_state(struct line *line)
{
    const struct event *event = line->event;
    text_addf(&line->words, "%s%s", event->kind == EVENT_PORT ? "port " : "", event->state);
    add_party(line, " of ", &event->peer);
    add_optional(line, ": ", event->value, "");
    add_optional(line, event->value ? "; " : ": ", event->text, "");
    if (!event->text)
        add_details(line);
    return strstr(event->state, "disconnected") ? COLOUR_CAUTION : COLOUR_NONE;
}

static enum colour add_words(struct line *line)
{
    const struct event *event = line->event;
    unsigned bit = EVENT_BIT(event->kind);
    if (bit & EVENTS_OF_PAIRING)
        return add_pairing(line);
    if (bit & (EVENTS_OF_RULES | EVENT_BIT(EVENT_REPEATS)))
        return add_ruling(line);
    switch (event->kind) {
    case EVENT_TX:
    case EVENT_RX:
    case EVENT_TX_STATUS:
        return add_traffic(line);
    case EVENT_DROP:
    case EVENT_BAD_FRAME:
        return add_loss(line);
    case EVENT_STATE:
    case EVENT_PORT:
        return add_state(line);
    case EVENT_ACTION:
        text_addf(&line->words, "> %s", event->action);
        add_details(line);
        return COLOUR_ORDER;
    case EVENT_OUTCOME:
        if (!event->ok || !event->text)
            text_addf(&line->words, "%s %s", event->action, event->ok ? "done" : "failed");
        add_optional(line, event->ok ? "" : ": ", event->text, "");
        return event->ok ? COLOUR_NONE : COLOUR_CAUTION;
    default:
        text_add(&line->words, log_event_name(event->kind));
        return COLOUR_NONE;
    }
}

static int name_column(const struct scenario *scenario)
{
    size_t width = scenario->game.is_real_time ? strlen("0xFFFF") : 1;
    for (int i = 0; i < scenario->node_count && i < NAMES_MEASURED; i++) {
        size_t length = strlen(scenario->game.members[i].name);
        width = length > width ? length : width;
    }
    return width < NAME_COLUMN_MAX ? (int)width : NAME_COLUMN_MAX;
}

static void add_line(struct text *text, const struct timeline *timeline, const struct event *event,
                     const char *remark)
{
    struct line line = {.scenario = timeline->scenario, .event = event};
    char scratch[20];
    enum colour colour = add_words(&line);
    text_addf(text, "%5llu.%03llu  %-*s  ", (unsigned long long)(event->t_us / 1000000),
              (unsigned long long)(event->t_us / 1000 % 1000), name_column(timeline->scenario),
              scenario_party_name(timeline->scenario, &event->node, scratch));
    /* A firmware's own output comes in lines. */
    text_add(&line.words, remark);
    char *rest = line.words.bytes;
    for (char *part; (part = strsep(&rest, "\n")) && (*part || rest);) {
        text_addf(text, "%*s", part == line.words.bytes ? 0 : name_column(timeline->scenario) + 15,
                  "");
        colour_add(text, timeline->has_colour, colour, part);
        text_add(text, "\n");
    }
    text_free(&line.words);
}

unsigned timeline_wanted(const struct timeline *timeline)
{
    unsigned hidden = EVENT_BIT(EVENT_START) | EVENT_BIT(EVENT_END);
    if (!timeline->is_verbose)
        hidden |= EVENT_BIT(EVENT_TX) | EVENT_BIT(EVENT_RX) | EVENT_BIT(EVENT_TX_STATUS) |
                  EVENT_BIT(EVENT_REPEATS);
    return EVENT_ALL & ~hidden;
}

/* A bit for each loss that comes by the hundred in an ordinary match; 0 for any other event. */
static unsigned routine_loss(const struct event *event)
{
    static const char *const reasons[] = {
        "cut",           "packet_loss", "frame_loss", "collision",
        "half_duplex",   "jammed",      "cca_failed", "out_of_range",
        "wrong_channel", "wrong_pan",   "wrong_key",  "wrong_mac_mode",
        "no_receiver",   "powered_off", "reset",      "dongle_away"};
    for (size_t i = 0; event->kind == EVENT_DROP && event->reason && i < COUNT_OF(reasons); i++) {
        if (strcmp(event->reason, reasons[i]) == 0)
            return 1U << i;
    }
    return 0;
}

static bool goes_without_saying(const struct event *event)
{
    return event->kind == EVENT_STATE && (name_is_among(event->state, KEYS("power", "modem")) ||
                                          (event->t_us == 0 && strcmp(event->state, "phase") == 0));
}

void timeline_add_event(struct text *text, struct timeline *timeline, const struct event *event)
{
    unsigned loss = timeline->is_verbose ? 0 : routine_loss(event);
    if (!(timeline_wanted(timeline) & EVENT_BIT(event->kind)) || (timeline->losses_shown & loss) ||
        (!timeline->is_verbose && goes_without_saying(event)))
        return;
    timeline->losses_shown |= loss;
    add_line(text, timeline, event, loss ? "; more with -v" : "");
}

void timeline_add_plainly(struct text *text, const struct scenario *scenario,
                          const struct event *event)
{
    add_line(text, &(struct timeline){.scenario = scenario}, event, "");
}
