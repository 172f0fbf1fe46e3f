#include "src/hunt/upset.h"

#include "src/json/document.h"
#include "src/scenario/script.h"

#include <inttypes.h>
#include <stdio.h>

static const char *const action_names[UPSET_KINDS] = {
    [UPSET_DROP] = "drop",   [UPSET_DROP_ACK] = "drop_ack", [UPSET_DUPLICATE] = "duplicate",
    [UPSET_DELAY] = "delay", [UPSET_CORRUPT] = "corrupt",   [UPSET_CUT_ONE_WAY] = "cut",
    [UPSET_CUT] = "cut",     [UPSET_JAM] = "jam",           [UPSET_REBOOT] = "power_off",
    [UPSET_SEND] = "send",   [UPSET_ARRIVAL] = "power_off",
};

uint64_t upset_end_us(const struct upset *upset, const struct survey *survey)
{
    uint64_t start_us = upset->at_us + (upset->cue ? upset->cue->first_us : 0);
    return start_us + upset->span_us + upset->count * survey->outline.period_us;
}

cJSON *json_create_time(uint64_t time_us)
{
    struct text text = {0};
    text_add_time(&text, time_us);
    cJSON *item = cJSON_CreateString(text_string(&text));
    text_free(&text);
    return item;
}

void json_put_time(cJSON *object, const char *key, uint64_t time_us)
{
    cJSON_AddItemToObject(object, key, json_create_time(time_us));
}

void json_put_address(cJSON *object, const char *key, uint16_t address)
{
    char digits[8];
    snprintf(digits, sizeof digits, "0x%04X", address);
    cJSON_AddStringToObject(object, key, digits);
}

static void put_hex(cJSON *object, const char *key, const uint8_t *bytes, size_t length)
{
    struct text text = {0};
    text_add_hex(&text, bytes, length, length > 16 ? 0 : ' ');
    cJSON_AddStringToObject(object, key, text_string(&text));
    text_free(&text);
}

static void put_moment(cJSON *step, const struct upset *upset, const struct survey *survey)
{
    if (!upset->cue) {
        json_put_time(step, "at", upset->kind == UPSET_ARRIVAL ? 0 : upset->at_us);
        return;
    }
    cJSON *pattern = cJSON_AddObjectToObject(step, "on");
    cJSON_AddStringToObject(pattern, "event", "rx");
    cJSON_AddStringToObject(pattern, "node", survey_name(survey, upset->cue->to));
    cJSON_AddStringToObject(pattern, "peer", survey_name(survey, upset->cue->from));
    if (upset->cue->message)
        cJSON_AddStringToObject(pattern, "message", upset->cue->message->name);
    cJSON_AddNumberToObject(step, "times", 1);
    if (upset->at_us)
        json_put_time(step, "delay", upset->at_us);
}

static void put_packet_fault(cJSON *step, const struct upset *upset)
{
    if (upset->message)
        cJSON_AddStringToObject(step, "message", upset->message->name);
    if (upset->count > 1)
        cJSON_AddNumberToObject(step, "count", upset->count);
    if (upset->span_us)
        json_put_time(step, "by", upset->span_us);
    if (upset->kind == UPSET_CORRUPT) {
        cJSON_AddNumberToObject(step, "offset", upset->offset);
        put_hex(step, "mask", &upset->mask, 1);
    }
}

static void put_send(cJSON *step, const struct upset *upset, const struct survey *survey)
{
    cJSON_AddStringToObject(step, "to",
                            upset->to == NODE_ANY ? "broadcast" : survey_name(survey, upset->to));
    put_hex(step, "hex", upset->data, upset->length);
    if (upset->span_us) {
        json_put_time(step, "every", survey->outline.period_us);
        json_put_time(step, "until", upset->at_us + upset->span_us);
    }
}

/* The script's last timed step in which the node uses the verb, or NULL. */
static const cJSON *find_precedent(const struct scenario *scenario, int node,
                                   const struct verb *verb)
{
    for (size_t i = scenario->step_count; i-- > 0;) {
        const struct action *action = &scenario->steps[i].action;
        if (action->kind == ACTION_VERB && action->node == node && action->order.verb == verb)
            return action->json;
    }
    return NULL;
}

static void put_any_value(cJSON *step, const struct param *param)
{
    static const uint8_t zeros[PACKET_MAX];
    if (param->kind == PARAM_CHOICE)
        cJSON_AddStringToObject(step, param->name, param->choices[0]);
    else if (param->kind == PARAM_FLAG)
        cJSON_AddTrueToObject(step, param->name);
    else if (param->kind == PARAM_TIME)
        json_put_time(step, param->name, (uint64_t)param->least);
    else if (param->kind == PARAM_HEX)
        put_hex(step, param->name, zeros, param->least < PACKET_MAX ? param->least : PACKET_MAX);
    else
        cJSON_AddNumberToObject(step, param->name, (double)param->least);
}

/* Each parameter is as the script or the node's `with` has it; failing that, anything legal. */
static void put_arguments(cJSON *step, const struct upset *upset, const struct survey *survey)
{
    const cJSON *precedent = find_precedent(survey->scenario, upset->like, upset->verb);
    const cJSON *with = json_get(survey_node_json(survey, upset->like), "with");
    for (size_t i = 0; i < upset->verb->params.count; i++) {
        const struct param *param = &upset->verb->params.items[i];
        const cJSON *known = json_get(precedent, param->name);
        if (!known)
            known = json_get(with, param->name);
        if (param->kind == PARAM_PARTY && upset->to != NODE_ANY)
            cJSON_AddStringToObject(step, param->name, survey_name(survey, upset->to));
        else if (known)
            cJSON_AddItemToObject(step, param->name, cJSON_Duplicate(known, true));
        else if (param->required)
            put_any_value(step, param);
    }
}

