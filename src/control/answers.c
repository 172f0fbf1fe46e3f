#include "src/control/answers.h"

#include "src/catalogue/words.h"
#include "src/json/edit.h"

#include <stdbool.h>
#include <string.h>

enum { COLUMNS_MAX = 10, OUTCOMES_SHOWN = 5 };

/* `cells` has a tab after each cell and a newline after each row; the first row is the heading. A
 * column that is empty below its heading is left out. */
static void add_table(struct text *text, const struct text *cells)
{
    size_t widths[COLUMNS_MAX] = {0};
    bool is_used[COLUMNS_MAX] = {false};
    size_t column = 0, row = 0, length;
    for (const char *at = cells->bytes; *at; at += length + 1) {
        length = strcspn(at, "\t\n");
        widths[column] = length > widths[column] ? length : widths[column];
        is_used[column] |= row && length;
        row += at[length] == '\n';
        column = at[length] == '\n' ? 0 : column + 1;
    }
    if (row < 2)
        return;
    text_add(text, "\n");
    size_t gap = 0;
    for (const char *at = cells->bytes; *at; at += length + 1) {
        length = strcspn(at, "\t\n");
        if (is_used[column] && length) {
            text_addf(text, "%*s%.*s", (int)gap, "", (int)length, at);
            gap = 0;
        }
        gap += is_used[column] ? widths[column] - length + 2 : 0;
        column++;
        if (at[length] == '\n') {
            text_add(text, "\n");
            column = gap = 0;
        }
    }
}

static void add_safely(struct text *text, const char *string)
{
    size_t start = text->length;
    text_add(text, "");
    text_add_printable(text, string);
    for (char *at = text->bytes + start; (at = strpbrk(at, "\t\n"));)
        *at = ' ';
}

static void add_cell(struct text *cells, const cJSON *object, const char *key)
{
    add_safely(cells, json_text(object, key));
    text_add(cells, "\t");
}

static void add_clock(struct text *text, double time_us)
{
    unsigned long seconds = (unsigned long)(time_us / 1e6);
    text_addf(text, "%lu:%02lu", seconds / 60, seconds % 60);
}

static void add_age(struct text *cells, double age_us)
{
    if (age_us < 60e6)
        text_addf(cells, "%.1fs", age_us / 1e6);
    else
        add_clock(cells, age_us);
    text_add(cells, " ago");
}

static void add_time_cell(struct text *cells, const cJSON *object, const char *key, double now_us)
{
    if (cJSON_IsNumber(json_get(object, key)))
        add_age(cells, now_us - json_number(object, key));
    text_add(cells, "\t");
}

static void add_node(struct text *cells, const cJSON *node, double now_us)
{
    add_cell(cells, node, "name");
    add_cell(cells, node, "address");
    add_cell(cells, node, "role");
    add_cell(cells, node, "host");
    add_cell(cells, node, "team");
    add_safely(cells, cJSON_IsFalse(json_get(node, "powered")) ? "off" : json_text(node, "state"));
    text_add(cells, "\t");
    if (cJSON_IsNumber(json_get(node, "rssi_dbm")))
        text_addf(cells, "%.0f dBm", json_number(node, "rssi_dbm"));
    text_add(cells, "\t");
    if (cJSON_IsNumber(json_get(node, "loss")))
        text_addf(cells, "%.0f%%", 100 * json_number(node, "loss"));
    text_add(cells, "\t");
    add_time_cell(cells, node, "heard_us", now_us);
}

static void add_pair(struct text *cells, const cJSON *pair, double now_us)
{
    const cJSON *name;
    cJSON_ArrayForEach (name, json_get(pair, "nodes")) {
        add_safely(cells, cJSON_IsString(name) ? name->valuestring : "");
        text_add(cells, !name->next ? "\t" : json_text_is(pair, "state", "paired") ? " + " : " > ");
    }
    add_cell(cells, pair, "state");
    add_cell(cells, pair, "team");
    add_time_cell(cells, pair, "since_us", now_us);
    if (cJSON_IsNumber(json_get(pair, "heartbeat_age_us")))
        add_age(cells, json_number(pair, "heartbeat_age_us"));
    text_add(cells, "\t");
    add_cell(cells, pair, "evidence");
}

static void add_port(struct text *cells, const cJSON *port, double now_us)
{
    add_cell(cells, port, "node");
    add_cell(cells, port, "kind");
    add_cell(cells, port, "state");
    add_time_cell(cells, port, "since_us", now_us);
    add_cell(cells, port, json_text_is(port, "state", "disconnected") ? "text" : "path");
}

static void add_finding(struct text *cells, const cJSON *finding, double now_us)
{
    add_cell(cells, finding, "severity");
    add_cell(cells, finding, "node");
    add_cell(cells, finding, "rule");
    text_addf(cells, "%.0f\t", json_number(finding, "count"));
    add_time_cell(cells, finding, "last_us", now_us);
    add_cell(cells, finding, "text");
}

static void add_condition(struct text *cells, const cJSON *condition, double now_us)
{
    (void)now_us;
    add_cell(cells, condition, "do");
    struct text words = {0};
    const cJSON *item;
    cJSON_ArrayForEach (item, condition) {
        if (strcmp(item->string, "do") == 0)
            continue;
        text_addf(&words, "%s%s=", words.length ? " " : "", item->string);
        if (cJSON_IsString(item))
            text_add(&words, item->valuestring);
        else
            json_add(&words, item);
    }
    add_safely(cells, text_string(&words));
    text_add(cells, "\t");
    text_free(&words);
}

