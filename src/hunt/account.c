#include "src/hunt/account.h"

#include "src/json/document.h"

enum { WORDS_WIDTH = 70 };

static const char not_repeatable[] =
    "It did not happen again with the same seed, so the firmware depends on something other than "
    "its input, such as the real clock or memory that it never set";

void account_add_title(struct text *text, const struct finding *finding,
                       const struct survey *survey)
{
    text_addf(text, "%s: %s", survey_name(survey, finding->symptom.node), finding->symptom.rule);
}

/* It may run to several lines, as a crash's does. */
static void add_outcome(struct text *text, const struct finding *finding,
                        const struct survey *survey)
{
    const struct couple *couple = finding->symptom.couple;
    if (couple) {
        text_addf(text, "%s and %s do not get back to exchanging heartbeats",
                  survey_name(survey, couple->ends[0]), survey_name(survey, couple->ends[1]));
        if (survey->has_suspects)
            text_add(text, ", though conforming stand-ins do");
        return;
    }
    /* The referee's texts say when, and what the rule is; those of a crash or a hang do not. */
    if (symptom_is_fatal(&finding->symptom)) {
        text_add(text, "At ");
        text_add_time(text, finding->symptom.t_us - finding->symptom.t_us % 1000);
        text_add(text, " ");
    }
    text_add(text, text_string(&finding->text));
}

static void add_cause(struct text *text, const struct finding *finding, const struct survey *survey,
                      const char *separator)
{
    size_t length = text->length;
    plan_add_words(text, &finding->plan, survey, separator);
    if (text->length == length)
        text_add(text, "no fault is needed");
}

static void add_other_symptoms(struct text *text, const struct finding *finding,
                               const struct survey *survey)
{
    for (size_t i = 0; i < finding->attempt.symptom_count; i++) {
        const struct symptom *other = &finding->attempt.symptoms[i];
        if (!symptoms_agree(other, &finding->symptom, survey))
            text_addf(text, "%s%s: %s", text->length ? ", " : "", survey_name(survey, other->node),
                      other->rule);
    }
}

/* Break a long line at its spaces. */
static void fold(char *line)
{
    while (strlen(line) > WORDS_WIDTH && (line = memrchr(line, ' ', WORDS_WIDTH + 1)) != NULL)
        *line++ = '\n';
}

/* Add `words`, whose lines line up after the label, and clear them. */
static void add_labelled(struct text *text, const char *label, struct text *words)
{
    char *rest = words->length ? words->bytes : NULL;
    if (rest && !strchr(rest, '\n'))
        fold(rest);
    for (const char *line; (line = strsep(&rest, "\n")) != NULL; label = "") {
        text_addf(text, "  %-7s", label);
        text_add_printable(text, line);
        text_add(text, "\n");
    }
    text_clear(words);
}

void account_add_lines(struct text *text, const struct finding *finding,
                       const struct survey *survey)
{
    struct text words = {0};
    add_cause(&words, finding, survey, "\n");
    add_labelled(text, "Cause", &words);
    add_outcome(&words, finding, survey);
    add_labelled(text, "Effect", &words);
    add_other_symptoms(&words, finding, survey);
    add_labelled(text, "Also", &words);
    text_add(&words, finding->repeats ? "" : not_repeatable);
    add_labelled(text, "Beware", &words);
    text_free(&words);
}

static cJSON *create_comment(const struct finding *finding, const struct survey *survey)
{
    static const char output_heading[] = "; its last output";
    struct text words = {0};
    text_add(&words, "Cause: ");
    add_cause(&words, finding, survey, "; ");
    text_add(&words, ". Effect: ");
    add_outcome(&words, finding, survey);
    const char *output = strstr(words.bytes, output_heading);
    if (output)
        words.length = (size_t)(output - words.bytes);
    text_add(&words, words.bytes[words.length - 1] == '.' ? "" : ".");
    if (!finding->repeats)
        text_addf(&words, " %s.", not_repeatable);
    cJSON *comment = cJSON_CreateString(text_string(&words));
    text_free(&words);
    return comment;
}

static cJSON *add_expectation(cJSON *expect, const char *event, const char *node)
{
    cJSON *entry = cJSON_CreateObject();
    cJSON_AddItemToArray(expect, entry);
    cJSON_AddStringToObject(entry, "event", event);
    cJSON_AddStringToObject(entry, "node", node);
    return entry;
}

static void expect_recovery(cJSON *expect, const struct finding *finding,
                            const struct survey *survey)
{
    const struct couple *couple = finding->symptom.couple;
    struct window window = plan_recovery_window(&finding->plan, survey);
    for (int end = 0; end < 2; end++) {
        if (!couple->beats[end])
            continue;
        cJSON *entry = add_expectation(expect, "tx", survey_name(survey, couple->ends[end]));
        cJSON_AddStringToObject(entry, "peer", survey_name(survey, couple->ends[!end]));
        if (couple->heartbeats[end])
            cJSON_AddStringToObject(entry, "message", couple->heartbeats[end]->name);
        cJSON *between = cJSON_AddArrayToObject(entry, "between");
        cJSON_AddItemToArray(between, json_create_time(window.from_us));
        cJSON_AddItemToArray(between, json_create_time(window.to_us));
    }
}

/* A puppet sends what the script says, and no fix to the firmware will stop it breaking rules. */
static void excuse_puppets(cJSON *expect, const cJSON *nodes)
{
    const cJSON *node;
    cJSON_ArrayForEach (node, nodes) {
        if (cJSON_IsTrue(json_get(node, "puppet")))
            cJSON_AddNumberToObject(
                add_expectation(expect, "violation", json_get(node, "name")->valuestring), "min",
                0);
    }
}

cJSON *account_to_json(const struct finding *finding, const struct survey *survey)
{
    struct text title = {0};
    account_add_title(&title, finding, survey);
    cJSON *json = cJSON_CreateObject();
    cJSON_AddStringToObject(json, "name", text_string(&title));
    cJSON_AddItemToObject(json, "comment", create_comment(finding, survey));
    text_free(&title);

    cJSON *played = plan_to_json(&finding->plan, survey);
    for (const cJSON *key = played->child; key; key = key->next)
        cJSON_AddItemToObject(json, key->string, cJSON_Duplicate(key, true));
    cJSON_Delete(played);

    cJSON *expect = cJSON_AddArrayToObject(json, "expect");
    if (finding->symptom.couple)
        expect_recovery(expect, finding, survey);
    excuse_puppets(expect, json_get(json, "nodes"));
    if (!expect->child)
        cJSON_DeleteItemFromObjectCaseSensitive(json, "expect");
    return json;
}
