protocols += me218c_2017
libcore_a_SOURCES += field/me218c_2017/tables.c
unit_tests += tests/field/test_me218c_2017
