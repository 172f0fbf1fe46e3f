#include "src/log/log_reader.h"

#include "src/log/log_writer.h"
#include "src/scenario/arguments.h"

#include <errno.h>
#include <stdlib.h>

/* The first line holds the scenario, in which escaping may have lengthened the text. */
enum { LINE_BYTES_MAX = 4 * DOCUMENT_BYTES_MAX };

struct log_reader {
    FILE *file;
    char *path;
    struct scenario *scenario;
    uint64_t seed, whole_bytes, line_number;
    bool holds_start; /* read by log_reader_open(), and not yet given out */
    /* Of the present line. */
    struct text bytes;
    cJSON *json;
    struct arena arena;
};

static int fail_line(const struct log_reader *log, struct problem *problem, const char *why)
{
    return problem_input(problem, "%s:%llu: %s", log->path, (unsigned long long)log->line_number,
                         why);
}

/* 1 for a whole line, and 0 at the end or for a torn one. */
static int read_line(struct log_reader *log, struct problem *problem)
{
    text_clear(&log->bytes);
    log->line_number++;
    for (int c; (c = getc_unlocked(log->file)) != EOF;) {
        text_add_char(&log->bytes, (char)c);
        if (c == '\n')
            return 1;
        if (log->bytes.length > LINE_BYTES_MAX)
            return fail_line(log, problem, "this line is far too long; is the file a log?");
    }
    if (ferror(log->file))
        return problem_device(problem, "%s: cannot read it: %s", log->path, strerror(errno));
    return 0;
}

/* Like read_line(), passing over blank ones. */
static int parse_line(struct log_reader *log, struct problem *problem)
{
    cJSON_Delete(log->json);
    log->json = NULL;
    for (;;) {
        int result = read_line(log, problem);
        if (result <= 0)
            return result;
        const char *bytes = text_string(&log->bytes);
        if (strspn(bytes, " \t\r\n") != log->bytes.length)
            break;
        log->whole_bytes += log->bytes.length;
    }
    log->json = cJSON_ParseWithLengthOpts(log->bytes.bytes, log->bytes.length + 1, NULL, 1);
    if (!cJSON_IsObject(log->json) || !cJSON_IsString(json_get(log->json, "event")) ||
        !json_get(log->json, "t_us"))
        return fail_line(log, problem,
                         log->scenario ? "this line is not an event; remove it to read the rest"
                                       : "this is not a log; make one with --log");
    log->whole_bytes += log->bytes.length;
    return 1;
}

static int read_start(struct log_reader *log, struct problem *problem)
{
    int result = parse_line(log, problem);
    if (result <= 0)
        return result ? -1 : fail_line(log, problem, "the log has no whole line; it holds nothing");
    const cJSON *scenario = json_get(log->json, "scenario");
    const char *path = cJSON_GetStringValue(json_get(log->json, "path"));
    struct document document = {.path = log->path, .root = log->json};
    struct reader reader = {&document, &log->arena, problem, false};
    int64_t format = 0, seed = 0;
    if (read_whole(&reader, json_get(log->json, "format"), 1, INT32_MAX, &format) ||
        read_whole(&reader, json_get(log->json, "seed"), 0, SEED_MAX, &seed))
        return -1;
    if (format > LOG_FORMAT)
        return fail_line(log, problem, "a newer xbeesim wrote this log; install that one");
    if (!format || !cJSON_IsObject(scenario))
        return fail_line(log, problem, "a log begins with its \"start\" line; put that back");
    log->seed = (uint64_t)seed;
    log->scenario = scenario_from_log(scenario, json_get(log->json, "description"),
                                      path ? path : log->path, problem);
    return log->scenario ? 0 : fail_line(log, problem, problem->text);
}

struct log_reader *log_reader_open(FILE *file, const char *path, struct problem *problem)
{
    struct log_reader *log = memory_new(1, sizeof *log);
    log->file = file;
    log->path = memory_copy_text(path);
    log->holds_start = true;
    if (read_start(log, problem) == 0)
        return log;
    log_reader_close(log);
    return NULL;
}

void log_reader_close(struct log_reader *reader)
{
    if (!reader)
        return;
    scenario_free(reader->scenario);
    cJSON_Delete(reader->json);
    arena_free(&reader->arena);
    text_free(&reader->bytes);
    free(reader->path);
    free(reader);
}

const struct scenario *log_reader_scenario(const struct log_reader *reader)
{
    return reader->scenario;
}

uint64_t log_reader_seed(const struct log_reader *reader)
{
    return reader->seed;
}

uint64_t log_reader_whole_bytes(const struct log_reader *reader)
{
    return reader->whole_bytes;
}

static int read_value(const struct reader *reader, const struct scenario *scenario,
                      const cJSON *item, struct value *value)
{
    struct party *party;
    switch (value->kind) {
    case VALUE_PARTY:
        value->parties = party = arena_new(reader->arena, 1, sizeof *party);
        return read_party(reader, scenario, item, party);
    case VALUE_BYTES:
        return read_hex(reader, item, 0, UART_BACKLOG_MAX, &value->bytes, &value->length);
    case VALUE_NUMBER:
        return read_whole(reader, item, INT64_MIN, INT64_MAX, &value->number);
    case VALUE_FLAG:
        value->number = cJSON_IsTrue(item);
        return 0;
    default:
        return read_text(reader, item, &value->text);
    }
}

