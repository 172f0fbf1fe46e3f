/* The recent actions with their outcomes, and the cuts and changes of the air that they left. */
#include "src/json/edit.h"
#include "src/json/read.h"
#include "src/status/model.h"

#include <string.h>

enum { CONDITIONS_MAX = 256 };

static cJSON *find_outcome(const struct status *status, uint64_t id)
{
    cJSON *outcome;
    cJSON_ArrayForEach (outcome, status->outcomes) {
        if (json_number(outcome, "id") == (double)id)
            break;
    }
    return outcome;
}

const cJSON *status_outcome(const struct status *status, uint64_t action_id)
{
    return find_outcome(status, action_id);
}

static void settle(cJSON *outcome, const char *state, const char *text)
{
    json_set_text(outcome, "state", state);
    json_set_flag(outcome, "ok", strcmp(state, "failed") != 0);
    json_set(outcome, "text", cJSON_CreateString(text));
}

/* A script that acts many times a second must not push out an action that is still pending. */
static void make_room(cJSON *outcomes)
{
    if (cJSON_GetArraySize(outcomes) < STATUS_OUTCOMES_MAX)
        return;
    cJSON *oldest = outcomes->child->prev;
    for (cJSON *each = outcomes->child; each; each = each->next)
        if (!json_text_is(each, "state", "pending"))
            oldest = each;
    cJSON_Delete(cJSON_DetachItemViaPointer(outcomes, oldest));
}

static cJSON *add_outcome(struct status *status, const struct event *event, const cJSON *line)
{
    make_room(status->outcomes);
    cJSON *outcome = cJSON_CreateObject();
    cJSON_InsertItemInArray(status->outcomes, 0, outcome);
    settle(outcome, "done", "");
    json_set_number(outcome, "id", (double)event->action_id);
    json_set_text(outcome, "action", event->action);
    json_set_text(outcome, "node", json_text(line, "node"));
    if (json_get(line, "to"))
        json_set_copy(outcome, "to", json_get(line, "to"));
    json_set_number(outcome, "t_us", (double)event->t_us);
    return outcome;
}

void status_take_outcome(struct status *status, const struct outcome *outcome)
{
    static const char *const states[] = {
        [OUTCOME_DONE] = "done", [OUTCOME_FAILED] = "failed", [OUTCOME_PENDING] = "pending"};
    cJSON *json = find_outcome(status, outcome->id);
    if (json && status->last_ended_id != outcome->id)
        settle(json, states[outcome->state], outcome->text);
}

void status_take_action_end(struct status *status, const struct event *event, const cJSON *line)
{
    cJSON *outcome = find_outcome(status, event->action_id);
    if (!outcome)
        outcome = add_outcome(status, event, line);
    settle(outcome, event->ok ? "done" : "failed", json_text(line, "text"));
    status->last_ended_id = event->action_id;
    for (const char *const *key = KEYS("acknowledged", "missing"); *key; key++)
        if (json_get(line, *key))
            json_set_copy(outcome, *key, json_get(line, *key));
}

void status_abandon_actions(struct status *status)
{
    cJSON *outcome;
    cJSON_ArrayForEach (outcome, status->outcomes) {
        if (json_text_is(outcome, "state", "pending"))
            settle(outcome, "failed", "the daemon stopped before the outcome was known");
    }
    status->last_ended_id = UINT64_MAX;
}

/* Of a link, by name; "" for any node. */
struct ends {
    const char *from, *to;
    bool is_both_ways;
};

static struct ends ends_of(const cJSON *action)
{
    const cJSON *first = cJSON_GetArrayItem(json_get(action, "nodes"), 0);
    if (cJSON_IsString(first) && cJSON_IsString(first->next))
        return (struct ends){first->valuestring, first->next->valuestring, true};
    if (json_get(action, "node"))
        return (struct ends){json_text(action, "node"), "", true};
    return (struct ends){json_text(action, "from"), json_text(action, "to"), false};
}

