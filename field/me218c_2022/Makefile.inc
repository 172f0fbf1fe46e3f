libcore_a_SOURCES += field/me218c_2022/tables.c
unit_tests += tests/field/test_me218c_2022
dist_man_MANS += man/xbeesim-me218c-2022.7

nobase_dist_pkgdata_DATA += \
	scenarios/me218c-2022/bad-pilot.json \
	scenarios/me218c-2022/bad-tug.json \
	scenarios/me218c-2022/fuel.json \
	scenarios/me218c-2022/long-cut.json \
	scenarios/me218c-2022/lost-acknowledgements.json \
	scenarios/me218c-2022/lost-first-controls.json \
	scenarios/me218c-2022/lost-requests.json \
	scenarios/me218c-2022/malformed.json \
	scenarios/me218c-2022/match.json \
	scenarios/me218c-2022/no-control.json \
	scenarios/me218c-2022/pairing.json \
	scenarios/me218c-2022/pilot-unheard.json \
	scenarios/me218c-2022/reboot-pilot.json \
	scenarios/me218c-2022/reboot-tug.json \
	scenarios/me218c-2022/refuel.json \
	scenarios/me218c-2022/rival-pilot.json \
	scenarios/me218c-2022/rough-air.json \
	scenarios/me218c-2022/selector.json \
	scenarios/me218c-2022/short-cut.json \
	scenarios/me218c-2022/strangers.json \
	scenarios/me218c-2022/tug-button.json \
	scenarios/me218c-2022/tug-unheard.json \
	scenarios/me218c-2022/two-pilots-race.json
