#include "src/live/journal.h"

#include "src/live/spool.h"
#include "src/log/log_writer.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* While the disk is full, lines wait in memory. Traffic is the first to be given up. */
enum { TRAFFIC_BACKLOG = 16 << 20, VITAL_BACKLOG = 32 << 20, PATIENCE_MS = 10000 };

#define VITAL_EVENTS                                                                               \
    (EVENT_BIT(EVENT_START) | EVENT_BIT(EVENT_PAIRED) | EVENT_BIT(EVENT_UNPAIRED) |                \
     EVENT_BIT(EVENT_ACTION) | EVENT_BIT(EVENT_OUTCOME) | EVENT_BIT(EVENT_STATE) |                 \
     EVENT_BIT(EVENT_END))

/* A wait's length until the loop's next turn, by when the event in hand has been logged. */
#define UNMEASURED UINT64_MAX

struct journal {
    struct world *world;
    uv_async_t changed;
    const char *path;
    struct spool *spool;
    struct text line;
    uint64_t lost_lines;
    struct disk_wait *waits; /* oldest first */
    struct text trouble;     /* empty while all is well */
};

static void wake_loop(void *context)
{
    uv_async_send(&((struct journal *)context)->changed);
}

static void take_event(void *context, const struct event *event)
{
    struct journal *journal = context;
    if (!journal->spool)
        return;
    bool is_vital = (VITAL_EVENTS & EVENT_BIT(event->kind)) != 0;
    text_clear(&journal->line);
    log_add_event(&journal->line, world_scenario(journal->world), event);
    if (!spool_add(journal->spool, text_string(&journal->line), journal->line.length,
                   is_vital ? VITAL_BACKLOG : TRAFFIC_BACKLOG))
        journal->lost_lines++;
    if (is_vital)
        spool_sync(journal->spool);
}

static void note_error(struct journal *journal, int error)
{
    if ((error != 0) == (journal->trouble.length != 0))
        return;
    struct text text = {0};
    text_clear(&journal->trouble);
    if (error) {
        text_addf(&journal->trouble, "%s: %s", journal->path, strerror(error));
        text_addf(&text, "cannot write %s; the match goes on, and its log waits in memory",
                  text_string(&journal->trouble));
    } else {
        text_addf(&text, "%s is being written again", journal->path);
        if (journal->lost_lines)
            text_addf(&text, ", but lacks %" PRIu64 " lines", journal->lost_lines);
    }
    event_emit(world_events(journal->world),
               &(struct event){.kind = EVENT_STATE,
                               .t_us = world_queue(journal->world)->now_us,
                               .state = "log",
                               .value = error ? "failing" : "ok",
                               .text = text_string(&text)});
    text_free(&text);
}

static void answer_first(struct journal *journal)
{
    struct disk_wait *wait = journal->waits;
    journal->waits = wait->next;
    wait->done(wait->context, journal->trouble.length ? journal->trouble.bytes : NULL);
}

static void review(uv_async_t *handle)
{
    struct journal *journal = handle->data;
    struct spool_progress progress = {0};
    if (journal->spool) {
        progress = spool_progress(journal->spool);
        note_error(journal, progress.error);
    }
    for (struct disk_wait *wait = journal->waits; wait; wait = wait->next) {
        if (wait->length != UNMEASURED)
            continue;
        wait->length = progress.added;
        if (progress.synced < progress.added)
            spool_sync(journal->spool);
    }
    while (journal->waits && journal->waits->length != UNMEASURED &&
           (journal->waits->length <= progress.synced || progress.error))
        answer_first(journal);
}

struct journal *journal_create(uv_loop_t *loop, struct world *world)
{
    struct journal *journal = memory_new(1, sizeof *journal);
    journal->world = world;
    uv_async_init(loop, &journal->changed, review);
    journal->changed.data = journal;
    return journal;
}

int journal_keep(struct journal *journal, int fd, const char *path, struct problem *problem)
{
    journal->spool = spool_create(fd, wake_loop, journal, problem);
    if (!journal->spool)
        return -1;
    journal->path = path;
    world_listen(journal->world, &(struct event_sink){EVENT_ALL, take_event, journal});
    return 0;
}

const char *journal_path(const struct journal *journal)
{
    return journal->path;
}

void journal_await(struct journal *journal, struct disk_wait *wait)
{
    journal_cancel(journal, wait);
    struct disk_wait **end = &journal->waits;
    while (*end)
        end = &(*end)->next;
    wait->next = NULL;
    wait->length = UNMEASURED;
    *end = wait;
    wake_loop(journal);
}

void journal_cancel(struct journal *journal, struct disk_wait *wait)
{
    for (struct disk_wait **at = &journal->waits; *at; at = &(*at)->next) {
        if (*at == wait) {
            *at = wait->next;
            return;
        }
    }
}

static void save_the_rest(struct journal *journal)
{
    spool_sync(journal->spool);
    struct spool_progress progress = spool_finish(journal->spool, PATIENCE_MS);
    journal->spool = NULL;
    text_clear(&journal->trouble);
    if (progress.error)
        text_addf(&journal->trouble, "%s: %s", journal->path, strerror(progress.error));
    else if (progress.synced < progress.added)
        text_addf(&journal->trouble, "%s: it has stopped taking bytes", journal->path);
    else if (journal->lost_lines)
        text_addf(&journal->trouble, "%s: %" PRIu64 " lines were lost while it took no bytes",
                  journal->path, journal->lost_lines);
}

int journal_finish(struct journal *journal, struct problem *problem)
{
    if (journal->spool)
        save_the_rest(journal);
    while (journal->waits)
        answer_first(journal);
    if (journal->trouble.length)
        return problem_device(problem, "%s; the log is not complete", journal->trouble.bytes);
    return 0;
}

void journal_close(struct journal *journal)
{
    uv_close((uv_handle_t *)&journal->changed, NULL);
}

void journal_free(struct journal *journal)
{
    text_free(&journal->line);
    text_free(&journal->trouble);
    free(journal);
}