static bool end_covers(const char *wide, const char *narrow)
{
    return !*wide || strcmp(wide, narrow) == 0;
}

static bool covers_way(struct ends wide, const char *from, const char *to)
{
    return (end_covers(wide.from, from) && end_covers(wide.to, to)) ||
           (wide.is_both_ways && end_covers(wide.to, from) && end_covers(wide.from, to));
}

static bool covers(struct ends wide, struct ends narrow)
{
    return covers_way(wide, narrow.from, narrow.to) &&
           (!narrow.is_both_ways || covers_way(wide, narrow.to, narrow.from));
}

static void keep_one_way(cJSON *cut, const char *from, const char *to)
{
    if (*from)
        json_set_text(cut, "from", from);
    if (*to)
        json_set_text(cut, "to", to);
    cJSON_DeleteItemFromObjectCaseSensitive(cut, "nodes");
    cJSON_DeleteItemFromObjectCaseSensitive(cut, "node");
}

/* Whether anything of the cut is left once `lifted` has been restored, or cut anew. */
static bool trim_cut(cJSON *cut, struct ends lifted)
{
    struct ends ends = ends_of(cut);
    if (covers(lifted, ends))
        return false;
    if (ends.is_both_ways && covers_way(lifted, ends.from, ends.to))
        keep_one_way(cut, ends.to, ends.from);
    else if (ends.is_both_ways && covers_way(lifted, ends.to, ends.from))
        keep_one_way(cut, ends.from, ends.to);
    return true;
}

/* Whether anything of an older change is left once `newer` has been made to the same links. */
static bool trim_change(cJSON *older, const cJSON *newer)
{
    if (!covers(ends_of(newer), ends_of(older)) || !covers(ends_of(older), ends_of(newer)))
        return true;
    bool has_any = false;
    for (cJSON *item = older->child, *next; item; item = next) {
        next = item->next;
        if (name_is_among(item->string, KEYS("do", "nodes", "node", "from", "to")))
            continue;
        if (json_get(newer, item->string))
            cJSON_Delete(cJSON_DetachItemViaPointer(older, item));
        else
            has_any = true;
    }
    return has_any;
}

/* A cut with `for` is ended by a `restore` of its own. */
static void take_condition(struct status *status, const cJSON *line)
{
    cJSON *action = cJSON_Duplicate(line, true);
    for (const char *const *key = KEYS("t_us", "event", "id"); *key; key++)
        cJSON_DeleteItemFromObjectCaseSensitive(action, *key);
    bool is_air = json_text_is(action, "do", "air");
    for (cJSON *older = status->conditions->child, *next; older; older = next) {
        next = older->next;
        if (is_air == json_text_is(older, "do", "air") &&
            !(is_air ? trim_change(older, action) : trim_cut(older, ends_of(action))))
            cJSON_Delete(cJSON_DetachItemViaPointer(status->conditions, older));
    }
    if (json_text_is(action, "do", "restore")) {
        cJSON_Delete(action);
        return;
    }
    if (cJSON_GetArraySize(status->conditions) == CONDITIONS_MAX)
        cJSON_DeleteItemFromArray(status->conditions, 0);
    cJSON_AddItemToArray(status->conditions, action);
}

static void take_settings(struct status *status, int node, const cJSON *line)
{
    const struct role *role = status->scenario->game.members[node].role;
    for (size_t i = 0; role && i < role->with.count; i++) {
        const char *name = role->with.items[i].name;
        if (json_get(line, name))
            json_set_copy(status->nodes[node].settings, name, json_get(line, name));
    }
}

void status_take_action(struct status *status, const struct event *event, const cJSON *line)
{
    add_outcome(status, event, line);
    if (name_is_among(event->action, KEYS("cut", "restore", "air")))
        take_condition(status, line);
    if (strcmp(event->action, "set") == 0 && event->node.kind == PARTY_NODE)
        take_settings(status, event->node.node, line);
}
