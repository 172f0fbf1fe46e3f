#include "src/json/document.h"
#include "src/log/log_reader.h"
#include "src/status/status.h"
#include "tests/support/suite.h"

#include <stdlib.h>

/* JSON is written here with ' for ". */
#define START                                                                                      \
    "{'t_us':0,'event':'start','format':1,'seed':1,'scenario':{'protocol':'me218c-2014','nodes':[" \
    "{'name':'field','role':'field','dongle':'/dev/none'},"                                        \
    "{'name':'coach','role':'coach','with':{'color':'green'}},"                                    \
    "{'name':'player','role':'player','pty':true}]}}\n"

static struct text log_text;
static cJSON *shown;

static void requote(char *text)
{
    for (; *text; text++)
        *text = *text == '\'' ? '"' : *text == '"' ? '\'' : *text;
}

static void happen(int t_ms, const char *event, const char *keys)
{
    text_addf(&log_text, "%s{'t_us':%d,'event':'%s',%s}\n", log_text.length ? "" : START,
              t_ms * 1000, event, keys);
}

/* Fold all that has happened, through the log, as a resumed match does. */
static void look(int t_ms)
{
    char *bytes = memory_copy_text(log_text.length ? log_text.bytes : START);
    requote(bytes);
    FILE *file = fmemopen(bytes, strlen(bytes), "r");
    struct problem problem;
    struct log_reader *reader = log_reader_open(file, "log", &problem);
    ck_assert_msg(reader, "%s", problem.text);
    struct status *status = status_create(log_reader_scenario(reader));
    struct log_line line;
    int result;
    while ((result = log_reader_next(reader, &line, &problem)) > 0)
        status_take(status, &line.event);
    ck_assert_msg(result == 0, "%s", problem.text);
    cJSON_Delete(shown);
    shown = status_json(status, MS_US(t_ms));
    status_destroy(status);
    log_reader_close(reader);
    fclose(file);
    free(bytes);
}

static const cJSON *at(const char *path)
{
    const cJSON *item = shown;
    char *copy = memory_copy_text(path), *rest = copy;
    for (char *key; (key = strsep(&rest, "."));)
        item = cJSON_IsArray(item) ? cJSON_GetArrayItem(item, (int)strtol(key, NULL, 10))
                                   : json_get(item, key);
    free(copy);
    return item;
}

static void expect(const char *path, const char *json)
{
    struct text found = {0};
    ck_assert_msg(at(path), "no %s", path);
    json_add(&found, at(path));
    requote(found.bytes);
    ck_assert_msg(strcmp(found.bytes, json) == 0, "%s is %s, not %s", path, found.bytes, json);
    text_free(&found);
}

static void clean_up(void)
{
    cJSON_Delete(shown);
    shown = NULL;
    text_free(&log_text);
}

START_TEST(the_clock_runs_only_while_playing)
{
    look(5);
    expect("match",
           "{'phase':null,'goal':null,'clock_us':0,'running':false,'length_us':218000000}");
    happen(1000, "state", "'node':'field','state':'phase','value':'playing'");
    happen(1100, "state", "'node':'field','state':'goal','value':'red'");
    look(3000);
    expect(
        "match",
        "{'phase':'playing','goal':'red','clock_us':2000000,'running':true,'length_us':218000000}");
    happen(4000, "start", "'resumed':true");
    happen(6000, "state", "'node':'field','state':'phase','value':'ended'");
    look(9000);
    expect("match.clock_us", "5000000");
    expect("match.running", "false");
    happen(9000, "state", "'node':'field','state':'phase','value':'playing'");
    look(9500);
    expect("match.clock_us", "500000");
}
END_TEST

