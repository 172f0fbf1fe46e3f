/* The log of a running match, written behind the loop's back. Whatever a resumed match would need
 * is synced to the disk as it happens. A failure is reported as a `state` named "log", and the
 * match goes on. */
#ifndef SRC_LIVE_JOURNAL_H
#define SRC_LIVE_JOURNAL_H

#include "src/live/live.h"

struct journal;

/* It starts with no file, and so answers each wait at the loop's next turn. */
struct journal *journal_create(uv_loop_t *loop, struct world *world);
/* Log every event from here on to the end of `fd`. It and `path` must outlive the journal. */
int journal_keep(struct journal *journal, int fd, const char *path, struct problem *problem);
const char *journal_path(const struct journal *journal);

void journal_await(struct journal *journal, struct disk_wait *wait);
void journal_cancel(struct journal *journal, struct disk_wait *wait);

/* Save what is left, and answer every wait. Fails if the file lacks anything. */
int journal_finish(struct journal *journal, struct problem *problem);
/* After journal_finish(). It may be freed once the loop has run again. */
void journal_close(struct journal *journal);
void journal_free(struct journal *journal);

#endif
