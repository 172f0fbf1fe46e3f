#include "src/dongle/link.h"

#include "sim/api.h"

#include <stdlib.h>
#include <string.h>

#define REPLY_US MS_US(300)
#define STALL_US MS_US(500)
#define GUARD_US MS_US(1100) /* the factory's GT, and some to spare */

/* With these IDs no frame about AP needs escaping, so they serve before the mode is known. They
 * differ so that a late reply to a read is not taken for that to the write which follows. */
enum { ID_READ = 1, ID_WRITE = 2 };
enum { AT_HEAD = 4, REPLY_HEAD = 5 };

static void put(struct link *link, const uint8_t *bytes, size_t length)
{
    if (link->free_at_us < link->queue->now_us)
        link->free_at_us = link->queue->now_us;
    link->free_at_us += line_time_us(link->line, length);
    link->wire.write(link->wire.context, bytes, length);
}

void link_send(struct link *link, const uint8_t *body, size_t length)
{
    uint8_t wire[FRAME_WIRE_MAX];
    put(link, wire, frame_encode(link->parser.mode, body, length, wire));
}

static void answer(struct link *link, int status, const uint8_t *bytes, size_t length)
{
    struct radio_setting value = {0};
    value.length = (uint8_t)(length < sizeof value.value ? length : sizeof value.value);
    if (length)
        memcpy(value.value, bytes, value.length);
    link_answered *answered = link->question.answered;
    link->question.answered = NULL;
    timer_cancel(&link->timeout);
    answered(link->question.context, status, &value);
}

static void put_question(struct link *link)
{
    struct question *question = &link->question;
    question->tries_left--;
    link->typed[0] = 0;
    if (question->is_typed)
        put(link, question->bytes, question->length);
    else
        link_send(link, question->bytes, question->length);
    uint64_t reply_us = line_time_us(link->line, sizeof question->bytes);
    timer_arm(&link->timeout, link->free_at_us + reply_us + question->patience_us);
}

static void time_out(void *context)
{
    struct link *link = context;
    /* A frame that was cut short may have swallowed the reply. */
    frame_parser_give_up(&link->parser);
    if (!link_is_asking(link) || timer_is_armed(&link->timeout))
        return;
    if (link->question.tries_left > 0)
        put_question(link);
    else
        answer(link, ANSWER_NONE, NULL, 0);
}

static void take_frame(void *context, const uint8_t *body, size_t length)
{
    struct link *link = context;
    const struct question *question = &link->question;
    if (link_is_asking(link) && !question->is_typed && length >= REPLY_HEAD &&
        body[0] == API_AT_REPLY && memcmp(body + 1, question->bytes + 1, AT_HEAD - 1) == 0)
        answer(link, body[AT_HEAD], body + REPLY_HEAD, length - REPLY_HEAD);
    else
        link->listener.frame(link->listener.context, body, length);
}

static void take_noise(void *context, const uint8_t *bytes, size_t length)
{
    (void)bytes;
    (void)length;
    const struct link *link = context;
    link->listener.garbage(link->listener.context);
}

static void take_fault(void *context, enum frame_fault fault, const uint8_t *bytes, size_t length)
{
    (void)fault;
    take_noise(context, bytes, length);
}

static const struct frame_handler handler = {take_frame, take_fault, take_noise};

static bool ends_with(const char *text, const char *end)
{
    size_t length = strlen(text);
    return length >= strlen(end) && strcmp(text + length - strlen(end), end) == 0;
}

/* Data from the air may run into the first OK, so only a line's end counts. */
static void take_typed_line(struct link *link)
{
    const char *line = link->typed;
    if (ends_with(line, "ERROR")) {
        answer(link, ANSWER_ERROR, NULL, 0);
    } else if (!link->question.wants_value) {
        if (ends_with(line, "OK"))
            answer(link, ANSWER_OK, NULL, 0);
    } else if (*line && strspn(line, "0123456789ABCDEF") == strlen(line)) {
        answer(link, ANSWER_OK, &(uint8_t){(uint8_t)strtoul(line, NULL, 16)}, 1);
    }
    link->typed[0] = 0;
}

static void take_typed(struct link *link, uint8_t byte)
{
    size_t length = strlen(link->typed);
    if (byte == '\r') {
        take_typed_line(link);
        return;
    }
    if (length == sizeof link->typed - 1)
        memmove(link->typed, link->typed + 1, length--);
    link->typed[length] = (char)byte;
    link->typed[length + 1] = 0;
}

void link_feed(struct link *link, const uint8_t *bytes, size_t length)
{
    const struct question *question = &link->question;
    for (; length > 0 && link_is_asking(link) && question->is_typed; length--, bytes++)
        if (question->tries_left == 0)
            take_typed(link, *bytes);
    frame_parser_feed(&link->parser, bytes, length);
    timer_arm(&link->stalled,
              frame_parser_is_midway(&link->parser) ? link->queue->now_us + STALL_US : NEVER_US);
}

static void give_up_frame(void *context)
{
    frame_parser_give_up(&((struct link *)context)->parser);
}

void link_init(struct link *link, struct queue *queue, const struct wire *wire,
               const struct link_listener *listener)
{
    *link = (struct link){.queue = queue, .line = {9600, 1}, .wire = *wire, .listener = *listener};
    timer_init(&link->stalled, queue, give_up_frame, link);
    timer_init(&link->timeout, queue, time_out, link);
    link_reset(link);
}

void link_reset(struct link *link)
{
    frame_parser_init(&link->parser, API_PLAIN, &handler, link);
    link->question.answered = NULL;
    timer_cancel(&link->stalled);
    timer_cancel(&link->timeout);
}

void link_discard(struct link *link)
{
    link->wire.discard(link->wire.context);
    link->free_at_us = link->queue->now_us;
}

/* At 115200 the XBee runs 3.5% slow, and needs a second stop bit to keep up. */
void link_set_baud(struct link *link, uint32_t baud)
{
    link->line = (struct line){baud, baud >= 115200 ? 2 : 1};
    link->wire.set_line(link->wire.context, link->line);
}

bool link_is_asking(const struct link *link)
{
    return link->question.answered != NULL;
}

void link_ask(struct link *link, const struct radio_setting *setting, int tries,
              link_answered *answered, void *context)
{
    link->question = (struct question){
        .answered = answered,
        .context = context,
        .tries_left = tries,
        .patience_us = REPLY_US,
        .bytes = {API_AT, setting->length ? ID_WRITE : ID_READ, (uint8_t)setting->name[0],
                  (uint8_t)setting->name[1]},
        .length = AT_HEAD + setting->length,
    };
    memcpy(link->question.bytes + AT_HEAD, setting->value, setting->length);
    put_question(link);
}

void link_type(struct link *link, const char *text, bool wants_value, link_answered *answered,
               void *context)
{
    link->question = (struct question){
        .answered = answered,
        .context = context,
        .is_typed = true,
        .wants_value = wants_value,
        .tries_left = 1,
        .patience_us = GUARD_US + REPLY_US,
        .length = strlen(text),
    };
    memcpy(link->question.bytes, text, link->question.length);
    if (text[0] == '+')
        timer_arm(&link->timeout, link->free_at_us + GUARD_US);
    else
        put_question(link);
}
