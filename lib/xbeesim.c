/* The firmware's side of the lockstep. It needs only libc, so that it can be copied into a project.
 * A process is one microcontroller with one UART, which is why its state is a single static. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#include "xbeesim.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    LOCKSTEP_VERSION = 1,
    /* A loop that polls and never sleeps would wait for ever, so polling takes a little time. */
    POLLS_PER_STEP = 256,
    POLL_STEP_US = 100,
    RECEIVED_MAX = 4096,
    BYTES_PER_LINE = 256,
    NOTE_MAX = 255,
};

/* A `with` value, an action, or one of an action's values. */
struct entry {
    struct entry *next, *values;
    char *key, *text;
};

struct received {
    uint64_t at_us;
    uint8_t byte;
};

static struct {
    FILE *from_xbeesim;
    int socket;
    char *line;
    size_t line_capacity;
    char unsent[4096];
    size_t unsent_length;
    bool has_spoken; /* in this turn, which must then end before time moves */

    uint64_t now_us;
    uint64_t horizon_us;             /* how far time may move without asking */
    volatile uint64_t *shared_clock; /* tells xbeesim when a crash happened */
    unsigned polls;

    /* Counts of bytes since the start: read <= arrived <= foretold. */
    struct received ring[RECEIVED_MAX];
    uint64_t read, arrived, foretold;
    uint64_t woken; /* bytes before this one have each ended a sleep */

    struct entry *with, *action, *first_action, *last_action;
    size_t actions_waiting, actions_unnoticed;
    char *name;
    uint16_t address;
    uint32_t seed;
} board;

static void give_up(const char *why) __attribute__((noreturn));

static void give_up(const char *why)
{
    fflush(stdout);
    fprintf(stderr, "%s: %s\n", program_invocation_name, why);
    _exit(2);
}

static void *allocated(void *memory)
{
    if (!memory)
        give_up("out of memory");
    return memory;
}

static void flush(void)
{
    for (size_t sent = 0; sent < board.unsent_length;) {
        ssize_t length = write(board.socket, board.unsent + sent, board.unsent_length - sent);
        if (length < 0 && errno != EINTR)
            give_up("xbeesim has gone");
        sent += length > 0 ? (size_t)length : 0;
    }
    board.unsent_length = 0;
}

static void say(const char *text)
{
    size_t length = strlen(text);
    if (board.unsent_length + length > sizeof board.unsent)
        flush();
    memcpy(board.unsent + board.unsent_length, text, length);
    board.unsent_length += length;
    board.has_spoken = true;
}

/* Cut `text` at its first space, and return what follows. */
static char *split(char *text)
{
    char *rest = text + strcspn(text, " ");
    if (*rest)
        *rest++ = '\0';
    return rest;
}

static struct entry *entry_create(const char *line, struct entry *next)
{
    struct entry *entry = (struct entry *)allocated(calloc(1, sizeof *entry));
    entry->next = next;
    entry->key = (char *)allocated(strdup(line));
    entry->text = split(entry->key);
    return entry;
}

static void entries_free(struct entry *entry)
{
    while (entry) {
        struct entry *next = entry->next;
        entries_free(entry->values);
        free(entry->key);
        free(entry);
        entry = next;
    }
}

static const char *entries_find(const struct entry *entry, const char *key)
{
    while (entry && strcmp(entry->key, key) != 0)
        entry = entry->next;
    return entry ? entry->text : NULL;
}

static void take_action(const char *name)
{
    struct entry *action = entry_create(name, NULL);
    *(board.first_action ? &board.last_action->next : &board.first_action) = action;
    board.last_action = action;
    board.actions_waiting++;
    board.actions_unnoticed++;
}

static unsigned hex_value(char digit)
{
    return (unsigned)(digit <= '9' ? digit - '0' : digit - 'A' + 10);
}

