#include "tests/support/stage_json.h"
#include "tests/support/storm.h"

#define NODES(...) "'nodes': [" JOIN(", ", __VA_ARGS__, STRANGER) "]"
#define WITH(values) "'with': {" values "}"
#define DO(node, verb) "'node': '" node "', 'do': '" verb "'"
#define SET(node, values) "'node': '" node "', 'do': 'set', " values

static const char cast_2014[] = NODES(
    NODE("field", "2000", "field", WITH("")), NODE("c1", "2081", "coach", WITH("'jersey': 1")),
    NODE("c2", "2082", "coach", WITH("'jersey': 2, 'color': 'green'")),
    NODE("p1", "2181", "player", WITH("'jersey': 1")),
    NODE("p2", "2182", "player", WITH("'jersey': 2, 'color': 'green'")));

static const char *const deeds_2014[] = {DO("c1", "pair"),
                                         DO("c1", "pair"),
                                         DO("c1", "pair"),
                                         DO("c2", "pair"),
                                         DO("c2", "pair"),
                                         DO("c1", "reset"),
                                         DO("c2", "reset"),
                                         DO("c1", "tag_out"),
                                         "'do': 'tag_detected', 'color': 'red'",
                                         SET("c2", "'jersey': 1"),
                                         SET("c2", "'color': 'red'"),
                                         SET("p2", "'jersey': 1, 'color': 'red'"),
                                         SET("p2", "'jersey': 2"),
                                         NULL};

static const char cast_2017[] = NODES(
    NODE("f1", "2081", "farmer", WITH("'tag': 1")), NODE("f2", "2082", "farmer", WITH("'tag': 2")),
    NODE("d1", "2181", "dog", WITH("'tag': 1")), NODE("d2", "2182", "dog", WITH("'tag': 2")));

static const char *const deeds_2017[] = {DO("f1", "pair"),
                                         DO("f1", "pair"),
                                         DO("f1", "pair"),
                                         DO("f2", "pair"),
                                         DO("f2", "pair"),
                                         SET("f2", "'tag': 1"),
                                         SET("f1", "'forward': 255"),
                                         SET("d2", "'tag': 1"),
                                         SET("d2", "'tag': 2"),
                                         NULL};

static const char *const collisions[] = {"cipher_collision", NULL};

static const char cast_2022[] =
    NODES(NODE("p1", "2141", "pilot", WITH("'tug': 't1', 'x': 127")),
          NODE("p2", "2142", "pilot", WITH("'tug': 't2', 'yaw': -60")),
          NODE("t1", "2161", "tug", WITH("")), NODE("t2", "2162", "tug", WITH("")));

static const char *const deeds_2022[] = {DO("p1", "refuel"),       DO("p1", "refuel"),
                                         DO("p1", "refuel"),       DO("p2", "refuel"),
                                         DO("p2", "pair"),         DO("t2", "pair"),
                                         SET("p2", "'tug': 't1'"), SET("p2", "'tug': 't2'"),
                                         SET("t1", "'fuel': 9"),   SET("t2", "'fuel': 0"),
                                         SET("p1", "'x': 0"),      SET("p1", "'x': -127, 'y': 90"),
                                         SET("p1", "'y': 0"),      NULL};

/* Two descriptions, for what no built-in protocol has: lockouts, echoes and refills by steps. */
static const char cast_2016[] = NODES(
    NODE("p1", "2081", "pac", WITH("")), NODE("p2", "2082", "pac", WITH("")),
    NODE("l1", "2181", "lobbyist", WITH("")),
    NODE("l2", "2182", "lobbyist", WITH("'number': 2"))) ", 'settings': {'longest_pairing': '4s'}";

static const char *const deeds_2016[] = {
    DO("p1", "pair"),         DO("p1", "pair"),         DO("p2", "pair"),
    DO("p2", "pair"),         DO("p1", "unpair"),       SET("p1", "'forward': 9"),
    SET("p2", "'number': 2"), SET("l2", "'number': 1"), NULL};

static const char cast_2026[] =
    NODES(NODE("c1", "2181", "controller", WITH("'y': 255")),
          NODE("c2", "2182", "controller", WITH("'boat': 'b2'")),
          NODE("b1", "2081", "boat", WITH("")), NODE("b2", "2082", "boat", WITH("")));

static const char *const deeds_2026[] = {
    DO("c1", "pair"),          DO("c1", "pair"),         DO("c2", "pair"),
    DO("c1", "charge"),        DO("c2", "charge"),       SET("c2", "'boat': 'b1'"),
    SET("c1", "'smacker': 1"), SET("b1", "'charge': 3"), NULL};

static const struct storm storms[] = {
    {"me218c-2014", cast_2014, deeds_2014, NULL, 200},
    {"me218c-2017", cast_2017, deeds_2017, collisions, 200},
    {"me218c-2022", cast_2022, deeds_2022, NULL, 200},
    {"me218c-2016", cast_2016, deeds_2016, collisions, 100},
    {"me218c-2026", cast_2026, deeds_2026, NULL, 100},
};

START_TEST(sound_stand_ins_are_never_accused)
{
    assert_weathers(&storms[_i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, sound_stand_ins_are_never_accused, 0, COUNT_OF(storms));
}
