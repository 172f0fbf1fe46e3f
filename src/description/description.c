/* A description's top level, and its versions. */
#include "src/description/description.h"

#include "src/description/describer.h"
#include "src/text/file.h"

#define SECTIONS                                                                                   \
    "radio", "messages", "pairing", "heartbeat", "cipher", "counter", "actions", "settings", "rules"

static int read_format(const struct reader *reader, const cJSON *root)
{
    const cJSON *item = json_get(root, "format");
    int64_t format = DESCRIPTION_FORMAT;
    if (read_object(reader, root, NULL) || read_whole(reader, item, 1, INT32_MAX, &format))
        return -1;
    if (format > DESCRIPTION_FORMAT)
        return reader_fail(reader, item, "this xbeesim reads format %d; install a newer one",
                           DESCRIPTION_FORMAT);
    if (json_get(root, "nodes"))
        return reader_fail(reader, json_get(root, "nodes"),
                           "this is a scenario; a protocol's description has \"roles\" and "
                           "\"messages\"");
    return read_object(reader, root,
                       KEYS("format", "name", "title", "byte_order", "roles", SECTIONS, "version",
                            "versions", "$schema"));
}

/* The top level's name comes first. `*names` stays NULL if there is only the top level. */
static int read_version_names(const struct reader *reader, const cJSON *root,
                              const char *const **names, size_t *count)
{
    const cJSON *versions = json_get(root, "versions");
    size_t others = 0;
    if (!versions)
        return refuse_keys(reader, root, KEYS("version"), "\"versions\"");
    if (read_members(reader, versions, NAME_LABEL, VERSIONS_MAX, &others) ||
        read_required(reader, root, "version", "\"1.0\", to name the default"))
        return -1;
    const char **list = arena_new(reader->arena, others + 2, sizeof *list);
    list[0] = "";
    if (read_name(reader, json_get(root, "version"), NAME_LABEL, &list[0]))
        return -1;
    FOR_EACH_MEMBER (version, versions) {
        if (same_name(version->string, list[0]))
            return reader_fail(reader, version,
                               "is the default, which is the top level; rename or remove it");
        if (read_object(reader, version, KEYS(SECTIONS)))
            return -1;
        list[(*count)++] = fold_name(reader->arena, version->string, NAME_LABEL);
    }
    *names = list;
    return 0;
}

static int read_version(struct describer self)
{
    const struct reader *reader = self.reader;
    struct protocol *protocol = self.protocol;
    protocol->play = self.play = arena_new(reader->arena, 1, sizeof *self.play);
    self.play->deeds = self.deeds = arena_new(reader->arena, ACTIONS_MAX + 1, sizeof *self.deeds);
    self.play->calls = self.calls = arena_new(reader->arena, ACTIONS_MAX, sizeof *self.calls);
    protocol->title = "a described protocol";
    return read_name(reader, json_get(self.root, "name"), NAME_LABEL, &protocol->name) ||
           read_line(reader, json_get(self.root, "title"), &protocol->title) || read_roles(&self) ||
           read_radio_use(&self) || read_messages(&self) || read_pairing(&self) ||
           read_heartbeat(&self) || read_cipher(&self) || read_echoes(&self) ||
           read_counter(&self) || read_actions(&self) || check_messages_differ(&self) ||
           check_cues_differ(&self) || read_settings(&self) || read_rules(&self) ||
           equip_stand_ins(&self);
}

const struct protocol *description_read(const struct document *document, struct arena *arena,
                                        struct problem *problem)
{
    const struct reader reader = {document, arena, problem, false};
    const cJSON *root = document->root;
    struct describer describer = {.reader = &reader, .root = root};
    const char *schema = NULL;
    size_t count = 1;
    if (read_format(&reader, root) || read_text(&reader, json_get(root, "$schema"), &schema) ||
        read_required(&reader, root, "name", "\"me218c-2027\"") ||
        read_required(&reader, root, "roles", "{\"controller\": {}, \"boat\": {}}") ||
        read_required(&reader, root, "messages",
                      "{\"PING\": {\"from\": \"boat\", \"header\": \"0x01\"}}") ||
        read_version_names(&reader, root, &describer.version_names, &count))
        return NULL;

    struct protocol *versions = arena_new(arena, count, sizeof *versions);
    for (size_t i = 0; i < count; i++) {
        describer.protocol = &versions[i];
        if (describer.version_names) {
            versions[i].versions = versions;
            describer.version =
                member_named(json_get(root, "versions"), describer.version_names[i]);
        }
        if (read_version(describer))
            return NULL;
    }
    return versions;
}

const struct protocol *description_load(const char *path, cJSON **json, struct arena *arena,
                                        struct problem *problem)
{
    struct text bytes = {0};
    struct document document = {0};
    const struct protocol *protocol = NULL;
    if (file_read(path, DESCRIPTION_BYTES_MAX, &bytes, problem) == 0 &&
        document_parse(&document, &bytes, path, problem) == 0)
        protocol = description_read(&document, arena, problem);
    if (protocol && json) {
        *json = document.root;
        document.root = NULL;
    }
    document_free(&document);
    text_free(&bytes);
    return protocol;
}
