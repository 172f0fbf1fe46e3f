libcore_a_SOURCES += \
	field/me218c_2014/hooks.c \
	field/me218c_2014/me218c_2014.h \
	field/me218c_2014/tables.c
unit_tests += tests/field/test_me218c_2014
dist_man_MANS += man/xbeesim-me218c-2014.7

nobase_dist_pkgdata_DATA += \
	scenarios/me218c-2014/already-paired.json \
	scenarios/me218c-2014/bad-coach.json \
	scenarios/me218c-2014/bad-player.json \
	scenarios/me218c-2014/denied.json \
	scenarios/me218c-2014/five-lost-ctrl.json \
	scenarios/me218c-2014/five-lost-status.json \
	scenarios/me218c-2014/late-pair-resp.json \
	scenarios/me218c-2014/link-cut.json \
	scenarios/me218c-2014/lost-pair-resp-retry.json \
	scenarios/me218c-2014/lost-pair-resp.json \
	scenarios/me218c-2014/lost-req-pair.json \
	scenarios/me218c-2014/lost-reset.json \
	scenarios/me218c-2014/malformed.json \
	scenarios/me218c-2014/match.json \
	scenarios/me218c-2014/one-way-cut.json \
	scenarios/me218c-2014/pairing.json \
	scenarios/me218c-2014/reboot-coach.json \
	scenarios/me218c-2014/reboot-player.json \
	scenarios/me218c-2014/reset.json \
	scenarios/me218c-2014/rough-air.json \
	scenarios/me218c-2014/slow-pair-resp.json \
	scenarios/me218c-2014/strangers.json \
	scenarios/me218c-2014/tag-out.json \
	scenarios/me218c-2014/three-lost-heartbeats.json \
	scenarios/me218c-2014/two-coaches-race.json \
	scenarios/me218c-2014/wrong-color.json \
	scenarios/me218c-2014/wrong-jersey.json