/* The details that name nodes. */
static int read_parties(const struct reader *reader, const struct scenario *scenario,
                        const cJSON *list, struct value *value)
{
    *value = (struct value){.kind = VALUE_PARTIES, .length = (size_t)cJSON_GetArraySize(list)};
    struct party *party = arena_new(reader->arena, value->length, sizeof *party);
    value->parties = party;
    for (const cJSON *item = list->child; item; item = item->next) {
        if (read_party(reader, scenario, item, party++))
            return -1;
    }
    return 0;
}

static int read_detail(const struct reader *reader, const struct scenario *scenario,
                       const cJSON *item, struct detail *detail)
{
    *detail = (struct detail){item->string, json_to_value(item, reader->arena)};
    if (cJSON_IsArray(item) && name_is_among(item->string, KEYS("acknowledged", "missing")))
        return read_parties(reader, scenario, item, &detail->value);
    if (!cJSON_IsString(item) || strcmp(item->string, "partner") != 0)
        return 0;
    detail->value.kind = VALUE_PARTY;
    return read_value(reader, scenario, item, &detail->value);
}

/* Where messages share a name, their lengths tell them apart. */
static void find_message(const struct protocol *protocol, const char *name, struct event *event)
{
    for (size_t i = 0; name && protocol && i < protocol->message_count; i++) {
        const struct message *message = &protocol->messages[i];
        if (strcmp(name, message->name) == 0 &&
            (!event->message || event->message->length != event->length))
            event->message = message;
    }
    if (event->message && !event->message->is_enciphered)
        event->plain = event->data;
}

static bool is_own_key(const char *name, enum event_kind kind)
{
    for (enum event_key key = 0; key < KEY_COUNT; key++) {
        if ((event_keys[key].events & EVENT_BIT(kind)) && strcmp(name, event_keys[key].name) == 0)
            return true;
    }
    return name_is_among(name, KEYS("t_us", "event")) ||
           ((EVENT_BIT(kind) & EVENTS_OF_PACKETS) && strcmp(name, "fields") == 0);
}

static int read_event(const struct reader *reader, const struct scenario *scenario,
                      struct event *event)
{
    const cJSON *json = reader->document->root;
    int64_t t_us = 0;
    if (read_whole(reader, json_get(json, "t_us"), 0, INT64_MAX, &t_us))
        return -1;
    event->t_us = (uint64_t)t_us;
    for (enum event_key key = 0; key < KEY_COUNT; key++) {
        struct value value = {.kind = event_keys[key].kind};
        bool may_have = (event_keys[key].events & EVENT_BIT(event->kind)) != 0;
        const cJSON *item = may_have ? json_get(json, event_keys[key].name) : NULL;
        if (item && read_value(reader, scenario, item, &value))
            return -1;
        if (item && key == KEY_MESSAGE)
            find_message(scenario->game.protocol, value.text, event);
        else if (item)
            event_set_value(event, key, &value);
    }
    struct detail *details =
        arena_new(reader->arena, (size_t)cJSON_GetArraySize(json), sizeof *details);
    event->details = details;
    for (const cJSON *item = json->child; item; item = item->next) {
        if (!is_own_key(item->string, event->kind) &&
            read_detail(reader, scenario, item, &details[event->detail_count++]))
            return -1;
    }
    return 0;
}

/* The keys that whoever reads an event takes for granted. */
static int check_needed_keys(const struct reader *reader, enum event_kind kind)
{
    static const struct {
        unsigned kinds;
        const char *key;
    } needs[] = {
        {EVENT_BIT(EVENT_TX) | EVENT_BIT(EVENT_RX) | EVENT_BIT(EVENT_TX_STATUS) |
             EVENTS_OF_PAIRING | EVENT_BIT(EVENT_PORT),
         "node"},
        {EVENTS_OF_RULES | EVENT_BIT(EVENT_REPEATS), "rule"},
        {EVENTS_OF_RULES, "text"},
        {EVENT_BIT(EVENT_ACTION) | EVENT_BIT(EVENT_OUTCOME), "do"},
        {EVENT_BIT(EVENT_STATE) | EVENT_BIT(EVENT_PORT), "state"},
    };
    for (size_t i = 0; i < COUNT_OF(needs); i++) {
        if ((needs[i].kinds & EVENT_BIT(kind)) && !json_get(reader->document->root, needs[i].key))
            return reader_fail(reader, NULL, "\"%s\" is missing; remove the line to read the rest",
                               needs[i].key);
    }
    return 0;
}

int log_reader_next(struct log_reader *reader, struct log_line *line, struct problem *problem)
{
    enum event_kind kind = EVENT_KINDS;
    while (kind == EVENT_KINDS) {
        int result = reader->holds_start ? 1 : parse_line(reader, problem);
        reader->holds_start = false;
        if (result <= 0)
            return result;
        const char *name = json_get(reader->json, "event")->valuestring;
        for (kind = 0; kind < EVENT_KINDS && strcmp(name, log_event_name(kind)) != 0;)
            kind++;
    }
    arena_free(&reader->arena);
    *line = (struct log_line){.event = {.kind = kind}, .json = reader->json};
    struct document document = {.root = reader->json};
    struct reader values = {&document, &reader->arena, problem, false};
    if (check_needed_keys(&values, kind) || read_event(&values, reader->scenario, &line->event))
        return fail_line(reader, problem, problem->text);
    return 1;
}
