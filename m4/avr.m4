dnl Finds what the optional xbeesim-avr helper needs.
AC_ARG_WITH([avr],
    [AS_HELP_STRING([--without-avr], [do not build xbeesim-avr (default: build it if simavr is found)])],
    [], [with_avr=check])
AS_IF([test "$with_avr" != no],
    [PKG_CHECK_MODULES([SIMAVR], [simavr >= 1.6 libelf], [with_avr=yes],
        [AS_IF([test "$with_avr" = yes],
            [AC_MSG_ERROR([--with-avr needs libsimavr-dev and libelf-dev])])
         AC_MSG_NOTICE([xbeesim-avr will not be built: it needs libsimavr-dev and libelf-dev])])])
AM_CONDITIONAL([WITH_AVR], [test "$with_avr" = yes])