static void put_verb(cJSON *step, const struct upset *upset, const struct survey *survey)
{
    if (!upset->param)
        put_arguments(step, upset, survey);
    else if (upset->param->kind == PARAM_PARTY)
        json_put_address(step, upset->param->name, (uint16_t)upset->value);
    else if (upset->param->kind == PARAM_FLAG)
        cJSON_AddBoolToObject(step, upset->param->name, upset->value != 0);
    else
        cJSON_AddNumberToObject(step, upset->param->name, (double)upset->value);
}

cJSON *upset_to_json(const struct upset *upset, const struct survey *survey)
{
    enum upset_kind kind = upset->kind;
    cJSON *step = cJSON_CreateObject();
    put_moment(step, upset, survey);
    cJSON_AddStringToObject(step, "do",
                            kind == UPSET_VERB ? upset->verb->name : action_names[kind]);
    if (upset_befalls_packets(upset) || kind == UPSET_CUT_ONE_WAY) {
        cJSON_AddStringToObject(step, "from", survey_name(survey, upset->from));
        cJSON_AddStringToObject(step, "to", survey_name(survey, upset->to));
    } else if (kind == UPSET_CUT) {
        const char *names[] = {survey_name(survey, upset->from), survey_name(survey, upset->to)};
        cJSON_AddItemToObject(step, "nodes", cJSON_CreateStringArray(names, 2));
    } else if (kind != UPSET_JAM) {
        cJSON_AddStringToObject(step, "node", survey_name(survey, upset->from));
    }

    if (upset_befalls_packets(upset))
        put_packet_fault(step, upset);
    else if (kind == UPSET_SEND)
        put_send(step, upset, survey);
    else if (kind == UPSET_VERB)
        put_verb(step, upset, survey);
    else
        json_put_time(step, "for", kind == UPSET_ARRIVAL ? upset->at_us : upset->span_us);
    return step;
}

static const char *name_of(const struct message *message)
{
    return message ? message->name : "packet";
}

static void add_span(struct text *text, const char *before, uint64_t span_us)
{
    if (span_us) {
        text_add(text, before);
        text_add_time(text, span_us);
    }
}

static void add_moment(struct text *text, const struct upset *upset, const struct survey *survey)
{
    if (upset->cue) {
        add_span(text, "", upset->at_us);
        text_addf(text, "%s %s first hears %s, ", upset->at_us ? " after" : "when",
                  survey_name(survey, upset->cue->to),
                  upset->cue->message ? upset->cue->message->name
                                      : survey_name(survey, upset->cue->from));
    } else if (upset->at_us) {
        add_span(text, "at ", upset->at_us);
        text_add(text, " ");
    }
}

static void add_packet_fault(struct text *text, const struct upset *upset, const char *from,
                             const char *to)
{
    static const char *const fates[] = {
        [UPSET_DROP] = "lost",
        [UPSET_DROP_ACK] = "delivered but not acknowledged",
        [UPSET_DUPLICATE] = "delivered twice",
        [UPSET_DELAY] = "delayed",
        [UPSET_CORRUPT] = "corrupted",
    };
    text_add(text, upset->at_us || upset->cue ? "the next " : "the first ");
    if (upset->count > 1)
        text_addf(text, "%" PRIu32 " %s%s", upset->count, name_of(upset->message),
                  upset->message ? " packets" : "s");
    else
        text_add(text, name_of(upset->message));
    text_addf(text, " from %s to %s %s %s", from, to, upset->count > 1 ? "are" : "is",
              fates[upset->kind]);
    add_span(text, upset->kind == UPSET_DELAY ? " by " : ", the copy late by ", upset->span_us);
    if (upset->kind == UPSET_CORRUPT)
        text_addf(text, " (byte %u XOR 0x%02X)", upset->offset, upset->mask);
}

static void add_verb(struct text *text, const struct upset *upset, const char *from)
{
    if (!upset->param) {
        text_addf(text, "%s does \"%s\"", from, upset->verb->name);
        return;
    }
    text_addf(text, "%s sets %s to ", from, upset->param->name);
    if (upset->param->kind == PARAM_PARTY)
        text_addf(text, "0x%04" PRIX64, (uint64_t)upset->value);
    else if (upset->value > 9)
        text_addf(text, "%" PRId64 " (0x%02" PRIX64 ")", upset->value, (uint64_t)upset->value);
    else
        text_add_number(text, upset->value);
}

void upset_add_words(struct text *text, const struct upset *upset, const struct survey *survey)
{
    const char *from = survey_name(survey, upset->from);
    const char *to = upset->to == NODE_ANY ? "everyone" : survey_name(survey, upset->to);
    add_moment(text, upset, survey);
    switch (upset->kind) {
    case UPSET_CUT_ONE_WAY:
        text_addf(text, "%s stops hearing %s", to, from);
        break;
    case UPSET_CUT:
        text_addf(text, "the link between %s and %s is cut", from, to);
        break;
    case UPSET_JAM:
        text_add(text, "the air is jammed");
        break;
    case UPSET_REBOOT:
        text_addf(text, "%s loses power", from);
        break;
    case UPSET_SEND:
        text_addf(text, "%s sends %s %s %s (%u byte%s)", from, to, upset->data_is,
                  name_of(upset->message), upset->length, plural(upset->length));
        add_span(text, " every ", upset->span_us ? survey->outline.period_us : 0);
        break;
    case UPSET_ARRIVAL:
        text_addf(text, "%s is switched on", from);
        return;
    case UPSET_VERB:
        add_verb(text, upset, from);
        return;
    default:
        add_packet_fault(text, upset, from, to);
        return;
    }
    add_span(text, " for ", upset->span_us);
}
