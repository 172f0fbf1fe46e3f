#include "src/replay/stage.h"

#include "field/timing.h"
#include "sim/api.h"
#include "sim/at_table.h"
#include "sim/bytes.h"
#include "src/json/edit.h"
#include "src/json/read.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A radio is deaf for a moment after power-on, and a program sends as soon as it has its port. */
enum { POWER_LEAD_US = 50000 };
enum { DONGLE_LAG_US = 50000 };

static cJSON *time_json(uint64_t time_us)
{
    struct text text = {0};
    text_add_time(&text, time_us);
    cJSON *json = cJSON_CreateString(text.bytes);
    text_free(&text);
    return json;
}

cJSON *stage_add_step(struct stage *stage, uint64_t at_us, const char *action,
                      const struct actor *actor)
{
    cJSON *step = cJSON_CreateObject();
    json_set(step, "at", time_json(at_us));
    json_set_text(step, "do", action);
    if (actor)
        json_set_text(step, "node", actor->name);
    stage->cards = memory_grow(stage->cards, &stage->card_capacity, stage->card_count + 1,
                               sizeof *stage->cards);
    stage->cards[stage->card_count] = (struct cue_card){at_us, stage->card_count, step};
    stage->card_count++;
    return step;
}

static bool failed_at_once(const struct stage *stage, const struct moment *action)
{
    const struct moment *end = stage->recording->moments + stage->recording->count;
    for (const struct moment *moment = action + 1;
         moment < end && moment->event.t_us == action->event.t_us &&
         moment->event.kind != EVENT_ACTION;
         moment++)
        if (moment->event.kind == EVENT_OUTCOME &&
            json_number(moment->json, "id") == json_number(action->json, "id"))
            return cJSON_IsFalse(json_get(moment->json, "ok"));
    return false;
}

/* Every action is in the log at its time, whether a script, a trigger or a person gave it. So is
 * the undoing of one that had `for`. */
static void stage_action(struct stage *stage, const struct moment *moment)
{
    const char *action = json_text(moment->json, "do");
    const struct actor *actor = stage_actor(stage, &moment->event.node);
    bool sets_losses = stage->staging != STAGING_BY_SEED;
    if ((actor && actor->is_recorded && name_is_among(action, KEYS("send", "write"))) ||
        (sets_losses && name_is_among(action, KEYS("drop", "drop_ack", "jam"))) ||
        failed_at_once(stage, moment))
        return;
    cJSON *step = stage_add_step(stage, moment->event.t_us, action, NULL);
    bool is_undone = name_is_among(action, KEYS("cut", "power_off"));
    const cJSON *item;
    cJSON_ArrayForEach (item, moment->json) {
        if (!name_is_among(item->string, KEYS("t_us", "event", "id", "do")) &&
            !(is_undone && strcmp(item->string, "for") == 0))
            json_set_copy(step, item->string, item);
    }
    if (sets_losses && strcmp(action, "air") == 0)
        stage_calm(step);
}

/* A host that is not on its port is switched off if it has a role, or the referee would blame it
 * for its silence. A node without its dongle is cut off. */
static void stage_port(struct stage *stage, struct actor *actor, const struct moment *moment)
{
    uint64_t now_us = moment->event.t_us;
    bool is_there =
        name_is_among(json_text(moment->json, "state"), KEYS("connected", "host_connected"));
    if (json_text_is(moment->json, "kind", "dongle")) {
        if (actor->is_away == is_there)
            stage_add_step(stage, now_us, is_there ? "restore" : "cut", actor);
        actor->is_away = !is_there;
    } else if (!is_there && !actor->off_card && json_get(actor->json, "role")) {
        stage_add_step(stage, now_us, "power_off", actor);
        actor->off_card = stage->card_count;
    } else if (is_there && actor->off_card) {
        struct cue_card *off = &stage->cards[actor->off_card - 1];
        uint64_t on_us = earlier_by(now_us, POWER_LEAD_US);
        if (on_us <= off->at_us) {
            cJSON_Delete(off->step);
            off->step = NULL;
        } else {
            stage_add_step(stage, on_us, "power_on", actor);
        }
        actor->off_card = 0;
    }
}

/* What firmware set before it first sent is taken as saved; anything later is set again by frame.
 */
