libcore_a_SOURCES += \
	src/control/control_socket.h \
	src/control/service.h
