#include "src/world/findings.h"

#include <stdlib.h>

void findings_init(struct findings *findings, struct checklist *checklist, struct queue *queue,
                   const struct event_sink *out)
{
    *findings = (struct findings){.checklist = checklist, .queue = queue, .out = out};
    findings->end = &findings->first;
}

void findings_free(struct findings *findings)
{
    while (findings->first) {
        struct finding *finding = findings->first;
        findings->first = finding->next;
        free(finding->rule);
        free(finding->text);
        free(finding->counted);
        free(finding);
    }
    free(findings->by_node);
}

static void report_repeats(void *context)
{
    struct finding *finding = context;
    if (!finding->unreported)
        return;
    struct detail count = {"count", {.kind = VALUE_NUMBER, .number = (int64_t)finding->unreported}};
    finding->unreported = 0;
    event_emit(finding->findings->out, &(struct event){
                                           .kind = EVENT_REPEATS,
                                           .t_us = finding->findings->queue->now_us,
                                           .node = finding->node,
                                           .rule = finding->rule,
                                           .details = &count,
                                           .detail_count = 1,
                                       });
}

static struct finding *find_or_add(struct findings *findings, const struct event *event,
                                   bool is_expected)
{
    const struct scenario *scenario = findings->checklist->scenario;
    if (!findings->by_node)
        findings->by_node = memory_new((size_t)scenario->node_count + 1, sizeof(struct finding *));
    bool is_node = event->node.kind == PARTY_NODE;
    struct finding **list = &findings->by_node[is_node ? event->node.node : scenario->node_count];
    struct finding *finding;
    for (finding = *list; finding; finding = finding->next_of_node) {
        if (finding->kind == event->kind && finding->is_expected == is_expected &&
            (is_node || finding->node.address == event->node.address) &&
            strcmp(finding->rule, event->rule) == 0)
            return finding;
    }
    finding = memory_new(1, sizeof *finding);
    *finding = (struct finding){
        .kind = event->kind,
        .node = event->node,
        .is_expected = is_expected,
        .rule = memory_copy_text(event->rule),
        .text = memory_copy_text(event->text ? event->text : ""),
        .first_us = event->t_us,
        .findings = findings,
        .next_of_node = *list,
        .counted = memory_new(scenario->expectation_count, sizeof(bool)),
    };
    timer_init(&finding->report, findings->queue, report_repeats, finding);
    *list = *findings->end = finding;
    findings->end = &finding->next;
    return finding;
}

static void pass_on(const struct findings *findings, const struct event *event, bool is_expected)
{
    struct event marked = *event;
    struct detail *details = memory_new(event->detail_count + 1, sizeof *details);
    for (size_t i = 0; i < event->detail_count; i++)
        details[i] = event->details[i];
    if (is_expected)
        details[marked.detail_count++] =
            (struct detail){"expected", {.kind = VALUE_FLAG, .number = 1}};
    marked.details = details;
    event_emit(findings->out, &marked);
    free(details);
}

void findings_take(struct findings *findings, const struct event *event)
{
    bool is_expected = checklist_expects(findings->checklist, event);
    struct finding *finding = find_or_add(findings, event, is_expected);
    bool is_repeat = finding->count && event->t_us - finding->last_us <= REPEAT_WINDOW_US;
    finding->count++;
    finding->last_us = event->t_us;
    if (!is_repeat)
        memset(finding->counted, 0,
               findings->checklist->scenario->expectation_count * sizeof(bool));
    checklist_take(findings->checklist, event, finding->counted);
    if (!is_repeat) {
        finding->lines++;
        pass_on(findings, event, is_expected);
    } else if (finding->unreported++ == 0) {
        timer_arm(&finding->report, event->t_us + REPEAT_WINDOW_US);
    }
}

void findings_flush(struct findings *findings)
{
    for (struct finding *finding = findings->first; finding; finding = finding->next)
        report_repeats(finding);
}
