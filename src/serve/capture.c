#include "src/serve/capture.h"

#include "sim/memory.h"
#include "src/live/spool.h"
#include "src/pcap/pcap.h"
#include "src/serve/output_file.h"

#include <stdlib.h>
#include <string.h>

enum { BACKLOG_BYTES = 16 << 20, PATIENCE_MS = 2000 };
enum { RECORD_HEAD = 16, RECORD_LENGTH_AT = 8 };

struct capture {
    struct output_file output;
    struct spool *spool;
    struct text bytes;
    bool lacks_frames;
};

struct capture *capture_open(const char *path, struct problem *problem)
{
    struct capture *capture = memory_new(1, sizeof *capture);
    if (output_file_open(&capture->output, path, problem) == 0)
        return capture;
    capture_close(capture, problem);
    return NULL;
}

/* The length of its header and whole records, or 0 if it does not begin with `header`. */
static uint64_t measure_whole(FILE *file, const struct text *header)
{
    uint8_t bytes[RECORD_HEAD + UINT8_MAX];
    if (fread(bytes, header->length, 1, file) != 1 ||
        memcmp(bytes, header->bytes, header->length) != 0)
        return 0;
    /* No frame is so long that its length needs more than the first byte. */
    uint64_t whole = header->length;
    while (fread(bytes, RECORD_HEAD, 1, file) == 1 &&
           fread(bytes + RECORD_HEAD, bytes[RECORD_LENGTH_AT], 1, file) == 1)
        whole += RECORD_HEAD + bytes[RECORD_LENGTH_AT];
    return whole;
}

static void write_bytes(struct capture *capture)
{
    if (!spool_add(capture->spool, capture->bytes.bytes, capture->bytes.length, BACKLOG_BYTES))
        capture->lacks_frames = true;
}

static void take_frame(void *context, const struct air_frame *frame)
{
    struct capture *capture = context;
    text_clear(&capture->bytes);
    pcap_add_frame(&capture->bytes, frame);
    write_bytes(capture);
}

int capture_start(struct capture *capture, struct network *network, bool adds,
                  struct problem *problem)
{
    struct output_file *output = &capture->output;
    pcap_add_header(&capture->bytes);
    uint64_t kept = adds && output->is_regular ? measure_whole(output->file, &capture->bytes) : 0;
    if (output_file_cut(output, kept, problem) != 0)
        return -1;
    capture->spool = spool_create(fileno(output->file), NULL, NULL, problem);
    if (!capture->spool)
        return -1;
    if (!kept)
        write_bytes(capture);
    network_watch_air(network, take_frame, capture);
    return 0;
}

int capture_close(struct capture *capture, struct problem *problem)
{
    if (!capture)
        return 0;
    struct spool_progress end = {0};
    if (capture->spool)
        end = spool_finish(capture->spool, PATIENCE_MS);
    int result = 0;
    if (end.error || end.written < end.added || capture->lacks_frames)
        result =
            problem_device(problem, "%s: %s; the capture is not complete", capture->output.path,
                           end.error ? strerror(end.error) : "it did not keep up");
    output_file_close(&capture->output);
    text_free(&capture->bytes);
    free(capture);
    return result;
}
