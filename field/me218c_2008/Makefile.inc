protocols += me218c_2008
libcore_a_SOURCES += \
	field/me218c_2008/admiral.c field/me218c_2008/admiral.h \
	field/me218c_2008/boats.c \
	field/me218c_2008/conduct.c field/me218c_2008/conduct.h \
	field/me218c_2008/me218c_2008.h \
	field/me218c_2008/orders.c \
	field/me218c_2008/replies.c \
	field/me218c_2008/roster.c field/me218c_2008/roster.h \
	field/me218c_2008/tables.c
