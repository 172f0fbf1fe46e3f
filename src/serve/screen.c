#include "src/serve/screen.h"

#include "src/live/spool.h"
#include "src/view/summary.h"
#include "src/view/timeline.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { BACKLOG_BYTES = 1 << 20, PATIENCE_MS = 1000 };

/* So that one port's garbage does not scroll the match away. */
enum { BAD_FRAMES_SHOWN = 5 };
#define CLEAN_US SECONDS_US(10)

struct bad_frames {
    uint64_t count, last_us;
};

struct screen {
    struct world *world;
    struct timeline timeline;
    struct spool *spool;
    struct text text;
    bool is_corked;
    uint64_t left_out;
    struct bad_frames *bad_frames; /* by node */
};

/* Once lines are being left out, wait for half the room, or every other line would be a notice. */
static void print_text(struct screen *screen)
{
    char notice[96];
    if (screen->is_corked || !screen->text.length)
        return;
    if (screen->left_out) {
        snprintf(notice, sizeof notice,
                 "(%" PRIu64 " lines were left out while nothing read them)\n", screen->left_out);
        if (spool_add(screen->spool, notice, strlen(notice), BACKLOG_BYTES / 2))
            screen->left_out = 0;
    }
    if (screen->left_out ||
        !spool_add(screen->spool, screen->text.bytes, screen->text.length, BACKLOG_BYTES))
        screen->left_out++;
    text_clear(&screen->text);
}

static bool is_one_too_many(struct screen *screen, const struct event *event)
{
    struct bad_frames *run = &screen->bad_frames[event->node.node];
    run->count = event->t_us - run->last_us < CLEAN_US ? run->count + 1 : 1;
    run->last_us = event->t_us;
    if (run->count == BAD_FRAMES_SHOWN + 1)
        screen_say(screen, "(%s keeps sending bad frames; -v and the log have them all)",
                   screen->timeline.scenario->game.members[event->node.node].name);
    return run->count > BAD_FRAMES_SHOWN;
}

static void take_event(void *context, const struct event *event)
{
    struct screen *screen = context;
    if (event->kind == EVENT_BAD_FRAME && !screen->timeline.is_verbose &&
        is_one_too_many(screen, event))
        return;
    timeline_add_event(&screen->text, &screen->timeline, event);
    print_text(screen);
}

struct screen *screen_open(FILE *stream, struct world *world, bool is_verbose,
                           struct problem *problem)
{
    struct spool *spool = spool_create(fileno(stream), NULL, NULL, problem);
    if (!spool)
        return NULL;
    struct screen *screen = memory_new(1, sizeof *screen);
    *screen = (struct screen){
        .world = world,
        .timeline = {.scenario = world_scenario(world),
                     .is_verbose = is_verbose,
                     .has_colour = colour_suits(stream)},
        .spool = spool,
        .bad_frames =
            memory_new((size_t)world_scenario(world)->node_count, sizeof *screen->bad_frames),
    };
    world_listen(world,
                 &(struct event_sink){timeline_wanted(&screen->timeline), take_event, screen});
    return screen;
}

int screen_close(struct screen *screen, struct problem *problem)
{
    if (!screen)
        return 0;
    int error = spool_finish(screen->spool, PATIENCE_MS).error;
    text_free(&screen->text);
    free(screen->bad_frames);
    free(screen);
    if (error)
        return problem_device(problem, "standard output: cannot write it: %s", strerror(error));
    return 0;
}

void screen_say(struct screen *screen, const char *format, ...)
{
    struct text line = {0};
    va_list arguments;
    va_start(arguments, format);
    text_addv(&line, format, arguments);
    va_end(arguments);
    text_add_printable(&screen->text, text_string(&line));
    text_add(&screen->text, "\n");
    text_free(&line);
    print_text(screen);
}

void screen_cork(struct screen *screen, bool is_corked)
{
    screen->is_corked = is_corked;
    print_text(screen);
}

void screen_sum_up(struct screen *screen)
{
    text_add(&screen->text, "\n");
    summary_add_nodes(&screen->text, screen->world);
    summary_add_findings(&screen->text, screen->world, screen->timeline.has_colour);
    print_text(screen);
}
