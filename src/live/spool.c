#include "src/live/spool.h"

#include "sim/memory.h"
#include "src/text/text.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    RETRY_MS = 1000,
    GATHER_MS = 30, /* after a write, so that a busy match does not wake the thread for each line */
    WRITE_MAX = 16384 /* so that a slow reader's headway shows */
};

struct spool {
    int fd;
    void (*changed)(void *context);
    void *context;
    pthread_t thread;
    struct text in_hand; /* the thread's own */
    size_t in_hand_at;

    pthread_mutex_t lock;
    pthread_cond_t wake;
    struct text waiting;
    struct spool_progress progress;
    uint64_t sync_to;
    bool is_idle, is_finishing, has_finished, is_abandoned;
};

/* With the lock held. False if the time ran out. */
static bool wait_ms(struct spool *spool, unsigned ms)
{
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    long nanoseconds = until.tv_nsec + (long)(ms % 1000) * 1000000;
    until.tv_sec += ms / 1000 + nanoseconds / 1000000000;
    until.tv_nsec = nanoseconds % 1000000000;
    return pthread_cond_clockwait(&spool->wake, &spool->lock, CLOCK_MONOTONIC, &until) == 0;
}

/* Returns an errno, or 0. */
static int write_some(struct spool *spool, size_t *count)
{
    size_t left = spool->in_hand.length - spool->in_hand_at;
    ssize_t written;
    while ((written = write(spool->fd, spool->in_hand.bytes + spool->in_hand_at,
                            left < WRITE_MAX ? left : WRITE_MAX)) < 0 &&
           (errno == EAGAIN || errno == EINTR))
        poll(&(struct pollfd){.fd = spool->fd, .events = POLLOUT}, 1, -1);
    int error = written < 0 ? errno : 0;
    *count = error ? 0 : (size_t)written;
    spool->in_hand_at += *count;
    return error;
}

/* Pipes and terminals have nothing to sync. */
static int sync_file(int fd)
{
    return fdatasync(fd) == 0 || errno == EINVAL || errno == EROFS ? 0 : errno;
}

static bool has_work(const struct spool *spool)
{
    const struct spool_progress *progress = &spool->progress;
    return progress->written < progress->added || progress->synced < spool->sync_to;
}

/* One write or one sync, with the lock let go meanwhile. */
static void work(struct spool *spool)
{
    struct spool_progress *progress = &spool->progress;
    bool syncs = progress->synced < spool->sync_to && progress->written >= spool->sync_to;
    if (spool->in_hand_at == spool->in_hand.length) {
        struct text emptied = spool->in_hand;
        spool->in_hand = spool->waiting;
        spool->in_hand_at = 0;
        spool->waiting = emptied;
        text_clear(&spool->waiting);
    }
    pthread_mutex_unlock(&spool->lock);
    size_t count = 0;
    int error = syncs ? sync_file(spool->fd) : write_some(spool, &count);
    pthread_mutex_lock(&spool->lock);

    progress->written += count;
    if (syncs && !error)
        progress->synced = progress->written;
    /* A failure lasts until the backlog has gone, or a nearly full disk would flap. */
    int lasting = !error && has_work(spool) ? progress->error : error;
    bool has_changed = syncs || lasting != progress->error;
    progress->error = lasting;
    if (has_changed && spool->changed)
        spool->changed(spool->context);
    if (error && spool->is_finishing)
        spool->has_finished = true;
    else if (error)
        wait_ms(spool, RETRY_MS);
}

static void free_spool(struct spool *spool)
{
    pthread_cond_destroy(&spool->wake);
    pthread_mutex_destroy(&spool->lock);
    text_free(&spool->waiting);
    text_free(&spool->in_hand);
    free(spool);
}

static void *run_thread(void *context)
{
    struct spool *spool = context;
    pthread_mutex_lock(&spool->lock);
    while (!spool->has_finished) {
        if (has_work(spool)) {
            work(spool);
            if (!has_work(spool) && !spool->is_finishing)
                wait_ms(spool, GATHER_MS);
        } else if (spool->is_finishing) {
            spool->has_finished = true;
        } else {
            spool->is_idle = true;
            pthread_cond_wait(&spool->wake, &spool->lock);
            spool->is_idle = false;
        }
    }
    bool is_abandoned = spool->is_abandoned;
    pthread_cond_broadcast(&spool->wake);
    pthread_mutex_unlock(&spool->lock);
    if (is_abandoned)
        free_spool(spool);
    return NULL;
}

struct spool *spool_create(int fd, void (*changed)(void *context), void *context,
                           struct problem *problem)
{
    struct spool *spool = memory_new(1, sizeof *spool);
    *spool = (struct spool){.fd = fd, .changed = changed, .context = context};
    pthread_mutex_init(&spool->lock, NULL);
    pthread_cond_init(&spool->wake, NULL);

    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int error = pthread_create(&spool->thread, NULL, run_thread, spool);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (!error)
        return spool;
    free(spool);
    problem_device(problem, "cannot start a thread: %s", strerror(error));
    return NULL;
}

bool spool_add(struct spool *spool, const void *bytes, size_t length, size_t most)
{
    pthread_mutex_lock(&spool->lock);
    bool fits = spool->progress.added - spool->progress.written + length <= most;
    if (fits) {
        text_add_bytes(&spool->waiting, bytes, length);
        spool->progress.added += length;
    }
    bool wakes = fits && spool->is_idle;
    pthread_mutex_unlock(&spool->lock);
    if (wakes)
        pthread_cond_broadcast(&spool->wake);
    return fits;
}

void spool_sync(struct spool *spool)
{
    pthread_mutex_lock(&spool->lock);
    spool->sync_to = spool->progress.added;
    if (!spool->progress.error)
        pthread_cond_broadcast(&spool->wake);
    pthread_mutex_unlock(&spool->lock);
}

struct spool_progress spool_progress(struct spool *spool)
{
    pthread_mutex_lock(&spool->lock);
    struct spool_progress progress = spool->progress;
    pthread_mutex_unlock(&spool->lock);
    return progress;
}

struct spool_progress spool_finish(struct spool *spool, unsigned patience_ms)
{
    pthread_mutex_lock(&spool->lock);
    spool->is_finishing = true;
    pthread_cond_broadcast(&spool->wake);
    while (!spool->has_finished) {
        uint64_t written = spool->progress.written;
        if (!wait_ms(spool, patience_ms) && !spool->has_finished &&
            spool->progress.written == written) {
            /* Stuck in the kernel. Should it ever return, it does nothing but free the spool. */
            spool->is_abandoned = spool->has_finished = true;
            spool->changed = NULL;
            pthread_detach(spool->thread);
        }
    }
    struct spool_progress progress = spool->progress;
    bool is_abandoned = spool->is_abandoned;
    pthread_mutex_unlock(&spool->lock);
    if (!is_abandoned) {
        pthread_join(spool->thread, NULL);
        free_spool(spool);
    }
    return progress;
}