static void stage_setting(struct stage *stage, struct actor *actor, const struct moment *moment)
{
    const char *setting = json_text(moment->json, "value");
    const struct at_command *command = at_find(setting);
    if (!command || setting[2] != '=' || command->width > sizeof(uint64_t))
        return;
    uint64_t value = strtoull(setting + 3, NULL, 16);
    uint8_t body[4 + sizeof value] = {API_AT, 0, command->name[0], command->name[1]};
    uint8_t wire[FRAME_WIRE_MAX];
    size_t length = (size_t)(bytes_put(body + 4, command->width, value) - body);
    char hex[20];
    snprintf(hex, sizeof hex, command->id == AT_MY ? "0x%04" PRIX64 : "%" PRIX64, value);
    if (!actor->has_sent || actor->api_mode == API_OFF)
        actor_set_radio(actor, command->name, hex);
    else
        stage_write(stage, actor, moment->event.t_us, wire,
                    frame_encode(actor->api_mode, body, length, wire));
    if (command->id == AT_AP && value <= API_ESCAPED)
        actor->api_mode = (enum api_mode)value;
    if (command->id == AT_BD && value <= command->most)
        actor->bd = value;
    if (command->id == AT_RO)
        actor->ro = value;
}

static void stage_moment(struct stage *stage, const struct moment *moment)
{
    const struct event *event = &moment->event;
    struct actor *actor = stage_actor(stage, &event->node);
    if (!moment->json)
        stage_traffic(stage, moment);
    else if (event->kind == EVENT_ACTION)
        stage_action(stage, moment);
    else if (event->kind == EVENT_PORT && actor)
        stage_port(stage, actor, moment);
    else if (event->kind == EVENT_STATE && actor && actor->is_recorded &&
             json_text_is(moment->json, "state", "setting"))
        stage_setting(stage, actor, moment);
    else if (event->kind == EVENT_START && event->t_us)
        stage_add_step(stage, event->t_us, "restore", NULL); /* no cut outlives its daemon */
}

static int compare_cards(const void *left, const void *right)
{
    const struct cue_card *a = left, *b = right;
    if (a->at_us != b->at_us)
        return a->at_us < b->at_us ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static cJSON *script_json(struct stage *stage)
{
    for (size_t i = 0; i < stage->recording->count; i++)
        stage_moment(stage, &stage->recording->moments[i]);
    if (stage->card_count)
        qsort(stage->cards, stage->card_count, sizeof *stage->cards, compare_cards);
    cJSON *script = cJSON_CreateArray();
    for (size_t i = 0; i < stage->card_count; i++)
        if (stage->cards[i].step)
            cJSON_AddItemToArray(script, stage->cards[i].step);
    return script;
}

/* Real time has wider tolerances, and the replay must not find faults that the referee let pass. */
static cJSON *settings_json(const struct scenario *scenario)
{
    cJSON *settings = cJSON_Duplicate(json_get(scenario->json, "settings"), true);
    if (!scenario->game.is_real_time || !game_setting(&scenario->game, "tolerance"))
        return settings;
    settings = settings ? settings : cJSON_CreateObject();
    json_set(settings, "tolerance", time_json(game_timing(&scenario->game).tolerance_us));
    return settings;
}

/* A dongle's events are timed at the computer, so on a simulated UART the last ones come later. */
static uint64_t duration_of(const struct recording *recording)
{
    for (int i = 0; i < recording->scenario->node_count; i++)
        if (recording->scenario->wiring[i].dongle)
            return recording->end_us + DONGLE_LAG_US;
    return recording->end_us ? recording->end_us : 1;
}

static void copy_key(cJSON *json, const struct scenario *scenario, const char *key)
{
    if (json_get(scenario->json, key))
        json_set_copy(json, key, json_get(scenario->json, key));
}

cJSON *staging_json(const struct recording *recording, enum staging staging)
{
    const struct scenario *scenario = recording->scenario;
    struct stage stage = {.recording = recording, .staging = staging, .json = cJSON_CreateObject()};
    struct text name = {0};
    text_addf(&name, "Replay of %s", scenario->name);
    json_set_number(stage.json, "format", SCENARIO_FORMAT);
    json_set_text(stage.json, "name", name.bytes);
    text_free(&name);
    copy_key(stage.json, scenario, "protocol");
    cJSON_AddItemToObject(stage.json, "settings", settings_json(scenario));
    json_set(stage.json, "duration", time_json(duration_of(recording)));
    json_set_number(stage.json, "seed", (double)log_reader_seed(recording->reader));
    copy_key(stage.json, scenario, "air");
    copy_key(stage.json, scenario, "nodes");
    stage_cast(&stage);
    json_set(stage.json, "script", script_json(&stage));
    copy_key(stage.json, scenario, "expect");
    free(stage.actors);
    free(stage.cards);
    return stage.json;
}
