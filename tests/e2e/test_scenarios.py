"""Every scenario that is shipped passes, and does so the same way each time."""

import json

from harness import SOURCE, Case, main

SCENARIOS = SOURCE / "scenarios"


class Shipped(Case):
    def test_each_passes_with_its_own_seed_and_with_others(self):
        files = [str(path) for path in SCENARIOS.rglob("*.json")]
        self.assertTrue(files)
        lines = self.xbeesim("run", SCENARIOS, "--json").stdout.splitlines()
        self.assertCountEqual([json.loads(line)["scenario"] for line in lines], files)
        self.xbeesim("run", SCENARIOS, "--seeds", "1..5")

    def test_each_match_gives_the_same_log_twice(self):
        folders = sorted(path for path in SCENARIOS.iterdir() if path.is_dir())
        self.assertTrue(folders)
        for folder in folders:
            with self.subTest(folder.name):
                first, second = (self.xbeesim("run", folder / "match.json", "--log", "-").stdout
                                 for _ in range(2))
                self.assertIn('"event":"paired"', first)
                self.assertTrue(first == second)


if __name__ == "__main__":
    main()
