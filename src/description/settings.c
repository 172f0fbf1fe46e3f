/* A description's `settings`, which become the defaults of a scenario's. */
#include "field/timing.h"
#include "src/description/describer.h"
#include "src/scenario/arguments.h"

#include <inttypes.h>

enum { SETTINGS_MAX = 16 };

/* Listed if it applies, and, if `is_on_request`, only if the description gives it. */
struct setting {
    struct param param;
    bool applies;
    const char *goes_with;
    bool is_on_request;
};

struct table {
    const struct describer *describer;
    const cJSON *json;
    struct param *params;
    size_t count;
};

static int add_setting(struct table *table, struct setting setting)
{
    bool is_given = json_get(table->json, setting.param.name) != NULL;
    if (!setting.applies)
        return refuse_keys(table->describer->reader, table->json, KEYS(setting.param.name),
                           setting.goes_with);
    if (is_given || !setting.is_on_request)
        table->params[table->count++] = setting.param;
    return 0;
}

static int add_settings(struct table *table)
{
    static const struct param always[] = {SETTING_MATCH_LENGTH(0), SETTINGS_OF_REFEREE};
    const struct describer *self = table->describer;
    const struct pairing *pairing = self->pairing;
    bool pairs = pairing != NULL, retries = describer_acknowledgers(self) != 0;
    const struct setting settings[] = {
        {SETTING_PERIOD(MS_US(200)), pairs, "\"pairing\"", false},
        {SETTING_TIMEOUT(0), pairs, "\"pairing\"", false},
        {SETTING_TIME("request_timeout", 0, 0,
                      pairs && pairing->request_repeats
                          ? "how long a request is repeated; 0s for ever"
                          : "how long a request waits for its answer; 0s for the timeout"),
         pairs && !pairing->asks_by_itself, "a pairing whose \"asking\" is not \"automatic\"",
         false},
        {SETTING_SHORTEST_PERIOD(0), pairs, "\"pairing\"", true},
        {SETTING_ACCEPT_PERIOD(0), pairs && pairing->accept_repeats, "\"repeat_accept\"", true},
        {SETTING_REPLY_TIME(0), pairs, "\"pairing\"", false},
        {SETTING_LONGEST_PAIRING(0), pairs, "\"pairing\"", true},
        {SETTING_LOCKOUT(0), describer_locks_out(self), "\"lock_out\" on an ending or an action",
         false},
        {SETTING_RETRIES(5), retries, "an action with \"acknowledge\"", false},
        {SETTING_RETRY_PERIOD(0), retries, "an action with \"acknowledge\"", false},
    };
    _Static_assert(1 + COUNT_OF(settings) + COUNT_OF(always) <= SETTINGS_MAX, "room for all");
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        if (add_setting(table, settings[i]))
            return -1;
    }
    for (size_t i = 0; i < COUNT_OF(always); i++)
        table->params[table->count++] = always[i];
    return 0;
}

/* NULL if it is not listed. */
static struct param *setting_named(const struct table *table, const char *name)
{
    int index = params_find((struct params){table->params, table->count}, name);
    return index < 0 ? NULL : &table->params[index];
}

static int require(const struct table *table, const char *name, const char *example)
{
    const struct describer *self = table->describer;
    if (!setting_named(table, name))
        return 0;
    if (!table->json)
        return read_required(self->reader, self->root, "settings",
                             "{\"period\": \"200ms\", \"timeout\": \"1s\"}");
    return read_required(self->reader, table->json, name, example);
}

static int follow_period(const struct table *table, int64_t period_us)
{
    static const char *const twice[] = {"reply_time", "retry_period"};
    static const char *const longer[] = {"timeout", "longest_pairing"};
    for (size_t i = 0; i < COUNT_OF(twice); i++) {
        struct param *param = setting_named(table, twice[i]);
        if (param && !param->fallback)
            param->fallback = 2 * period_us;
    }
    for (size_t i = 0; i < COUNT_OF(longer); i++) {
        const struct param *param = setting_named(table, longer[i]);
        if (param && param->fallback && param->fallback < 2 * period_us)
            return reader_fail(table->describer->reader, json_get(table->json, longer[i]),
                               "is under two periods, so no pairing would last; raise it, or "
                               "lower \"period\" from %" PRId64 "ms",
                               period_us / 1000);
    }
    return 0;
}

int read_settings(struct describer *self)
{
    /* The first place is kept for `version`, so that it has the same index in every version. */
    struct param *params = arena_new(self->reader->arena, SETTINGS_MAX, sizeof *params);
    struct table table = {self, describer_section(self, "settings"), params + 1, 0};
    const struct argument *given = NULL;
    if (describer_locks_out(self) && self->pairing->locks_out_last_partner)
        return reader_fail(self->reader,
                           json_get(describer_section(self, "pairing"), "refuse_last_partner"),
                           "a responder has one kind of lockout; keep this or \"lock_out\"");
    if (read_object(self->reader, table.json, NULL) || add_settings(&table) ||
        read_arguments(self->reader, NULL, table.json, (struct params){table.params, table.count},
                       NULL, &given) ||
        require(&table, "timeout", "\"1s\"") || require(&table, "lockout", "\"10s\""))
        return -1;
    for (size_t i = 0; i < table.count; i++) {
        table.params[i].fallback = given[i].number;
        table.params[i].real_fallback = given[i].real;
    }
    const struct param *period = setting_named(&table, "period");
    if (period && follow_period(&table, period->fallback))
        return -1;

    params[0] = (struct param){.name = "version",
                               .kind = PARAM_CHOICE,
                               .choices = self->version_names,
                               .help = "which version of the protocol"};
    self->protocol->settings = self->version_names ? (struct params){params, table.count + 1}
                                                   : (struct params){table.params, table.count};
    return 0;
}
