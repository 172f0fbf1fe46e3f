#include "src/run/recorder.h"

#include "src/log/log_writer.h"
#include "src/pcap/pcap.h"
#include "src/report/report.h"
#include "src/text/file.h"

#include <errno.h>
#include <stdlib.h>

enum { BLOCK_BYTES = 65536 };

struct recorder {
    struct recording_paths paths;
    const struct scenario *scenario;
    FILE *log;
    FILE *log_for_report; /* a copy, since the user's log may be a pipe */
    struct pcap *pcap;
    struct text lines;
};

static void write_lines(struct recorder *recorder)
{
    FILE *files[] = {recorder->log, recorder->log_for_report};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        if (!files[i])
            continue;
        fwrite(text_string(&recorder->lines), 1, recorder->lines.length, files[i]);
        fflush(files[i]);
    }
    text_clear(&recorder->lines);
}

static void take_event(void *context, const struct event *event)
{
    struct recorder *recorder = context;
    log_add_event(&recorder->lines, recorder->scenario, event);
    if (recorder->lines.length >= BLOCK_BYTES || recorder->scenario->game.is_real_time)
        write_lines(recorder);
}

static int open_files(struct recorder *recorder, struct problem *problem)
{
    struct recording_paths paths = recorder->paths;
    if (paths.log && !(recorder->log = file_create(paths.log, problem)))
        return -1;
    if (paths.pcap && !(recorder->pcap = pcap_open(paths.pcap, problem)))
        return -1;
    if (!paths.html)
        return 0;
    if (file_write(paths.html, &(struct text){0}, problem))
        return -1;
    recorder->log_for_report = tmpfile();
    if (!recorder->log_for_report)
        return problem_device(problem, "cannot make a temporary file for --html: %s",
                              strerror(errno));
    return 0;
}

struct recorder *recorder_open(struct recording_paths paths, struct problem *problem)
{
    struct recorder *recorder = memory_new(1, sizeof *recorder);
    recorder->paths = paths;
    if (open_files(recorder, problem) == 0)
        return recorder;
    struct problem ignored;
    recorder_close(recorder, &ignored);
    return NULL;
}

void recorder_attach(struct recorder *recorder, struct world *world)
{
    recorder->scenario = world_scenario(world);
    if (recorder->log || recorder->log_for_report)
        world_listen(world, &(struct event_sink){EVENT_ALL, take_event, recorder});
    if (recorder->pcap)
        network_watch_air(world_network(world), pcap_add, recorder->pcap);
}

static int write_report(const struct recorder *recorder, struct problem *problem)
{
    FILE *log = recorder->log_for_report;
    if (ferror(log))
        return problem_device(problem, "cannot write the temporary file for --html; is /tmp full?");
    if (ftell(log) == 0)
        return 0;
    rewind(log);
    return report_write_html(log, recorder->scenario->path, recorder->paths.html, problem);
}

int recorder_close(struct recorder *recorder, struct problem *problem)
{
    if (!recorder)
        return 0;
    int result = 0;
    write_lines(recorder);
    if (recorder->log_for_report) {
        result |= write_report(recorder, problem);
        fclose(recorder->log_for_report);
    }
    if (recorder->pcap)
        result |= pcap_close(recorder->pcap, problem);
    if (recorder->log)
        result |= file_finish(recorder->log, recorder->paths.log, problem);
    text_free(&recorder->lines);
    free(recorder);
    return result;
}
