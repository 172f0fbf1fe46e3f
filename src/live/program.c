#include "src/live/program.h"

#include "src/exec/exec_host.h"
#include "src/exec/output.h"
#include "src/exec/process.h"

#include <stdlib.h>
#include <string.h>

#define PORT_WORD "{port}"

struct program {
    const struct port *port;
    const char *folder;
    char **command;
    struct arena arena;
    struct process process;
    struct output output;
    struct watch printing;
    uv_signal_t child_ended;
    struct text fate;
    bool has_crashed, is_announced;
};

static char *with_port(struct arena *arena, const char *word, const char *address)
{
    struct text text = {0};
    for (const char *found; (found = strstr(word, PORT_WORD)); word = found + strlen(PORT_WORD))
        text_addf(&text, "%.*s%s", (int)(found - word), word, address);
    text_add(&text, word);
    char *copy = arena_copy_text(arena, text.bytes);
    text_free(&text);
    return copy;
}

static void take_output(void *context, int events)
{
    (void)events;
    struct program *program = context;
    if (!output_read(&program->output, program->process.printed))
        watch_stop(&program->printing);
}

static void report_crash(const struct program *program)
{
    const struct host_place *place = &program->port->site.place;
    if (program->has_crashed && program->is_announced)
        event_emit(place->events, &(struct event){.kind = EVENT_VIOLATION,
                                                  .t_us = place->queue->now_us,
                                                  .node = party_of_node(place->node),
                                                  .rule = RULE_FIRMWARE_CRASH,
                                                  .text = program->fate.bytes});
}

/* One that exits with status 0 may have left a helper at the port, so its group is let be. */
static void look_for_end(uv_signal_t *handle, int number)
{
    (void)number;
    struct program *program = handle->data;
    pacer_catch_up(program->port->site.pacer);
    if (!program->process.pid || program->fate.length || !process_has_ended(&program->process))
        return;
    bool is_clean = false;
    text_addf(&program->fate, "%s ", program->command[0]);
    process_add_fate(&program->process, &program->fate, &is_clean);
    take_output(program, 0);
    output_add_tail(&program->output, &program->fate);
    program->has_crashed = !is_clean;
    report_crash(program);
}

struct program *program_create(const struct scenario *scenario, const struct port *port)
{
    struct program *program = memory_new(1, sizeof *program);
    char *const *words = scenario->wiring[port->site.place.node].command;
    size_t count = 0;
    while (words[count])
        count++;
    program->port = port;
    program->folder = scenario->folder;
    program->command = arena_new(&program->arena, count + 1, sizeof(char *));
    for (size_t i = 0; i < count; i++)
        program->command[i] = with_port(&program->arena, words[i], port->address.bytes);
    watch_init(&program->printing, port->site.pacer, take_output, program);
    uv_signal_init(port->site.pacer->loop, &program->child_ended);
    program->child_ended.data = program;
    uv_signal_start(&program->child_ended, look_for_end, SIGCHLD);
    return program;
}

static void free_program(uv_handle_t *handle)
{
    struct program *program = handle->data;
    arena_free(&program->arena);
    text_free(&program->fate);
    free(program);
}

void program_destroy(struct program *program)
{
    if (!program)
        return;
    program_stop(program);
    uv_close((uv_handle_t *)&program->child_ended, free_program);
}

void program_start(struct program *program)
{
    if (program->process.pid)
        return;
    text_clear(&program->fate);
    int error = process_start(&program->process, program->command, program->folder, NULL, 0);
    program->has_crashed = error != 0;
    if (error) {
        text_addf(&program->fate, "%s could not start: %s", program->command[0], strerror(-error));
        report_crash(program);
        return;
    }
    output_init(&program->output, program->port->site.place.name, output_echo_stream());
    watch_start(&program->printing, program->process.printed, UV_READABLE);
}

void program_stop(struct program *program)
{
    if (!program->process.pid)
        return;
    take_output(program, 0);
    watch_stop(&program->printing);
    process_stop(&program->process);
    output_finish(&program->output);
}

void program_announce(struct program *program)
{
    program->is_announced = true;
    report_crash(program);
}

const char *program_fate(const struct program *program)
{
    return program->fate.length ? program->fate.bytes : NULL;
}