START_TEST(a_pairing_is_as_strong_as_its_evidence)
{
    happen(1, "pair_request", "'node':'coach','peer':'broadcast'");
    look(1);
    expect("pairs.0.nodes", "['coach','broadcast']");
    expect("pairs.0.state", "'requested'");
    happen(2, "paired", "'node':'player','peer':'coach','evidence':'sent it'");
    look(2);
    expect("pairs.0.nodes", "['player','coach']");
    expect("pairs.0.state", "'one-sided'");
    ck_assert(!at("pairs.1"));
    happen(3, "paired", "'node':'coach','peer':'player','evidence':'heard it'");
    happen(4, "unpaired", "'node':'coach','peer':'0x0099','reason':'timeout'");
    look(4);
    expect("pairs", "[{'nodes':['coach','player'],'state':'paired','evidence':'heard it',"
                    "'since_us':3000,'team':'green','rssi_dbm':null,'loss':null,"
                    "'heartbeat_age_us':null}]");
    expect("nodes.2.partner", "'coach'");
    happen(5, "unpaired", "'node':'coach','peer':'player','reason':'timeout'");
    happen(6, "unpaired", "'node':'player','peer':'coach','reason':'timeout'");
    happen(7, "pair_request", "'node':'coach','peer':'broadcast'");
    happen(8, "pair_denied", "'node':'player','peer':'coach','reason':'color'");
    look(8);
    expect("pairs", "[]");
}
END_TEST

START_TEST(a_card_shows_the_worse_side)
{
    happen(1, "paired", "'node':'player','peer':'coach'");
    happen(1, "paired", "'node':'coach','peer':'player'");
    for (int i = 0; i < 60; i++) {
        happen(10 + i, "tx",
               "'node':'coach','peer':'player','hex':'010000000000','frame_id':1,'message':'CTRL'");
        happen(10 + i, "tx_status",
               i < 15 ? "'node':'coach','peer':'player','status':1"
                      : "'node':'coach','peer':'player','status':0");
    }
    happen(100, "rx",
           "'node':'player','peer':'coach','hex':'010000000000','message':'CTRL','rssi':-50");
    happen(200, "tx", "'node':'player','peer':'coach','hex':'0685','message':'STATUS'");
    happen(210, "rx", "'node':'coach','peer':'player','hex':'0685','message':'STATUS','rssi':-70");
    look(400);
    expect("pairs.0.loss", "0.1");
    expect("pairs.0.rssi_dbm", "-70");
    expect("pairs.0.heartbeat_age_us", "300000");
    expect("nodes.1.heartbeat", "'CTRL'");
    expect("timeout_us", "1000000");
    expect("nodes.1.sent", "60");
    expect("nodes.2.fields.energy", "5");
}
END_TEST

START_TEST(switches_follow_each_set)
{
    happen(1, "action", "'node':'coach','id':1,'do':'set','speed':-5");
    look(1);
    expect("nodes.1.with.speed", "-5");
    expect("nodes.1.with.color", "'green'");
    expect("nodes.1.with.jersey", "1");
    expect("nodes.2.with", "{}");
}
END_TEST

START_TEST(loss_is_known_without_statuses)
{
    for (int i = 0; i < 5; i++) {
        happen(10 * i, "tx", "'node':'coach','peer':'player','hex':'04','frame_id':0");
        if (i != 2 && i != 4)
            happen(10 * i + 5, "rx", "'node':'player','peer':'coach','hex':'04'");
    }
    look(41);
    expect("nodes.1.loss", "0.25");
}
END_TEST

START_TEST(strangers_are_learned_as_they_speak)
{
    happen(1, "tx", "'node':'field','peer':'0x0777','hex':'04','frame_id':1");
    happen(1, "tx_status", "'node':'field','peer':'0x0777','status':1");
    happen(2, "rx", "'node':'field','peer':'0x2085','hex':'0307','message':'REQ_PAIR','rssi':-61");
    happen(3, "state",
           "'node':'field','peer':'0x2185','state':'roster','value':'waiting',"
           "'role':'player','team':'blue'");
    happen(4, "tx", "'node':'field','peer':'broadcast','hex':'0705','message':'TAG_DETECTED'");
    look(4);
    expect("nodes.0.team", "null");
    expect("nodes.0.loss", "null");
    expect("nodes.3.name", "'0x2085'");
    expect("nodes.3.host", "'stranger'");
    expect("nodes.3.role", "'coach'");
    expect("nodes.3.team", "'red'");
    expect("nodes.3.heard_us", "2000");
    expect("nodes.4.role", "'player'");
    expect("nodes.4.state", "'waiting'");
    expect("nodes.4.team", "'blue'");
    ck_assert(!at("nodes.5"));
}
END_TEST

