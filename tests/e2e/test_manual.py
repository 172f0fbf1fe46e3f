"""The README and the manual say what the program does."""

import json
import re
import subprocess
import textwrap

from harness import BUILD, SOURCE, Case, main

PAGES = sorted((SOURCE / "man").glob("*.[1-9]"))
README = (SOURCE / "README").read_text()
OUTSIDE_HOSTS = {"pty", "tcp", "serial", "exec", "dongle"}


def unescape(text):
    return text.replace("\\&", "").replace("\\-", "-").replace("\\(dq", '"').replace("\\e", "\\")


def displays(page):
    """The literal blocks and one-line displays of a page."""
    found = re.findall(r"^\.Bd -literal[^\n]*\n(.*?)^\.Ed|^\.Dl ([^\n]*)", page.read_text(),
                       re.M | re.S)
    return [unescape(block or line) for block, line in found]


def readme_blocks():
    return [textwrap.dedent(block) for block in re.findall(r"(?:^    .*\n)+", README, re.M)]


def as_scenario(block):
    try:
        value = json.loads(block)
    except ValueError:
        return None
    return value if isinstance(value, dict) and "nodes" in value and "event" not in value else None


class Manual(Case):
    def test_scenarios_in_it_pass(self):
        blocks = readme_blocks() + [block for page in PAGES for block in displays(page)]
        scenarios = [scenario for scenario in map(as_scenario, blocks) if scenario]
        self.assertGreater(len(scenarios), 3)
        for scenario in scenarios:
            # One that names a description is run by the test of that description.
            if scenario.get("protocol", "").endswith(".json"):
                continue
            is_playable = "duration" in scenario and not any(
                OUTSIDE_HOSTS & node.keys() for node in scenario["nodes"])
            with self.subTest(json.dumps(scenario)[:200]):
                self.xbeesim("run" if is_playable else "check", self.write("s.json", scenario))

    def shell(self, command):
        """Run it where the source's scenarios are at hand, and the example TUG is the reader's."""
        if not (self.dir / "scenarios").exists():
            (self.dir / "scenarios").symlink_to(SOURCE / "scenarios")
            (self.dir / "xbeesim").symlink_to(SOURCE)
            (self.dir / "examples").symlink_to(SOURCE / "examples")
            (self.dir / "build").symlink_to(BUILD)
            (self.dir / "my_tug").symlink_to(BUILD / "examples/tug/tug")
        env = {**self.env, "PATH": f"{BUILD}:{self.env['PATH']}", "HOME": str(self.dir)}
        done = subprocess.run(["sh", "-ec", command], cwd=self.dir, env=env, text=True,
                              stdin=subprocess.DEVNULL, capture_output=True, timeout=300)
        self.assertEqual(done.returncode, 0, f"{command}\n{done.stdout}\n{done.stderr}")

    def test_commands_of_the_main_page_work(self):
        commands = [text for text in displays(SOURCE / "man/xbeesim.1")
                    if text.startswith("xbeesim ")]
        self.assertEqual(len(commands), 3)
        for command in commands:
            self.shell(command)

    def test_the_readmes_commands_for_ci_work(self):
        suite, hunt = next(block for block in readme_blocks() if " hunt " in block).splitlines()
        self.shell(suite)
        self.shell(hunt + " --runs 10")

    def test_the_ci_job_works(self):
        job = next(text for text in displays(SOURCE / "man/xbeesim.1") if "runs-on" in text)
        self.shell(" ".join(re.search(r"run: >\n(.*?)\n +- ", job, re.S).group(1).split()))
        self.assertIn('failures="0"', (self.dir / "junit.xml").read_text())

    def test_the_sweep_with_gnu_parallel_covers_every_seed(self):
        self.need("parallel")
        self.shell(next(text for text in displays(SOURCE / "man/xbeesim.1")
                        if text.startswith("parallel")))
        runs = {}
        for line in (self.dir / "results.jsonl").read_text().splitlines():
            result = json.loads(line)
            runs[result["scenario"]] = runs.get(result["scenario"], 0) + result["runs"]
        self.assertEqual(set(runs.values()), {20})

    def test_every_option_is_on_its_commands_page(self):
        for name in re.findall(r"^  (\w+) ", self.xbeesim("--help").stdout, re.M):
            page = "xbeesim.1" if name in ("run", "check") else f"xbeesim-{name}.1"
            text = unescape((SOURCE / "man" / page).read_text())
            for option in re.findall(r"^ +(?:-., )?--([\w-]+)", self.xbeesim(name, "-h").stdout,
                                     re.M):
                self.assertTrue(re.search(rf"Fl.* (-|Fl ){option}\b", text),
                                f"{page} lacks --{option}")

    def test_every_page_that_is_named_is_there(self):
        names = {page.name for page in PAGES}
        for page in PAGES:
            for name, section in re.findall(r"Xr (xbeesim[\w-]*) (\d)", page.read_text()):
                self.assertIn(f"{name}.{section}", names, page.name)
        for name, section in re.findall(r"(xbeesim[\w-]*)\((\d)\)", README):
            self.assertIn(f"{name}.{section}", names, "README")

    def test_bash_completes_commands_options_and_protocols(self):
        script = ('. "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _xbeesim; '
                  'echo "${COMPREPLY[@]}"')
        for words, offered in [(["ru"], "run"), (["run", "--see"], "--seed --seeds"),
                               (["decode", "--protocol", "sec"], "secon-2013")]:
            done = subprocess.run(["bash", "-c", script, "bash", SOURCE / "contrib/xbeesim.bash",
                                   BUILD / "xbeesim", *words], capture_output=True, text=True)
            self.assertEqual(done.stdout.strip(), offered)


if __name__ == "__main__":
    main()
