/* Pieces of the JSON that tests/support/stage.h takes. */
#ifndef TESTS_SUPPORT_STAGE_JSON_H
#define TESTS_SUPPORT_STAGE_JSON_H

/* Up to twelve string literals as one, with `glue` between them. */
#define JOIN(glue, ...)                                                                            \
    JOIN_PICK(__VA_ARGS__, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0)(glue, __VA_ARGS__)
#define JOIN_PICK(a, b, c, d, e, f, g, h, i, j, k, l, count, ...) JOIN_##count
#define JOIN_1(glue, last) last
#define JOIN_2(glue, first, ...) first glue JOIN_1(glue, __VA_ARGS__)
#define JOIN_3(glue, first, ...) first glue JOIN_2(glue, __VA_ARGS__)
#define JOIN_4(glue, first, ...) first glue JOIN_3(glue, __VA_ARGS__)
#define JOIN_5(glue, first, ...) first glue JOIN_4(glue, __VA_ARGS__)
#define JOIN_6(glue, first, ...) first glue JOIN_5(glue, __VA_ARGS__)
#define JOIN_7(glue, first, ...) first glue JOIN_6(glue, __VA_ARGS__)
#define JOIN_8(glue, first, ...) first glue JOIN_7(glue, __VA_ARGS__)
#define JOIN_9(glue, first, ...) first glue JOIN_8(glue, __VA_ARGS__)
#define JOIN_10(glue, first, ...) first glue JOIN_9(glue, __VA_ARGS__)
#define JOIN_11(glue, first, ...) first glue JOIN_10(glue, __VA_ARGS__)
#define JOIN_12(glue, first, ...) first glue JOIN_11(glue, __VA_ARGS__)

/* GAME(CAST(duration, nodes...), SCRIPT(steps...), EXPECT(entries...)); the last is optional. */
#define GAME(...) JOIN("", __VA_ARGS__)
#define CAST(duration, ...) "'duration': '" duration "', 'nodes': [" JOIN(", ", __VA_ARGS__) "], "
#define SCRIPT(...) "'script': [" JOIN(", ", __VA_ARGS__) "]"
#define EXPECT(...) ", 'expect': [" JOIN(", ", __VA_ARGS__) "]"

#define NODE(name, address, role, more)                                                            \
    "{'name': '" name "', 'address': '" address "', 'role': '" role "', " more "}"
#define STRANGER "{'name': 'stranger', 'address': '3000'}"
#define PRESS(at, node) "{'at': '" at "', 'node': '" node "', 'do': 'pair'}"
#define SEND(at, node, to, ...)                                                                    \
    "{'at': '" at "', 'node': '" node "', 'do': 'send', 'to': '" to                                \
    "', " JOIN(", ", __VA_ARGS__) "}"
#define HEX(bytes) "'hex': '" bytes "'"

#endif
