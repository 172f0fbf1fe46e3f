protocols += me218c_2022
libcore_a_SOURCES += field/me218c_2022/tables.c
unit_tests += tests/field/test_me218c_2022
