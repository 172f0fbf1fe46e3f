"""The pages and acceptance suites of 2014, 2017 and 2022 keep up with the protocols' tables."""

import json
import re

from harness import SOURCE, Case, main

PROTOCOLS = ("me218c-2014", "me218c-2017", "me218c-2022")


def page(name):
    return (SOURCE / "man" / f"xbeesim-{name}.7").read_text()


class Pages(Case):
    def tables(self, protocol):
        return json.loads(self.xbeesim("protocols", protocol, "--json").stdout)

    def test_a_page_lists_exactly_the_rules_with_their_severities(self):
        for protocol in PROTOCOLS:
            section = page(protocol).split(".Ss Rules")[1]
            listed = re.findall(r"^\.It Cm (\w+)\n(\(w\))?", section, re.M)
            self.assertEqual(listed, [(rule["id"], "(w)" * (rule["severity"] == "warning"))
                                      for rule in self.tables(protocol)["rules"]])

    def test_every_message_action_setting_and_defect_is_in_the_manual(self):
        for protocol in PROTOCOLS:
            tables = self.tables(protocol)
            names = {item["name"] for item in tables["messages"] + tables["settings"]}
            for role in tables["roles"]:
                if role["name"] != "traffic":
                    names |= {action["do"] for action in role["actions"]}
                    for param in role["with"]:
                        names |= {param["name"], *param.get("choices", [])}
            words = set(re.findall(r"\w+", (page(protocol) + page("referee")).lower()))
            self.assertEqual({name.lower() for name in names} - words, set(), protocol)

    def test_the_device_under_test_keeps_its_address_and_switches(self):
        for protocol in PROTOCOLS:
            parts = {}
            for path in (SOURCE / "scenarios" / protocol).glob("*.json"):
                first = {}
                for node in json.loads(path.read_text())["nodes"]:
                    is_fixed = node.get("puppet") or "defect" in node.get("with", {})
                    if "role" in node and not is_fixed:
                        first.setdefault(node["role"], (node["address"], node.get("with")))
                for role, part in first.items():
                    self.assertEqual(parts.setdefault(role, part), part, path)
            self.assertGreaterEqual(len(parts), 2)


if __name__ == "__main__":
    main()
