/* The words of violations and warnings, and the events that carry them. */
#include "field/judge/judge.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum { SEEN_SIZE = 400, TEXT_SIZE = 1024, BYTES_SHOWN = 16 };

struct label judge_name(const struct watch *watch, const struct party *party)
{
    return game_label(watch->referee->game, party);
}

struct label judge_moment(uint64_t t_us)
{
    struct label label;
    snprintf(label.text, sizeof label.text, "%" PRIu64 ".%03u s", t_us / 1000000,
             (unsigned)(t_us / 1000 % 1000));
    return label;
}

struct label judge_span(uint64_t span_us)
{
    struct label label;
    uint64_t span_ms = (span_us + 500) / 1000;
    if (span_ms < 1000)
        snprintf(label.text, sizeof label.text, "%u ms", (unsigned)span_ms);
    else
        snprintf(label.text, sizeof label.text, "%.10g s", (double)span_ms / 1000);
    return label;
}

struct label judge_bytes(const uint8_t *bytes, size_t length)
{
    struct label label = {"no data"};
    size_t used = 0;
    for (size_t i = 0; i < length && i < BYTES_SHOWN; i++)
        used += (size_t)snprintf(label.text + used, sizeof label.text - used, "%s%02X",
                                 i ? " " : "", bytes[i]);
    if (length > BYTES_SHOWN)
        snprintf(label.text + used, sizeof label.text - used, " ...");
    return label;
}

struct label judge_value(const struct field *field, int64_t number)
{
    struct label label;
    const char *name = field_name_of(field, number);
    if (name)
        snprintf(label.text, sizeof label.text, "%s", name);
    else if (field->kind == FIELD_NUMBER)
        snprintf(label.text, sizeof label.text, "%" PRId64, number);
    else
        snprintf(label.text, sizeof label.text, "0x%0*" PRIX64, 2 * field->size, (uint64_t)number);
    return label;
}

void judge_log(struct referee *referee, enum event_kind kind, struct party node,
               const struct party *peer, const char *reason, const char *evidence)
{
    event_emit(referee->out, &(struct event){.kind = kind,
                                             .t_us = referee->queue->now_us,
                                             .node = node,
                                             .peer = *peer,
                                             .reason = reason,
                                             .evidence = evidence});
}

/* A rule's sentence gives the document's time, which the scenario may have changed. */
static struct label moved_deadline(const struct referee *referee, int rule)
{
    struct label label = {""};
    const char *name = NULL;
    if (rule == RULE_LATE_TIMEOUT || rule == RULE_EARLY_TIMEOUT)
        name = "timeout";
    else if (rule == RULE_HEARTBEAT || rule == RULE_HANDSHAKE_REPEAT)
        name = "period";
    const struct argument *setting = name ? game_setting(referee->game, name) : NULL;
    if (setting && setting->given)
        snprintf(label.text, sizeof label.text, " Here `%s` is %.30s.", name,
                 judge_span((uint64_t)setting->number).text);
    return label;
}

/* `event` has its node, its peer and the worst kind that it may be. */
static void pronounce(struct referee *referee, int index, struct event event, const char *seen,
                      const char *excuse)
{
    const struct rule *rule = &referee->protocol->rules[index];
    char text[TEXT_SIZE];
    snprintf(text, sizeof text, "At %s %s %s%s. %s%s", judge_moment(referee->queue->now_us).text,
             game_label(referee->game, &event.node).text, seen, excuse, rule->requires,
             moved_deadline(referee, rule->kind).text);
    if (referee->game->severities[index] == SEVERITY_WARNING)
        event.kind = EVENT_WARNING;
    event.t_us = referee->queue->now_us;
    event.rule = rule->id;
    event.text = text;
    event_emit(referee->out, &event);
}

static int index_in_force(const struct referee *referee, int rule)
{
    int index = referee->rule_of[rule];
    return index >= 0 && referee->game->severities[index] != SEVERITY_OFF ? index : -1;
}

static __attribute__((format(printf, 6, 0))) void charge(struct watch *watch, int rule,
                                                         enum event_kind kind, const char *excuse,
                                                         const struct party *peer,
                                                         const char *format, va_list arguments)
{
    struct referee *referee = watch->referee;
    int index = index_in_force(referee, rule);
    if (index < 0 || !(referee->protocol->rules[index].roles & watch->role_bit) ||
        watch->sending.is_excused)
        return;
    struct event event = {.kind = kind, .node = party_of_node(watch->node)};
    if (peer)
        event.peer = *peer;
    char seen[SEEN_SIZE];
    vsnprintf(seen, sizeof seen, format, arguments);
    watch->tallies[rule].broken++;
    pronounce(referee, index, event, seen, excuse);
}

void judge_accuse(struct watch *watch, int rule, const struct party *peer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    charge(watch, rule, EVENT_VIOLATION, "", peer, format, arguments);
    va_end(arguments);
}

void judge_suspect(struct watch *watch, int rule, const struct party *peer, const char *format, ...)
{
    bool is_doubtful = watch->is_unwatched;
    va_list arguments;
    va_start(arguments, format);
    charge(watch, rule, is_doubtful ? EVENT_WARNING : EVENT_VIOLATION,
           is_doubtful ? " (no fault if someone pressed, reset or unplugged it)" : "", peer, format,
           arguments);
    va_end(arguments);
}

void judge_warn(struct watch *watch, int rule, const struct party *peer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    charge(watch, rule, EVENT_WARNING, "", peer, format, arguments);
    va_end(arguments);
}

void judge_accuse_stranger(struct watch *watch, int rule, const struct party *stranger,
                           const char *seen)
{
    int index = index_in_force(watch->referee, rule);
    struct event event = {.kind = EVENT_VIOLATION,
                          .node = *stranger,
                          .peer = party_of_node(watch->node),
                          .evidence = "overheard"};
    if (index >= 0)
        pronounce(watch->referee, index, event, seen, "");
}
