libcore_a_SOURCES += field/me218c_2017/tables.c
unit_tests += tests/field/test_me218c_2017
dist_man_MANS += man/xbeesim-me218c-2017.7

nobase_dist_pkgdata_DATA += \
	scenarios/me218c-2017/already-paired.json \
	scenarios/me218c-2017/bad-farmer.json \
	scenarios/me218c-2017/duplicate-ctrl.json \
	scenarios/me218c-2017/link-cut.json \
	scenarios/me218c-2017/lost-ctrl.json \
	scenarios/me218c-2017/lost-encr-reset.json \
	scenarios/me218c-2017/lost-first-status.json \
	scenarios/me218c-2017/lost-key.json \
	scenarios/me218c-2017/lost-pair-ack.json \
	scenarios/me218c-2017/lost-req-2-pair.json \
	scenarios/me218c-2017/malformed.json \
	scenarios/me218c-2017/match.json \
	scenarios/me218c-2017/one-way-cut.json \
	scenarios/me218c-2017/pairing.json \
	scenarios/me218c-2017/reboot-dog.json \
	scenarios/me218c-2017/reboot-farmer.json \
	scenarios/me218c-2017/rough-air.json \
	scenarios/me218c-2017/slow-ctrl.json \
	scenarios/me218c-2017/slow-status.json \
	scenarios/me218c-2017/strangers.json \
	scenarios/me218c-2017/two-farmers-race.json \
	scenarios/me218c-2017/wrong-tag.json
