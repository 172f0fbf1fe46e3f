/* Scenarios for tests of protocols. Their JSON is written with ' for ", and without its outer
 * braces. A failure shows the log. */
#ifndef TESTS_SUPPORT_STAGE_H
#define TESTS_SUPPORT_STAGE_H

#include "src/text/text.h"
#include "src/world/world.h"
#include "tests/support/suite.h"

struct stage {
    struct scenario *scenario;
    struct world *world;
    struct text log; /* JSON Lines */
};

/* The stage must not move until it is closed. `protocol` may be NULL. */
void stage_open(struct stage *stage, const char *protocol, const char *json, uint64_t seed);
void stage_close(struct stage *stage);
/* Its expectations hold, with no violation or warning that they do not name. */
void stage_assert_passed(const struct stage *stage);

/* Play it with several seeds, and assert the same. */
void assert_plays(const char *protocol, const char *json);

/* A scenario in which one node breaks one rule. */
struct rule_case {
    const char *rule, *guilty;
    const char *words; /* in the text of the finding */
    const char *json;
};

/* The rule fires on the guilty node, and is tallied; no other node breaks it or draws any
 * violation. */
void assert_rule_fires(const char *protocol, const struct rule_case *rule_case);
/* Also that each rule's id and kind is its own. */
void assert_every_rule_has_a_case(const struct protocol *protocol, const struct rule_case *cases,
                                  size_t count);

/* Each defect that a role offers is noticed, and held against nobody else. `json` has the word
 * DEFECT_role, such as DEFECT_coach, as the defect of a node that is named after that role. */
void assert_defects_are_caught(const struct protocol *protocol, const char *json);

#endif