/* As in a real UART's buffer, bytes that find it full are lost. */
static void take_bytes(char *rest)
{
    uint64_t first_us = strtoull(rest, &rest, 10);
    uint64_t last_us = strtoull(rest, &rest, 10);
    const char *hex = split(rest);
    size_t count = strlen(hex) / 2;
    for (size_t i = 0; i < count && board.foretold - board.read < RECEIVED_MAX; i++) {
        struct received *slot = &board.ring[board.foretold++ % RECEIVED_MAX];
        slot->at_us = first_us + (i ? (last_us - first_us) * i / (count - 1) : 0);
        slot->byte = (uint8_t)(hex_value(hex[2 * i]) << 4 | hex_value(hex[2 * i + 1]));
    }
}

static uint64_t next_arrival_us(void)
{
    return board.arrived < board.foretold ? board.ring[board.arrived % RECEIVED_MAX].at_us
                                          : XBEESIM_NEVER;
}

static void move_clock(uint64_t now_us)
{
    board.now_us = now_us;
    if (board.shared_clock)
        *board.shared_clock = now_us;
    while (next_arrival_us() <= now_us)
        board.arrived++;
}

/* A later release may send lines that this one does not know, so those are passed over. */
static void take_line(const char *word, char *rest)
{
    if (strcmp(word, "bytes") == 0)
        take_bytes(rest);
    else if (strcmp(word, "action") == 0)
        take_action(rest);
    else if (strcmp(word, "value") == 0 && board.first_action)
        board.last_action->values = entry_create(rest, board.last_action->values);
    else if (strcmp(word, "with") == 0)
        board.with = entry_create(rest, board.with);
    else if (strcmp(word, "name") == 0)
        board.name = (char *)allocated(strdup(rest));
    else if (strcmp(word, "address") == 0)
        board.address = (uint16_t)strtoul(rest, NULL, 10);
    else if (strcmp(word, "seed") == 0)
        board.seed = (uint32_t)strtoul(rest, NULL, 10);
    else if (strcmp(word, "hello") == 0 && strtoul(rest, NULL, 10) != LOCKSTEP_VERSION)
        give_up("xbeesim speaks another version of the lockstep; link with its own library");
}

/* Send what has been said, and wait for the next turn. */
static void end_turn(void)
{
    int callers_errno = errno;
    flush();
    board.has_spoken = false;
    for (;;) {
        if (getline(&board.line, &board.line_capacity, board.from_xbeesim) < 0)
            give_up("xbeesim has gone");
        board.line[strcspn(board.line, "\n")] = '\0';
        char *rest = split(board.line);
        if (strcmp(board.line, "run") == 0) {
            move_clock(strtoull(rest, &rest, 10));
            board.horizon_us = strtoull(rest, NULL, 10);
            break;
        }
        take_line(board.line, rest);
    }
    errno = callers_errno;
}

/* Output to a pipe is held back by default, and a crash would lose the lines that explain it. */
__attribute__((constructor)) static void unbuffer_output(void)
{
    if (getenv("XBEESIM_LOCKSTEP"))
        setvbuf(stdout, NULL, _IONBF, 0);
}

static void join(void)
{
    if (board.from_xbeesim)
        return;
    const char *socket = getenv("XBEESIM_LOCKSTEP");
    if (socket) {
        board.socket = (int)strtol(socket, NULL, 10);
        board.from_xbeesim = fdopen(board.socket, "r");
    }
    if (!board.from_xbeesim)
        give_up("this is firmware for xbeesim to run; name it in a node's \"exec\", or try\n"
                "  xbeesim run SCENARIO --as ROLE=exec:PROGRAM");
    const char *clock = getenv("XBEESIM_CLOCK");
    if (clock) {
        int fd = (int)strtol(clock, NULL, 10);
        void *page = mmap(NULL, sizeof(uint64_t), PROT_WRITE, MAP_SHARED, fd, 0);
        board.shared_clock = page == MAP_FAILED ? NULL : (uint64_t *)page;
    }
    char line[32];
    snprintf(line, sizeof line, "hello %d\n", LOCKSTEP_VERSION);
    say(line);
    end_turn();
}

