protocols += me218c_2014
libcore_a_SOURCES += \
	field/me218c_2014/hooks.c \
	field/me218c_2014/me218c_2014.h \
	field/me218c_2014/tables.c
unit_tests += tests/field/test_me218c_2014