static void add_recent(struct text *cells, const cJSON *outcome, double now_us)
{
    add_cell(cells, outcome, "action");
    add_cell(cells, outcome, "node");
    add_time_cell(cells, outcome, "t_us", now_us);
    add_cell(cells, outcome, "state");
    add_cell(cells, outcome, "text");
}

static const struct section {
    const char *key, *heading;
    void (*add_row)(struct text *cells, const cJSON *item, double now_us);
    int most; /* rows, or 0 for all */
} sections[] = {
    {"nodes", "NODE\tADDRESS\tROLE\tHOST\tTEAM\tSTATE\tSIGNAL\tLOSS\tHEARD", add_node, 0},
    {"ports", "PORT OF\tKIND\tSTATE\tSINCE\tDETAIL", add_port, 0},
    {"pairs", "PAIRING\tSTATE\tTEAM\tSINCE\tHEARTBEAT\tEVIDENCE", add_pair, 0},
    {"conditions", "IN FORCE\t", add_condition, 0},
    {"findings", "FAULT\tNODE\tRULE\tCOUNT\tLAST\tWHAT WAS SEEN", add_finding, 0},
    {"outcomes", "ACTION\tNODE\tWHEN\tSTATE\tOUTCOME", add_recent, OUTCOMES_SHOWN},
};

static void add_match(struct text *text, const cJSON *match)
{
    if (!*json_text(match, "phase"))
        return;
    text_add(text, "Match: ");
    add_safely(text, json_text(match, "phase"));
    text_add(text, ", clock ");
    add_clock(text, json_number(match, "clock_us"));
    if (json_number(match, "length_us") > 0) {
        text_add(text, " of ");
        add_clock(text, json_number(match, "length_us"));
    }
    text_add(text, *json_text(match, "goal") ? ", goal " : "");
    add_safely(text, json_text(match, "goal"));
    text_add(text, "\n");
}

static void add_headline(struct text *text, const cJSON *status)
{
    add_safely(text, json_text(status, "name"));
    if (*json_text(status, "protocol")) {
        text_add(text, " (");
        add_safely(text, json_text(status, "protocol"));
        text_add(text, ")");
    }
    text_add(text, ", up ");
    add_clock(text, json_number(status, "t_us"));
    text_add(text, "\n");
    add_match(text, json_get(status, "match"));
    if (json_get(status, "log_failure")) {
        text_add(text, "THE LOG IS NOT BEING SAVED: ");
        add_safely(text, json_text(status, "log_failure"));
        text_add(text, "\n");
    }
    if (json_text_is(json_get(status, "states"), "clock", "behind"))
        text_add(text, "The daemon is behind the wall clock.\n");
}

void answer_add_status(struct text *text, const cJSON *status)
{
    add_headline(text, status);
    struct text cells = {0};
    for (size_t i = 0; i < sizeof sections / sizeof *sections; i++) {
        text_clear(&cells);
        text_addf(&cells, "%s\n", sections[i].heading);
        int count = 0;
        const cJSON *item;
        cJSON_ArrayForEach (item, json_get(status, sections[i].key)) {
            sections[i].add_row(&cells, item, json_number(status, "t_us"));
            text_add(&cells, "\n");
            if (++count == sections[i].most)
                break;
        }
        add_table(text, &cells);
    }
    text_free(&cells);
}

/* The nodes of one role have the same actions, so those are listed once, under all their names. */
static bool add_owners(struct text *text, const cJSON *actions, const cJSON *first)
{
    const char *role = json_text(first, "role");
    struct text names = {0};
    bool is_new = true;
    const cJSON *action;
    cJSON_ArrayForEach (action, actions) {
        if (!json_text_is(action, "role", role) ||
            !json_text_is(action, "do", json_text(first, "do")))
            continue;
        is_new &= names.length || action == first;
        text_addf(&names, "%s%s", names.length ? ", " : "", json_text(action, "node"));
    }
    if (is_new && *role) {
        text_add(text, "\nOf the ");
        add_safely(text, role);
        text_addf(text, " (node=%s):\n", names.bytes);
    } else if (is_new) {
        text_add(text, "\nOf any match:\n");
    }
    text_free(&names);
    return is_new;
}

void answer_add_actions(struct text *text, const cJSON *actions)
{
    text_add(text, "Give an action as: xbeesim ctl ACTION key=value...\n");
    const cJSON *action, *previous = NULL;
    bool is_listed = false;
    cJSON_ArrayForEach (action, actions) {
        if (!previous || !json_text_is(previous, "node", json_text(action, "node")))
            is_listed = add_owners(text, actions, action);
        if (is_listed)
            words_add_action(text, 2, action);
        previous = action;
    }
}

void answer_add_outcome(struct text *text, const cJSON *outcome)
{
    const char *said = json_text(outcome, "text"), *action = json_text(outcome, "action");
    bool is_ok = json_text_is(outcome, "state", "done");
    /* An official's own words begin with the message that it sent: "START_GAME: 5 of 6...". */
    bool names_itself = said[strspn(said, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")] == ':';
    if (!names_itself && *action) {
        add_safely(text, action);
        text_add(text, is_ok ? ": " : " failed: ");
    }
    add_safely(text, *said ? said : json_text(outcome, "state"));
    text_add(text, "\n");
}