/* Let time pass until `until_us`, which is in the future, or until something arrives. */
static void pass_time(uint64_t until_us)
{
    board.polls = 0;
    if (next_arrival_us() < until_us)
        until_us = next_arrival_us();
    if (until_us <= board.horizon_us && !board.has_spoken) {
        move_clock(until_us);
        return;
    }
    char line[64];
    if (until_us > XBEESIM_NEVER / 4)
        snprintf(line, sizeof line, "sleep %" PRIu64 " never\n", board.now_us);
    else
        snprintf(line, sizeof line, "sleep %" PRIu64 " %" PRIu64 "\n", board.now_us, until_us);
    say(line);
    end_turn();
}

static void poll_once(void)
{
    join();
    if (++board.polls >= POLLS_PER_STEP)
        pass_time(board.now_us + POLL_STEP_US);
}

/* Whether something unread has yet to end a sleep; if so, it now has. */
static bool notice_arrival(void)
{
    if (board.woken < board.read)
        board.woken = board.read;
    if (board.woken < board.arrived) {
        board.woken++;
        return true;
    }
    if (!board.actions_unnoticed)
        return false;
    board.actions_unnoticed--;
    return true;
}

uint64_t xbeesim_now_us(void)
{
    poll_once();
    return board.now_us;
}

void xbeesim_sleep_until(uint64_t time_us)
{
    join();
    if (time_us <= board.now_us)
        poll_once();
    while (!notice_arrival() && board.now_us < time_us)
        pass_time(time_us);
}

void xbeesim_delay_us(uint64_t duration_us)
{
    join();
    if (!duration_us) {
        poll_once();
        return;
    }
    uint64_t room_us = XBEESIM_NEVER - board.now_us;
    uint64_t until_us = board.now_us + (duration_us < room_us ? duration_us : room_us);
    while (board.now_us < until_us)
        pass_time(until_us);
}

size_t xbeesim_uart_available(void)
{
    poll_once();
    return (size_t)(board.arrived - board.read);
}

int xbeesim_uart_read(void)
{
    if (board.read == board.arrived && !xbeesim_uart_available())
        return -1;
    return board.ring[board.read++ % RECEIVED_MAX].byte;
}

void xbeesim_uart_write(const void *bytes, size_t length)
{
    static const char digits[] = "0123456789ABCDEF";
    join();
    for (size_t i = 0; i < length; i++) {
        uint8_t byte = ((const uint8_t *)bytes)[i];
        const char hex[] = {digits[byte >> 4], digits[byte & 0x0F], '\0'};
        if (i % BYTES_PER_LINE == 0)
            say("write ");
        say(hex);
        if (i + 1 == length || (i + 1) % BYTES_PER_LINE == 0)
            say("\n");
    }
}

void xbeesim_uart_set_baud(uint32_t baud)
{
    char line[32];
    join();
    snprintf(line, sizeof line, "baud %" PRIu32 "\n", baud);
    say(line);
}

const char *xbeesim_next_action(void)
{
    poll_once();
    entries_free(board.action);
    board.action = board.first_action;
    if (!board.action)
        return NULL;
    board.first_action = board.action->next;
    board.action->next = NULL;
    if (board.actions_unnoticed > --board.actions_waiting)
        board.actions_unnoticed = board.actions_waiting;
    return board.action->key;
}

const char *xbeesim_action_value(const char *key)
{
    return board.action ? entries_find(board.action->values, key) : NULL;
}

const char *xbeesim_name(void)
{
    join();
    return board.name;
}

uint16_t xbeesim_address(void)
{
    join();
    return board.address;
}

const char *xbeesim_with(const char *key)
{
    join();
    return entries_find(board.with, key);
}

uint32_t xbeesim_seed(void)
{
    join();
    return board.seed;
}

void xbeesim_note(const char *format, ...)
{
    char note[NOTE_MAX + 1] = "";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);

    size_t length = strlen(note);
    while (length && strchr("\r\n", note[length - 1]))
        note[--length] = '\0';
    for (char *end = note; (end = strpbrk(end, "\r\n")) != NULL;)
        *end = ' ';
    join();
    say("note ");
    say(note);
    say("\n");
    flush(); /* so that a crash just after it does not lose it */
}
