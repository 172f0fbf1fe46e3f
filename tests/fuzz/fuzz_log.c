/* Any bytes as a log, put to each use that a log has. */
#include "src/log/log_reader.h"
#include "src/log/log_writer.h"
#include "src/view/timeline.h"
#include "src/world/world.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool starts_programs(const struct scenario *scenario)
{
    for (int i = 0; i < scenario->node_count; i++) {
        if (scenario->wiring[i].command)
            return true;
    }
    return false;
}

static void resume(struct log_reader *reader)
{
    const struct scenario *scenario = log_reader_scenario(reader);
    struct world *world = world_create(scenario, log_reader_seed(reader));
    struct text text = {0};
    struct log_line line;
    struct problem problem;
    while (log_reader_next(reader, &line, &problem) > 0) {
        text_clear(&text);
        log_add_event(&text, scenario, &line.event);
        timeline_add_plainly(&text, scenario, &line.event);
        world_restore(world, &line.event);
    }
    world_start(world);
    queue_run_until(world_queue(world), MS_US(300));
    world_destroy(world);
    text_free(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* A protocol named by its path would have the fuzzer read files. */
    FILE *file = size && !memchr(data, '/', size) ? fmemopen((void *)data, size, "r") : NULL;
    if (!file)
        return 0;
    struct problem problem;
    struct log_reader *reader = log_reader_open(file, "fuzz.jsonl", &problem);
    if (reader && !starts_programs(log_reader_scenario(reader)))
        resume(reader);
    log_reader_close(reader);
    fclose(file);
    return 0;
}
