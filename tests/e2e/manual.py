"""The examples of a manual page, so that tests can run them."""

import re
import subprocess

from harness import BUILD, SOURCE


def examples(page):
    """The text of each literal block in the page's EXAMPLES."""
    source = (SOURCE / "man" / page).read_text().partition(".Sh EXAMPLES\n")[2]
    blocks = re.findall(r"^\.Bd -literal.*?\n(.*?)^\.Ed", source, re.M | re.S)
    return [block.replace(r"\(aq", "'").replace(r"\e", "\\") for block in blocks]


def run_example(case, text, check=True):
    """Run the lines of an example in a shell, in the test's folder, and return what they print."""
    env = dict(case.env, PATH=f"{BUILD}:{case.env['PATH']}")
    done = subprocess.run(["sh", "-ec", text], cwd=case.dir, env=env, text=True, timeout=120,
                          capture_output=True, check=False)
    case.assertFalse(check and done.returncode, f"{text}\n{done.stdout}\n{done.stderr}")
    return done.stdout
