AC_INIT([xbeesim], [0.1.0])
AC_CONFIG_SRCDIR([src/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

user_cflags=${CFLAGS+set}
AC_PROG_CC
AC_PROG_AWK
AM_PROG_AR
AC_PROG_RANLIB

PKG_CHECK_MODULES([DEPS], [libuv >= 1.44 libserialport libcjson])
# Loaded only under --http, since linking it would double the time that a short run takes.
PKG_CHECK_MODULES([MHD], [libmicrohttpd])
PKG_CHECK_MODULES([CHECK], [check], [],
    [AC_MSG_WARN([Check is missing, so "make check" will not build])])

AC_ARG_ENABLE([werror],
    [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
WARNINGS="-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla"
AS_IF([test "$enable_werror" = yes], [WARNINGS="$WARNINGS -Werror"])
AC_SUBST([WARNINGS])

# A packet passes through many small functions of sim/ and field/, and inlining across their files
# saves about 7% of a run. The objects are fat so that the tests can link them quickly, without it.
AS_IF([test -z "$user_cflags"], [
    AC_MSG_CHECKING([whether $CC can optimise at link time])
    plain_cflags=$CFLAGS
    hot_cflags="-O3 -flto=auto -ffat-lto-objects"
    CFLAGS="-Werror $hot_cflags"
    AC_LINK_IFELSE([AC_LANG_PROGRAM()],
        [HOT_CFLAGS=$hot_cflags AM_LDFLAGS=-fno-lto; AC_MSG_RESULT([yes])],
        [AC_MSG_RESULT([no])])
    CFLAGS=$plain_cflags])
AC_SUBST([HOT_CFLAGS])
AC_SUBST([AM_LDFLAGS])

m4_include([m4/avr.m4])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
