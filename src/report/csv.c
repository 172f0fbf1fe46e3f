#include "src/log/log_reader.h"
#include "src/report/pairings.h"
#include "src/report/report.h"
#include "src/text/file.h"

#include <inttypes.h>
#include <string.h>

/* A spreadsheet takes a cell for a formula by its first mark, even inside quotes. Where the list
 * separator is a semicolon or a tab it starts a cell after those too. */
static bool starts_formula(const char *at)
{
    at += strspn(at, " \"");
    return *at && strchr("=+-@", *at);
}

static void add_cell(struct text *csv, const char *string)
{
    struct text printable = {0};
    text_add_printable(&printable, string);
    const char *cell = text_string(&printable);

    const char *quote = strpbrk(cell, "\",;\t\n") ? "\"" : "";
    text_add(csv, quote);
    for (const char *at = cell; *at; at++) {
        if ((at == cell || strchr(";\t\n", at[-1])) && starts_formula(at))
            text_add(csv, "'");
        if (*at == '"')
            text_add(csv, "\"");
        text_add_bytes(csv, at, 1);
    }
    text_add(csv, quote);
    text_free(&printable);
}

static void add_seconds(struct text *csv, uint64_t time_us)
{
    text_addf(csv, "%" PRIu64 ".%06" PRIu64 ",", time_us / 1000000, time_us % 1000000);
}

static void add_row(struct text *csv, const struct scenario *scenario,
                    const struct pairing *pairing)
{
    for (int side = 0; side < 2; side++) {
        int node = scenario_find_node(scenario, pairing->names[side]);
        add_cell(csv, pairing->names[side]);
        if (node >= 0)
            text_addf(csv, ",0x%04X,", scenario->game.members[node].address);
        else /* a stranger is named by its address */
            text_addf(csv, ",%s,", pairing->names[side]);
    }
    add_seconds(csv, pairing->start_us);
    if (pairing->ended_by)
        add_seconds(csv, pairing->end_us);
    else
        text_add(csv, ",");
    add_seconds(csv, pairing->end_us - pairing->start_us);

    const char *cells[] = {
        pairing->ended_by ? pairing->reason : "still paired",
        pairing->ended_by ? pairing->ended_by : "",
        pairing->evidence,
        scenario->name ? scenario->name : "",
    };
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        add_cell(csv, cells[i]);
        text_add(csv, i + 1 < COUNT_OF(cells) ? "," : "\n");
    }
}

int report_write_csv(FILE *log, const char *log_path, const char *out_path, struct problem *problem)
{
    struct log_reader *reader = log_reader_open(log, log_path, problem);
    if (!reader)
        return -1;
    struct pairings pairings = {.scenario = log_reader_scenario(reader)};
    struct log_line line;
    uint64_t end_us = 0;
    int result;
    while ((result = log_reader_next(reader, &line, problem)) > 0) {
        pairings_take(&pairings, &line.event);
        if (line.event.t_us > end_us)
            end_us = line.event.t_us;
    }
    pairings_finish(&pairings, end_us);

    if (result == 0) {
        struct text csv = {0};
        text_add(&csv, "node,node_address,peer,peer_address,start_s,end_s,duration_s,"
                       "reason,ended_by,evidence,scenario\n");
        for (size_t i = 0; i < pairings.count; i++)
            add_row(&csv, pairings.scenario, &pairings.items[i]);
        result = file_write(out_path, &csv, problem);
        text_free(&csv);
    }
    pairings_free(&pairings);
    log_reader_close(reader);
    return result;
}