START_TEST(nothing_grows_without_bound)
{
    for (int i = 0; i < 300; i++) {
        char keys[100];
        snprintf(keys, sizeof keys, "'node':'0x%04X','rule':'length','text':'t'", 0x1000 + i);
        happen(i, "warning", keys);
        snprintf(keys, sizeof keys, "'id':%d,'do':'air','packet_loss':0.5", i + 1);
        happen(i, "action", keys);
    }
    look(300);
    ck_assert_int_eq(cJSON_GetArraySize(at("nodes")), 3 + STATUS_STRANGERS_MAX);
    ck_assert_int_eq(cJSON_GetArraySize(at("findings")), STATUS_FINDINGS_MAX);
    expect("findings.255.node", "'0x112B'");
    ck_assert_int_eq(cJSON_GetArraySize(at("outcomes")), STATUS_OUTCOMES_MAX);
    expect("outcomes.0.id", "300");
    expect("conditions", "[{'do':'air','packet_loss':0.5}]");
}
END_TEST

START_TEST(repeats_add_to_one_finding)
{
    happen(1, "violation", "'node':'player','rule':'rate','text':'first'");
    happen(2, "repeats", "'node':'player','rule':'rate','count':4");
    happen(3, "violation", "'node':'player','rule':'rate','text':'later'");
    look(3);
    expect("findings", "[{'severity':'violation','node':'player','rule':'rate','text':'first',"
                       "'count':6,'first_us':1000,'last_us':3000}]");
    expect("nodes.2.violations", "6");
}
END_TEST

START_TEST(ports_and_outcomes_follow_their_events)
{
    happen(1, "port",
           "'node':'field','state':'disconnected','text':'gone','kind':'dongle',"
           "'path':'/dev/none'");
    happen(2, "action", "'node':'field','id':7,'do':'start_game','to':'coach'");
    happen(3, "outcome",
           "'node':'field','id':7,'do':'start_game','ok':false,'text':'1 of 2',"
           "'acknowledged':['coach'],'missing':['0xBC04']");
    look(3);
    expect("ports", "[{'node':'field','kind':'dongle','path':'/dev/none','state':'disconnected',"
                    "'text':'gone','since_us':1000},{'node':'player','kind':'pty','path':null,"
                    "'state':'waiting','text':null,'since_us':0}]");
    expect(
        "outcomes",
        "[{'state':'failed','ok':false,'text':'1 of 2','id':7,'action':'start_game',"
        "'node':'field','to':'coach','t_us':2000,'acknowledged':['coach'],'missing':['0xBC04']}]");
}
END_TEST

START_TEST(cuts_hold_until_restored_or_the_daemon_restarts)
{
    happen(1, "action", "'id':1,'do':'cut','nodes':['coach','player']");
    happen(2, "action", "'id':2,'do':'air','packet_loss':0.5,'latency':'2ms'");
    happen(3, "action", "'id':3,'do':'air','packet_loss':0");
    happen(4, "action", "'id':4,'do':'restore','from':'coach','to':'player'");
    look(4);
    expect("conditions", "[{'do':'cut','from':'player','to':'coach'},{'do':'air','latency':'2ms'},"
                         "{'do':'air','packet_loss':0}]");
    happen(5, "action", "'id':5,'do':'restore','node':'coach'");
    happen(5, "state", "'node':'coach','state':'power','value':'off'");
    look(5);
    expect("conditions.0.do", "'air'");
    expect("nodes.1.powered", "false");
    happen(6, "start", "'resumed':true");
    look(6);
    expect("conditions", "[]");
    expect("nodes.1.powered", "true");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, clean_up);
    tcase_add_test(tests, the_clock_runs_only_while_playing);
    tcase_add_test(tests, a_pairing_is_as_strong_as_its_evidence);
    tcase_add_test(tests, a_card_shows_the_worse_side);
    tcase_add_test(tests, switches_follow_each_set);
    tcase_add_test(tests, loss_is_known_without_statuses);
    tcase_add_test(tests, strangers_are_learned_as_they_speak);
    tcase_add_test(tests, nothing_grows_without_bound);
    tcase_add_test(tests, repeats_add_to_one_finding);
    tcase_add_test(tests, ports_and_outcomes_follow_their_events);
    tcase_add_test(tests, cuts_hold_until_restored_or_the_daemon_restarts);
}
