/* Pieces of the JSON that tests/support/stage.h takes. */
#ifndef TESTS_SUPPORT_STAGE_JSON_H
#define TESTS_SUPPORT_STAGE_JSON_H

#define NODE(name, address, role, more)                                                            \
    "{'name': '" name "', 'address': '" address "', 'role': '" role "', " more "}"
#define SCRIPT(steps) "'script': [" steps "]"
#define EXPECT(entries) ", 'expect': [" entries "]"
#define PRESS(at, node) "{'at': '" at "', 'node': '" node "', 'do': 'pair'}"
#define SEND(at, node, to, more)                                                                   \
    "{'at': '" at "', 'node': '" node "', 'do': 'send', 'to': '" to "', " more "}"
#define HEX(bytes) "'hex': '" bytes "'"

#endif
