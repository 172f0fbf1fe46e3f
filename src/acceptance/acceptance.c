#include "src/acceptance/acceptance.h"

#include "src/acceptance/cases.h"
#include "src/description/named.h"
#include "src/hunt/relocate.h"
#include "src/json/read.h"
#include "src/text/file.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* By this a later run knows which files are its own. It has the file's name, so a copy is not. */
#define MARK "xbeesim protocols --suite wrote %s; remove this line to keep changes."

struct draft {
    char *path;
    struct text text;
};

struct drafts {
    struct draft *items;
    size_t count, capacity, left_out;
};

static struct timing default_timing(const struct protocol *protocol)
{
    struct argument *settings = memory_new(protocol->settings.count, sizeof *settings);
    for (size_t i = 0; i < protocol->settings.count; i++) {
        settings[i].number = protocol->settings.items[i].fallback;
        settings[i].real = protocol->settings.items[i].real_fallback;
    }
    struct timing timing = game_timing(&(struct game){.protocol = protocol, .settings = settings});
    free(settings);
    return timing;
}

static void add_protocol(struct text *head, const struct acceptance_order *order)
{
    bool is_path = true;
    for (size_t i = 0; protocol_name(i); i++)
        is_path &= !same_name(order->word, protocol_name(i));
    cJSON *json = cJSON_CreateObject();
    cJSON_AddStringToObject(json, "protocol", is_path ? order->word : order->protocol->name);
    char *here = realpath(".", NULL), *there = realpath(order->folder, NULL);
    if (here && there)
        scenario_json_relocate(json, here, there, is_path);
    text_add(head, "  \"protocol\": ");
    json_add(head, json->child);
    text_add(head, ",\n");
    cJSON_Delete(json);
    free(here);
    free(there);
}

static void add_head(struct text *head, const struct acceptance_order *order)
{
    add_protocol(head, order);
    if (!order->version)
        return;
    text_add(head, "  \"settings\": {\"version\": ");
    text_add_json(head, order->version);
    text_add(head, "},\n");
}

static bool is_playable(const struct plot *plot)
{
    return plot->duration_us <= TIME_MAX_US &&
           (plot->is_about_expiry || plot->duration_us < plot->timing->longest_pairing_us);
}

/* The caller frees it. */
static char *path_in(const char *folder, const char *file)
{
    struct text path = {0};
    text_addf(&path, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", file);
    return path.bytes;
}

static void add_draft(struct drafts *drafts, struct plot *plot, const char *folder,
                      const char *head)
{
    struct text marked = {0};
    text_add(&plot->file, ".json");
    text_addf(&marked, "  \"comment\": \"" MARK "\",\n%s", plot->file.bytes, head);
    drafts->items =
        memory_grow(drafts->items, &drafts->capacity, drafts->count + 1, sizeof *drafts->items);
    struct draft *draft = &drafts->items[drafts->count++];
    *draft = (struct draft){.path = path_in(folder, plot->file.bytes)};
    plot_add_scenario(&draft->text, plot, marked.bytes);
    text_free(&marked);
}

static void draft_cases(struct drafts *drafts, const struct acceptance_order *order,
                        const struct acceptance_case *cases, const char *head)
{
    const struct timing timing = default_timing(order->protocol);
    for (; cases->write; cases++) {
        for (size_t i = 0; i < cases->count; i++) {
            struct plot plot;
            plot_init(&plot, order->protocol, &timing);
            cases->write(&plot, i);
            if (plot.file.length && is_playable(&plot))
                add_draft(drafts, &plot, order->folder, head);
            else
                drafts->left_out += plot.file.length > 0;
            plot_free(&plot);
        }
    }
}

static bool is_ours(const char *path)
{
    struct text old = {0}, mark = {0};
    struct problem ignored;
    struct stat status;
    text_addf(&mark, MARK, strrchr(path, '/') + 1);
    bool result = lstat(path, &status) == 0 && S_ISREG(status.st_mode) &&
                  file_read(path, DOCUMENT_BYTES_MAX, &old, &ignored) == 0 &&
                  strstr(text_string(&old), text_string(&mark));
    text_free(&old);
    text_free(&mark);
    return result;
}

/* Some may be for what the description no longer has. */
static void remove_old(const char *folder)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        char *path = path_in(folder, entry->d_name);
        if (is_ours(path))
            unlink(path);
        free(path);
    }
    closedir(listing);
}

static int save(const struct drafts *drafts, const char *folder, struct problem *problem)
{
    for (size_t i = 0; i < drafts->count; i++) {
        const char *path = drafts->items[i].path;
        if (access(path, F_OK) == 0 && !is_ours(path))
            return problem_input(problem,
                                 "%s: is someone's own file, so nothing was written; rename it, or "
                                 "choose another folder",
                                 path);
    }
    remove_old(folder);
    for (size_t i = 0; i < drafts->count; i++) {
        if (file_write(drafts->items[i].path, &drafts->items[i].text, problem))
            return -1;
    }
    return 0;
}

static void add_report(struct text *report, const struct acceptance_order *order,
                       const struct drafts *drafts)
{
    const struct protocol *protocol = order->protocol;
    text_addf(report, "Wrote %zu scenario%s.", drafts->count, plural(drafts->count));
    if (drafts->left_out)
        text_addf(report, " %zu more would outlast the longest pairing.", drafts->left_out);
    text_add(report, " To put firmware through them:\n  xbeesim run ");
    text_add_shell_word(report, order->folder);
    text_addf(report, " --as %s=exec:./firmware\n",
              protocol->roles[protocol->play->pairing->responder].name);
}

static int check_order(const struct acceptance_order *order, struct problem *problem)
{
    const struct protocol *protocol = order->protocol;
    const struct play *play = protocol->play;
    struct stat status;
    if (!play || play->stand_in_hooks || play->referee_hooks)
        return problem_input(problem, "--suite: %s has its own, in %s/scenarios/%s", protocol->name,
                             PKGDATADIR, protocol->name);
    if (!play->pairing)
        return problem_input(problem,
                             "--suite: %s has nothing to test yet; add \"pairing\" to it, as "
                             "xbeesim-protocol(5) shows",
                             protocol->name);
    if (mkdir(order->folder, 0777) == 0 ||
        (errno == EEXIST && stat(order->folder, &status) == 0 && S_ISDIR(status.st_mode)))
        return 0;
    return problem_device(problem, "%s: cannot make this folder: %s", order->folder,
                          strerror(errno));
}

int acceptance_write(const struct acceptance_order *order, struct text *report,
                     struct problem *problem)
{
    if (check_order(order, problem))
        return -1;
    struct text head = {0};
    struct drafts drafts = {0};
    add_head(&head, order);
    draft_cases(&drafts, order, handshake_cases, head.bytes);
    draft_cases(&drafts, order, link_cases, head.bytes);
    draft_cases(&drafts, order, action_cases, head.bytes);
    int result = save(&drafts, order->folder, problem);
    if (result == 0)
        add_report(report, order, &drafts);
    for (size_t i = 0; i < drafts.count; i++) {
        free(drafts.items[i].path);
        text_free(&drafts.items[i].text);
    }
    free(drafts.items);
    text_free(&head);
    return result;
}
